"""Moving AI `.map` files (Sturtevant, "Benchmarks for Grid-Based Pathfinding", 2012)."""

import re
from pathlib import Path

import numpy as np

from arenas.inputs.errors import InputError, located, quote, unknown
from arenas.inputs.files import read_text
from arenas.maps.grid import MAX_CELLS, Grid, check_cell_count

CELL = 1.0
FREE, BLOCKED = ".GS", "@OTW"  # Swamp (S) can be walked on, but water (W) cannot.
MAX_BYTES = MAX_CELLS + 1_000_000

_UNKNOWN_CELL = re.compile(f"[^{FREE}{BLOCKED}]", re.IGNORECASE | re.ASCII)


def read_movingai(path: Path) -> Grid:
    text = read_text(path, MAX_BYTES)
    divider = re.search(r"^[^\S\n]*map[^\S\n]*$", text[:10_000], re.IGNORECASE | re.MULTILINE)
    if not divider:
        raise InputError("not a Moving AI map, which begins with lines type, height, width and map")
    header = text[: divider.start()]
    width, height = _read_header(header)
    check_cell_count(width, height)

    lines = enumerate(text[divider.end() :].split("\n"), header.count("\n") + 1)
    rows = [_checked(row, number, width) for number, line in lines if (row := line.strip())]
    if len(rows) != height:
        raise InputError(f"height is {height:,}, but the map has {len(rows):,} rows")
    letters = np.frombuffer("".join(rows).upper().encode(), np.uint8).reshape(height, width)
    blocked = np.isin(np.arange(128), list(BLOCKED.encode()))[letters[::-1]]
    # These maps are mostly cut from a larger world, with real floor along their edges.
    is_cut_out = blocked[[0, -1]].any() or blocked[:, [0, -1]].any()
    return Grid(blocked, CELL, may_have_margin=not is_cut_out)


def _read_header(header: str) -> tuple[int, int]:
    entries: dict[str, str] = {}
    for number, line in enumerate(header.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        key, *words = line.lower().split()
        with located(f"line {number}"):
            if key not in ("type", "height", "width"):
                raise unknown("key", key, ("type", "height", "width"))
            if key in entries:
                raise InputError(f"{key} is given twice")
        entries[key] = " ".join(words)
    return _side("width", entries), _side("height", entries)


def _side(name: str, entries: dict[str, str]) -> int:
    if name not in entries:
        raise InputError(f"the header gives no {name}")
    whole = re.fullmatch(r"0*([1-9][0-9]{0,17})(\.0*)?", entries[name])
    if not whole:
        raise InputError(f"{name} must be a whole number above 0, not {quote(entries[name])}")
    return int(whole[1])


def _checked(row: str, number: int, width: int) -> str:
    if unknown_cell := _UNKNOWN_CELL.search(row):
        raise InputError(
            f"line {number}: cell {unknown_cell.start() + 1} is {quote(unknown_cell[0])}; "
            f"free cells are {' '.join(FREE)} and blocked ones are {' '.join(BLOCKED)}"
        )
    if len(row) != width:
        raise InputError(f"line {number}: width is {width:,}, but this row has {len(row):,} cells")
    return row
