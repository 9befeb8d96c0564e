"""ROS `map_server` maps: a YAML file and the picture that it names."""

import difflib
import re
import unicodedata
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import yaml

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote, unknown
from arenas.inputs.files import read_text
from arenas.maps.grid import LARGEST_CELL, SMALLEST_CELL, Grid, warn
from arenas.maps.pictures import UNKNOWN_GREY, read_pixels

MAX_BYTES = 64_000
MAX_DEPTH = 20
REQUIRED = ("image", "resolution", "origin", "occupied_thresh", "free_thresh")
KEYS = (*REQUIRED, "negate", "mode")
MODES = ("trinary", "scale", "raw")
YES, NO = ("true", "yes", "y", "on"), ("false", "no", "n", "off")
USUAL_FREE_THRESH = 0.196  # This is just under the occupancy of the unknown cells' grey.
# This matches an origin with decimal commas, such as [-1,5, 2,0, 0,0]: some commas are followed by
# a space, and one lies between two whole numbers.
_DECIMAL_COMMAS = re.compile(r"(?im)^\W?origin\W*:(?=.*, ).*(?<![.\d])\d++,\d++(?!\.)")


def read_ros(path: Path) -> Grid:
    """A cell is free only if it is opaque and its occupancy is at most `free_thresh`."""
    text = read_text(path, MAX_BYTES)
    entries = _read_entries(text)
    cell = _number("resolution", entries["resolution"], SMALLEST_CELL, LARGEST_CELL)
    origin = _origin(entries["origin"], text)
    free_thresh, occupied_thresh = _thresholds(entries)
    negate, mode = _negate(entries.get("negate", "0")), _mode(entries.get("mode", "trinary"))
    picture = _find_picture(path.parent, entries["image"])
    with located(f"image {quote(entries['image'])}"):
        shade, white, opacity = read_pixels(picture, upright=False)

    # Occupancy is computed exactly for each shade, because the usual grey of unknown cells is only
    # 0.00008 above the threshold.
    shades = np.arange(white + 1)
    if mode == "raw":
        occupancy = np.round(shades * 255 / white) / 100
    else:
        occupancy = (shades if negate else white - shades) / white
    is_free = occupancy <= free_thresh
    grid = Grid((~is_free[shade] | (opacity < 255))[::-1], cell, origin)
    if mode == "raw":
        return grid
    if free_thresh >= 1 - UNKNOWN_GREY / 255:
        unmapped = (is_free & (occupancy > USUAL_FREE_THRESH))[shade][::-1] & ~grid.blocked
        _warn_of_grey(unmapped, grid, free_thresh)
        grid = grid._replace(unmapped=unmapped)
    doubt = _doubt_about_negate(grid, is_free[::-1][shade].mean(), negate)
    unknown_cells = grid.blocked & ((occupancy < occupied_thresh)[shade] | (opacity < 255))[::-1]
    return grid._replace(unknown=unknown_cells, is_negated=negate, doubt=doubt)


def _warn_of_grey(unmapped: np.ndarray, grid: Grid, free_thresh: float) -> None:
    share = int(np.count_nonzero(unmapped)) / max(int(np.count_nonzero(~grid.blocked)), 1)
    if share >= 0.1:
        warn(
            f"free_thresh: {free_thresh:g} makes grey {UNKNOWN_GREY} free, though ROS draws "
            f"unmapped space in it, and that is {share:.0%} of the floor here; "
            f"set free_thresh: {USUAL_FREE_THRESH} to make it wall"
        )


def _doubt_about_negate(grid: Grid, free_otherwise: float, negate: bool) -> str:
    free = 1 - grid.blocked.mean()
    if free_otherwise <= 2 * free:
        return ""
    return (
        f"negate: {negate:d} takes {'black' if negate else 'white'} for floor, which is "
        f"{free:.0%} of the picture; negate: {not negate:d} would make it {free_otherwise:.0%}"
    )


