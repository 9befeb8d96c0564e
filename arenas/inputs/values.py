"""Checks on single values from a file or a caller. Each returns the value in its plain form."""

import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from arenas.inputs.errors import InputError, quote, unknown

Point = tuple[float, float]

MAX_COORDINATE = 1e5
MAX_SEED = 2**63 - 1


def number(name: str, value: Any, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, (float, Real)):  # `float` is for speed.
        raise InputError(f"{name} must be a number, not {quote(value)}{_quotes_hint(value)}")
    _check_range(name, value, low, high)
    return float(value)


def integer(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {quote(value)}{_quotes_hint(value)}")
    _check_range(name, value, low, high)
    return int(value)


def boolean(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, not {quote(value)}")
    return bool(value)


def _quotes_hint(value: Any) -> str:
    is_number = isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d+)?", value)
    return "; remove the quotes" if is_number else ""


def _check_range(name: str, value: Any, low: float, high: float) -> None:
    if not low <= value <= high:  # This refuses NaN too.
        raise InputError(f"{name} must be from {low:,} to {high:,}, not {quote(value)}")


def seed(value: Any) -> int:
    return integer("seed", value, 0, MAX_SEED)


def point(
    name: str, value: Any, low: float = -MAX_COORDINATE, high: float = MAX_COORDINATE
) -> Point:
    if not _is_list(value) or len(value) != 2:
        raise InputError(f"{name} must be a pair [x, y], not {quote(value)}")
    return number(f"{name}: x", value[0], low, high), number(f"{name}: y", value[1], low, high)


def points(name: str, value: Any, limit: int) -> tuple[Point, ...]:
    if not _is_list(value) or len(value) == 0:
        raise InputError(f"{name} must be a list of [x, y] points, not {quote(value)}")
    if len(value) > limit:
        raise InputError(f"{name} has {len(value):,} points; the limit is {limit:,}")
    return tuple(point(f"{name}: point {i}", item) for i, item in enumerate(value, 1))


def pose(name: str, value: Any) -> tuple[float, ...]:
    if not _is_list(value) or len(value) != 3:
        raise InputError(f"{name} must be [x, y, yaw], not {quote(value)}")
    return tuple(number(name, item, -1e9, 1e9) for item in value)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def table(value: Any, required: Iterable[str], optional: Iterable[str] = ()) -> dict[str, Any]:
    """Check a table for missing and unknown keys, and return it with its keys in lower case."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table of keys and values, not {quote(value)}")
    required = list(required)
    known = [*required, *optional]
    result: dict[str, Any] = {}
    for key, item in value.items():
        if key.lower() not in known:
            raise unknown("key", key, known)
        if key.lower() in result:
            raise InputError(f"the key {key.lower()!r} is given twice")
        result[key.lower()] = item
    for key in required:
        if key not in result:
            raise InputError(f"the key {key!r} is missing")
    return result


def check_format(document: Any, newest: int) -> None:
    """Refuse a file from a later release before its unknown keys give a misleading message."""
    if not isinstance(document, Mapping):
        return
    for key, value in document.items():
        if key.lower() == "format" and integer("format", value, 1, 10**6) > newest:
            raise InputError(
                f"format {value} is newer than this release reads ({newest}); upgrade swarmgrn"
            )
