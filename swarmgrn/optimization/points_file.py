"""Reading starting points from a table, such as the front that an earlier search wrote."""

import numpy as np

from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike, read_text
from arenas.inputs.table import CsvTable

MAX_BYTES = 100_000_000


def read_points(path: PathLike, dimension: int) -> np.ndarray:
    """The columns x1, x2 and so on. Other columns, and any lines above the header, are ignored."""
    with located(path):
        table = CsvTable(
            read_text(path, MAX_BYTES), lambda cells: "x1" in cells, "x1, x2 and so on"
        )
        names, header = [f"x{k + 1}" for k in range(dimension)], table.header
        if any(header.count(name) != 1 for name in names) or f"x{dimension + 1}" in header:
            raise InputError(
                f"line {table.header_line}: the problem needs the columns x1 to x{dimension}, once"
            )
        columns, rows = {name: header.index(name) for name in names}, []
        for number, cells in table.rows():
            with located(f"line {number}"):
                rows.append([table.number(name, cells[k]) for name, k in columns.items()])
        if not rows:
            raise InputError("there is no point below the header")
        return np.array(rows)
