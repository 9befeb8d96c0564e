"""Reading starting points from a table, such as the front that an earlier search wrote."""

import csv
import math

import numpy as np

from arenas.inputs.errors import InputError, located, quote
from arenas.inputs.files import PathLike, read_text

MAX_BYTES = 100_000_000


def read_points(path: PathLike, dimension: int) -> np.ndarray:
    """The columns x1, x2 and so on. Other columns, and any lines above the header, are ignored."""
    with located(path):
        lines = read_text(path, MAX_BYTES).split("\n")
        try:
            return _points(lines, dimension)
        except csv.Error as error:
            raise InputError(f"not a table: {error}") from None


def _points(lines: list[str], dimension: int) -> np.ndarray:
    start, separator, header = _header(lines)
    names = [f"x{k + 1}" for k in range(dimension)]
    if any(header.count(name) != 1 for name in names) or f"x{dimension + 1}" in header:
        raise InputError(
            f"line {start + 1}: the problem needs the columns x1 to x{dimension}, once"
        )
    places, rows = {name: header.index(name) for name in names}, []
    for number, line in enumerate(lines[start + 1 :], start + 2):
        cells = _cells(line, separator)
        is_comment = line.startswith("# ")  # without the space it may be a spreadsheet's #N/A
        if not any(cells) or is_comment or list(map(str.lower, cells)) == header:
            continue
        with located(f"line {number}"):
            if any(cells[len(header) :]):
                raise InputError(f"more cells than the header has; is {separator!r} in a number?")
            cells += [""] * len(header)
            rows.append([_number(name, cells[k], separator) for name, k in places.items()])
    if not rows:
        raise InputError("there is no point below the header")
    return np.array(rows)


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """Its line, the separator, and its cells."""
    for place, line in enumerate(lines[:100]):
        for separator in ",;\t|":
            if "x1" in (cells := _cells(line.lower(), separator)):
                return place, separator, cells
    raise InputError("there is no header with the columns x1, x2 and so on")


def _cells(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _number(name: str, text: str, separator: str) -> float:
    """A comma is a decimal mark, unless it could be grouping thousands."""
    plain = text.replace("\N{MINUS SIGN}", "-")
    whole, _, fraction = plain.lstrip("+-").partition(",")
    could_group = len(fraction) == 3 and len(whole) <= 3 and not whole.startswith("0")
    if separator == ";" or not could_group:
        plain = plain.replace(",", ".")
    try:
        if math.isfinite(value := float(plain)):
            return value
    except ValueError:
        pass
    raise InputError(f"{name} must be a number such as 1234.5, not {quote(text)}")
