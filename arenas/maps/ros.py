"""ROS `map_server` maps: a YAML file and the picture that it names."""

import difflib
import unicodedata
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import yaml

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote, unknown
from arenas.inputs.files import read_text
from arenas.maps.grid import LARGEST_CELL, SMALLEST_CELL, Grid
from arenas.maps.pictures import read_pixels

MAX_BYTES = 64_000
MAX_DEPTH = 20
REQUIRED = ("image", "resolution", "origin", "occupied_thresh", "free_thresh")
KEYS = (*REQUIRED, "negate", "mode")
MODES = ("trinary", "scale", "raw")
SWITCH = {"0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}


def read_ros(path: Path) -> Grid:
    """A cell is free only if it is opaque and its occupancy is below `free_thresh`."""
    entries = _read_entries(read_text(path, MAX_BYTES))
    cell = _number("resolution", entries["resolution"], SMALLEST_CELL, LARGEST_CELL)
    origin = _origin(entries["origin"])
    free_thresh = _free_thresh(entries)
    negate, mode = _negate(entries.get("negate", "0")), _mode(entries.get("mode", "trinary"))
    picture = _find_picture(path.parent, entries["image"])
    with located(f"image {quote(entries['image'])}"):
        shade, white, opacity = read_pixels(picture, upright=False)

    # Exact for each shade: the usual grey of unknown cells is only 0.00008 above the threshold.
    shades = np.arange(white + 1)
    if mode == "raw":
        percent = np.round(shades * 255 / white)
        is_free = (percent == 0) | (percent / 100 < free_thresh)
    else:
        is_free = (shades if negate else white - shades) / white < free_thresh
    return Grid((~is_free[shade] | (opacity < 255))[::-1], cell, origin)


def _read_entries(text: str) -> dict[str, Any]:
    """The known keys. Each value is text, a list of texts, or None for anything deeper."""
    document = _compose(text)
    if not isinstance(document, yaml.MappingNode):
        raise InputError("not a ROS map, which has lines such as 'image: map.pgm'")
    entries: dict[str, Any] = {}
    for key_node, node in document.value:
        key = (_text(key_node) or "").lower()
        with located(f"line {key_node.start_mark.line + 1}"):
            if key in entries:
                raise InputError(f"the key {key!r} is given twice")
        is_list = isinstance(node, yaml.SequenceNode)
        entries[key] = [_text(item) for item in node.value] if is_list else _text(node)
    # As in ROS, other tools' keys are passed over, unless one looks like a slip for a missing one.
    missing = [key for key in KEYS if key not in entries]
    for key in entries:
        if key not in KEYS and difflib.get_close_matches(key[:80], missing, cutoff=0.74):
            raise unknown("key", key, missing)
    return values.table({key: entries[key] for key in KEYS if key in entries}, REQUIRED, KEYS)


def _compose(text: str) -> yaml.Node | None:
    """Nodes rather than objects: no tag is run, and no alias is expanded."""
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


def _origin(texts: Any) -> tuple[float, ...]:
    if not isinstance(texts, list) or len(texts) != 3:
        raise InputError(f"origin must be [x, y, yaw], not {quote(texts)}")
    return tuple(_number("origin", text, -1e9, 1e9) for text in texts)


def _free_thresh(entries: dict[str, Any]) -> float:
    free, occupied = (_number(k, entries[k], 0, 1) for k in ("free_thresh", "occupied_thresh"))
    if free > occupied:
        raise InputError(f"free_thresh ({free:g}) must not be above occupied_thresh ({occupied:g})")
    return free


def _negate(text: Any) -> bool:
    word = str(text).lower().removesuffix(".0")
    if word not in SWITCH:
        raise InputError(f"negate must be 0 or 1, not {quote(text)}")
    return SWITCH[word]


def _mode(text: Any) -> str:
    if str(text).lower() not in MODES:
        raise unknown("mode", text, MODES)
    return str(text).lower()


def _find_picture(folder: Path, name: Any) -> Path:
    """Maps move between machines, so a path that leads nowhere is tried beside the YAML file,
    and then in any letter case."""
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError(f"image must be the name of a picture, not {quote(name)}")
    last = PureWindowsPath(name).name
    try:
        for path in (folder / name, folder / name.replace("\\", "/"), folder / last):
            if path.is_file():
                return path
        alike = [p for p in folder.iterdir() if _folded(p.name) == _folded(last) and p.is_file()]
    except OSError as error:
        raise InputError(f"image {quote(name)}: cannot read it: {error.strerror}") from None
    if len(alike) != 1:
        raise InputError(f"image {quote(name)}: no such file in {folder.absolute()}")
    return alike[0]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
