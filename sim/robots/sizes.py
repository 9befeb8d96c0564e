"""The `[arena]` table of a conditions file: what arenas made for that robot should be like."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import located
from arenas.inputs.values import Point
from arenas.parts import MAX_ROBOTS, MAX_SIDE


@dataclass(frozen=True)
class Sizes:
    """Sizes in metres. `scale_for` derives any that is None."""

    floor: Point | None = None
    passage: float | None = None
    robots: int | None = None
    standoff: float | None = None
    min_distance: float | None = None
    max_distance: float | None = None
    clearance: float | None = None


def read_sizes(name: str, value: Any) -> Sizes:
    with located(name):
        table: Mapping[str, Any] = vars(value) if isinstance(value, Sizes) else value
        given = values.table(table, [], [each.name for each in fields(Sizes)])
        return Sizes(**{key: _read(key, item) for key, item in given.items() if item is not None})


def _read(key: str, value: Any) -> Any:
    if key == "floor":
        return values.point(key, value, 0.1, MAX_SIDE)
    if key == "robots":
        return values.integer(key, value, 1, MAX_ROBOTS)
    return values.number(key, value, 0.01, MAX_SIDE)
