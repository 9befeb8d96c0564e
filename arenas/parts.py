"""The robots, targets, moving obstacles and task of an arena. Each checks itself when made."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from arenas.inputs import values
from arenas.inputs.errors import InputError, quote
from arenas.inputs.values import Point

MAX_SIDE = 1100
MAX_ROBOTS = 10_000
MAX_PATH_POINTS = 2_000
MAX_STEPS = 100_000


def _keep_number(part: Any, name: str, low: float, high: float) -> None:
    object.__setattr__(part, name, values.number(name, getattr(part, name), low, high))


@dataclass(frozen=True)
class Robots:
    """How many robots there are, two corners of the area where they start, and their build."""

    count: int
    start: tuple[Point, ...]
    radius: float = 0.07
    max_speed: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "count", values.integer("count", self.count, 1, MAX_ROBOTS))
        corners = values.points("start", self.start, 2)
        if len(corners) != 2:
            raise InputError("start must be two corners, [[x, y], [x, y]]")
        xs, ys = zip(*corners, strict=True)
        object.__setattr__(self, "start", ((min(xs), min(ys)), (max(xs), max(ys))))
        _keep_number(self, "radius", 0.005, 10)
        _keep_number(self, "max_speed", 0.001, 1000)


@dataclass(frozen=True)
class _Traveller:
    path: tuple[Point, ...]
    speed: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", values.points("path", self.path, MAX_PATH_POINTS))
        _keep_number(self, "speed", 0, 1000)

    @cached_property
    def milestones(self) -> np.ndarray:
        """The distance along the path to each of its points."""
        return np.append(0, np.cumsum(np.hypot(*np.diff(self.path, axis=0).T)))

    @property
    def length(self) -> float:
        return float(self.milestones[-1])

    def point_after(self, distances: np.ndarray) -> np.ndarray:
        """Rows (x, y), one for each distance travelled."""
        return np.column_stack(
            [np.interp(distances, self.milestones, axis) for axis in np.transpose(self.path)]
        )


@dataclass(frozen=True)
class Target(_Traveller):
    """Waits for `settle` seconds, then follows its path. With one point it stands still.

    One that `flees` starts at its one point and heads for the widest gap between its guards,
    keeping `wall_margin` from obstacles.
    """

    flees: bool = False
    wall_margin: float = 0.75

    def __post_init__(self) -> None:
        super().__post_init__()
        _keep_number(self, "wall_margin", 0, MAX_SIDE)
        if not isinstance(self.flees, bool):
            raise InputError(f"flees must be true or false, not {quote(self.flees)}")
        if self.flees and len(self.path) > 1:
            raise InputError("a target that flees takes a path of one point, where it starts")

    @property
    def travel_time(self) -> float:
        return self.length / self.speed if self.speed > 0 else 0.0


@dataclass(frozen=True)
class Mover(_Traveller):
    """A disc that patrols from time 0: round a closed path, or to and fro along an open one."""

    radius: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _keep_number(self, "radius", 0.001, MAX_SIDE)

    def positions(self, times: np.ndarray) -> np.ndarray:
        """Rows (x, y), if nothing holds it up."""
        length = max(self.length, 1e-9)
        if self.path[0] == self.path[-1]:
            return self.point_after(times * self.speed % length)
        return self.point_after(length - abs(times * self.speed % (2 * length) - length))


@dataclass(frozen=True)
class Task:
    standoff: float = 1.5
    min_distance: float = 0.5
    max_distance: float = 2.5
    clearance: float = 0.25
    settle: float = 10.0
    duration: float | None = None
    time_step: float = 0.1

    def __post_init__(self) -> None:
        _keep_number(self, "standoff", 0.01, MAX_SIDE)
        for name in ("min_distance", "max_distance", "clearance"):
            _keep_number(self, name, 0, MAX_SIDE)
        _keep_number(self, "settle", 0, MAX_STEPS)
        _keep_number(self, "time_step", 0.001, 1)
        if self.duration is not None:
            _keep_number(self, "duration", 0, MAX_STEPS)
        if not self.min_distance < self.standoff < self.max_distance:
            raise InputError(
                f"standoff ({self.standoff:g}) must lie between min_distance "
                f"({self.min_distance:g}) and max_distance ({self.max_distance:g})"
            )