def _read_entries(text: str) -> dict[str, Any]:
    """The known keys. Each value is text, a list of texts, or None for anything deeper."""
    document = _compose(text)
    if not isinstance(document, yaml.MappingNode):
        raise InputError("not a ROS map, which has lines such as 'image: map.pgm'")
    entries: dict[str, Any] = {}
    for key_node, node in document.value:
        key = (_text(key_node) or "").lower()
        with located(f"line {key_node.start_mark.line + 1}"):
            if key in entries and key in KEYS:
                raise InputError(f"the key {key!r} is given twice")
        is_list = isinstance(node, yaml.SequenceNode)
        entries[key] = [_text(item) for item in node.value] if is_list else _text(node)
    # As in ROS, unknown keys are ignored, unless one looks like a misspelling of a missing key.
    missing = [key for key in KEYS if key not in entries]
    for key, value in entries.items():
        alike = [] if key in KEYS else difflib.get_close_matches(key[:80], missing, cutoff=0.74)
        if any(_would_matter(meant, value) for meant in alike):
            raise unknown("key", key, missing)
    return values.table({key: entries[key] for key in KEYS if key in entries}, REQUIRED, KEYS)


def _would_matter(key: str, value: Any) -> bool:
    """Test whether a value under `key` would change the map, so `model: burger` is not a `mode`."""
    changes = {"mode": MODES[1:], "negate": ("1", *YES)}
    return key in REQUIRED or str(value).lower() in changes[key]


def _compose(text: str) -> yaml.Node | None:
    """Parse YAML into nodes, not objects, so that no tag is run and no alias is expanded."""
    text = text.replace("\t", " ")
    try:
        depth = 0
        for event in yaml.parse(text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > MAX_DEPTH:
                raise InputError(f"not a ROS map: it is nested more than {MAX_DEPTH} deep")
        return yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise InputError(f"{line}not valid YAML: {error.problem}") from None
    except yaml.YAMLError:
        raise InputError("not valid YAML: it holds control characters") from None


def _text(node: yaml.Node) -> str | None:
    return node.value if isinstance(node, yaml.ScalarNode) else None


def _number(name: str, text: Any, low: float, high: float) -> float:
    try:
        number = float(text)
    except (TypeError, ValueError):
        hint = "; write decimals with a point" if isinstance(text, str) and "," in text else ""
        raise InputError(f"{name} must be a number, not {quote(text)}{hint}") from None
    return values.number(name, number, low, high)


def _origin(texts: Any, document: str) -> tuple[float, ...]:
    if not isinstance(texts, list) or len(texts) < 3:
        raise InputError(f"origin must be [x, y, yaw], not {quote(texts)}")
    x, y, yaw, *more = texts
    if more and _DECIMAL_COMMAS.search(document):
        raise InputError(f"origin has {len(texts)} numbers, not 3; write decimals with a point")
    if more:
        warn(f"origin has {len(texts)} numbers; the first three were taken as x, y and yaw")
    if re.fullmatch(r"[-+.]?nan(\(\w*\))?", str(yaw).lower()):  # ROS's saver writes these.
        warn(f"the origin's yaw is {yaw}, which is not a number; it was taken as 0")
        yaw = "0"
    return tuple(_number("origin", text, -1e9, 1e9) for text in (x, y, yaw))


def _thresholds(entries: dict[str, Any]) -> tuple[float, float]:
    free, occupied = (_number(k, entries[k], 0, 1) for k in ("free_thresh", "occupied_thresh"))
    if free > occupied:
        raise InputError(f"free_thresh ({free:g}) must not be above occupied_thresh ({occupied:g})")
    return free, occupied


def _negate(text: Any) -> bool:
    """As in Nav2, any whole number but 0 is true."""
    word = str(text).lower()
    if whole := re.fullmatch(r"[-+]?([0-9]+)(\.0*)?", word):
        return bool(whole[1].strip("0"))
    if word not in (*YES, *NO):
        raise InputError(f"negate must be 0 or 1, not {quote(text)}")
    return word in YES


def _mode(text: Any) -> str:
    if str(text).lower() not in MODES:
        raise unknown("mode", text, MODES)
    return str(text).lower()


def _find_picture(folder: Path, name: Any) -> Path:
    """Find the picture. Maps move between machines, so also look beside the YAML, in any case."""
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError(f"image must be the name of a picture, not {quote(name)}")
    last = PureWindowsPath(name).name
    try:
        for path in (folder / name, folder / name.replace("\\", "/"), folder / last):
            if path.is_file():
                return path
        alike = [
            p for p in folder.iterdir() if _casefold(p.name) == _casefold(last) and p.is_file()
        ]
    except OSError as error:
        raise InputError(f"image {quote(name)}: cannot read it: {error.strerror}") from None
    if len(alike) != 1:
        raise InputError(f"image {quote(name)}: no such file in {folder.absolute()}")
    return alike[0]


def _casefold(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
