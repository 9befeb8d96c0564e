"""Reading a CSV table as people and spreadsheets save it."""

import csv
import math
from collections.abc import Callable, Iterator

from arenas.inputs.errors import InputError, quote

SEPARATORS = ",;\t|"
MAX_TITLE_LINES = 100


class CsvTable:
    """The rows under the first line whose cells, in lower case, satisfy `is_header`.

    `wanted` describes that header, for the error if there is none.
    """

    def __init__(self, text: str, is_header: Callable[[list[str]], bool], wanted: str) -> None:
        self._lines = text.split("\n")
        for number, line in enumerate(self._lines[:MAX_TITLE_LINES], 1):
            for separator in SEPARATORS:
                self.header_line, self.separator = number, separator
                self.header = self._cells(line.lower())
                if is_header(self.header):
                    return
        raise InputError(f"there is no header with the columns {wanted}")

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each line's number and cells. Blank lines, comments and repeated headers are skipped."""
        width = len(self.header)
        for number, line in enumerate(self._lines[self.header_line :], self.header_line + 1):
            cells = self._cells(line)
            is_comment = line.startswith("# ")  # Without the space, it may be a spreadsheet's #N/A.
            if not any(cells) or is_comment or list(map(str.lower, cells)) == self.header:
                continue
            if any(cells[width:]):
                raise InputError(
                    f"line {number}: more cells than the header has; "
                    f"is {self.separator!r} in a number?"
                )
            yield number, cells + [""] * (width - len(cells))

    def number(self, name: str, text: str) -> float:
        """A finite number. A comma is a decimal mark, unless it could be grouping thousands."""
        plain = text.replace("\N{MINUS SIGN}", "-")
        if "," in plain:
            whole, _, fraction = plain.lstrip("+-").partition(",")
            could_group = len(fraction) == 3 and len(whole) <= 3 and not whole.startswith("0")
            if self.separator == ";" or not could_group:
                plain = plain.replace(",", ".")
        try:
            if math.isfinite(value := float(plain)):
                return value
        except ValueError:
            pass
        raise InputError(f"{name} must be a number such as 1234.5, not {quote(text)}")

    def _cells(self, line: str) -> list[str]:
        try:
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True), [])
        except csv.Error as error:
            raise InputError(f"not a table: {error}") from None
        return [cell.strip() for cell in cells]
