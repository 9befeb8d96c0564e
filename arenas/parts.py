"""The robots, targets, moving obstacles and task of an arena. Each checks itself when made."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from arenas.inputs import values
from arenas.inputs.errors import InputError, quote
from arenas.inputs.values import Point
from arenas.obstacles import Polygon, Ring, ring

MAX_SIDE = 1100
MAX_ROBOTS = 10_000
MAX_PATH_POINTS = 2_000
MAX_STEPS = 100_000
MAX_SHAPE_VERTICES = 2_000

Pose = tuple[float, ...]


def _normalise_number(part: Any, name: str, low: float, high: float) -> None:
    object.__setattr__(part, name, values.number(name, getattr(part, name), low, high))


def _normalise_boolean(part: Any, name: str) -> None:
    object.__setattr__(part, name, values.boolean(name, getattr(part, name)))


def _as_list(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else value


def read_poses(value: Any) -> tuple[Pose, ...]:
    """Check a list of (x, y) or (x, y, heading), and return it as tuples of floats."""
    rows = _as_list(value)
    if not isinstance(rows, list | tuple):
        raise InputError(f"poses must be a list of [x, y] or [x, y, heading], not {quote(value)}")
    if len(rows) > MAX_ROBOTS:
        raise InputError(f"poses has {len(rows):,} rows; the limit is {MAX_ROBOTS:,}")
    poses = []
    for index, row in enumerate(map(_as_list, rows), 1):
        name = f"poses: pose {index}"
        if not isinstance(row, list | tuple) or len(row) not in (2, 3):
            raise InputError(f"{name} must be [x, y] or [x, y, heading], not {quote(row)}")
        heading = [values.number(f"{name}: heading", angle, -360, 360) for angle in row[2:]]
        poses.append((*values.point(name, row[:2]), *heading))
    return tuple(poses)


@dataclass(frozen=True)
class Robots:
    """The swarm: its number, its build and where it starts.

    Attributes:
        count: How many robots there are.
        start: Two opposite corners of the area where robots without a pose start, at random; or
            the name of a zone, which an `Arena` turns into `start_zone` and that zone's corners.
        radius: The radius of a robot's body, in metres.
        max_speed: The top speed, in metres a second.
        poses: Exact starts for the first robots: rows (x, y), or (x, y, heading) with the heading
            in degrees anticlockwise from the x axis. Rows beyond `count` are not used.
        start_zone: The name of the zone in which they start, if any.
    """

    count: int
    start: tuple[Point, ...]
    radius: float = 0.07
    max_speed: float = 1.0
    poses: tuple[Pose, ...] = ()
    start_zone: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "count", values.integer("count", self.count, 1, MAX_ROBOTS))
        if isinstance(self.start, str):
            object.__setattr__(self, "start_zone", self.start.strip().lower())
            object.__setattr__(self, "start", ((0, 0), (0, 0)))
        corners = values.points("start", self.start, 2)
        if len(corners) != 2:
            raise InputError("start must be two corners, [[x, y], [x, y]], or a zone's name")
        xs, ys = zip(*corners, strict=True)
        object.__setattr__(self, "start", ((min(xs), min(ys)), (max(xs), max(ys))))
        _normalise_number(self, "radius", 0.005, 10)
        _normalise_number(self, "max_speed", 0.001, 1000)
        object.__setattr__(self, "poses", read_poses(self.poses))

    @property
    def posed(self) -> np.ndarray:
        """Rows (x, y) for the robots that have a pose."""
        return np.reshape([pose[:2] for pose in self.poses[: self.count]], (-1, 2))


@dataclass(frozen=True)
class _PathFollower:
    path: tuple[Point, ...]
    speed: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", values.points("path", self.path, MAX_PATH_POINTS))
        _normalise_number(self, "speed", 0, 1000)

    @cached_property
    def milestones(self) -> np.ndarray:
        """The distance along the path to each of its points."""
        return np.append(0, np.cumsum(np.hypot(*np.diff(self.path, axis=0).T)))

    @property
    def length(self) -> float:
        return float(self.milestones[-1])

    def point_after(self, distances: np.ndarray) -> np.ndarray:
        """Rows (x, y) on the path.

        Args:
            distances: How far along the path each point is, in metres.
        """
        return np.column_stack(
            [np.interp(distances, self.milestones, axis) for axis in np.transpose(self.path)]
        )


@dataclass(frozen=True)
class Target(_PathFollower):
    """What the robots surround, form a shape about, or herd. It waits for `settle` seconds first.

    Attributes:
        path: The points (x, y) that it follows. With one point it stands, flees or is herded.
        speed: Its speed, in metres a second.
        flees: Whether it heads for the widest gap between its guards.
        wall_margin: The metres that it keeps from obstacles when it flees or is herded.
        shape: The vertices of a shape for the robots to form, about the target and in the
            arena's axes. The target is then only an anchor.
        holes: The vertices of each hole in the shape.
        fill: Whether robots fill the shape's area, rather than stand on its outline.
        goal: The position (x, y) to which the robots must herd it.
        flocks: Whether a herded target keeps apart from others that flock, and draws together
            with them when robots press it.
    """

    flees: bool = False
    wall_margin: float = 0.75
    shape: Ring | None = None
    holes: tuple[Ring, ...] = ()
    fill: bool = False
    goal: Point | None = None
    flocks: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        _normalise_number(self, "wall_margin", 0, MAX_SIDE)
        _normalise_boolean(self, "flees")
        _normalise_boolean(self, "fill")
        _normalise_boolean(self, "flocks")
        if self.flees and len(self.path) > 1:
            raise InputError("a target that flees takes a path of one point, where it starts")
        self._normalise_shape()
        self._normalise_goal()

    def _normalise_shape(self) -> None:
        if self.shape is None:
            if self.fill or _as_list(self.holes):
                raise InputError(f"{'fill' if self.fill else 'holes'} needs a shape")
            object.__setattr__(self, "holes", ())
            return
        if self.flees:
            raise InputError("a target with a shape is only an anchor, so it cannot flee")
        vertices = ring("shape", values.points("shape", self.shape, MAX_SHAPE_VERTICES))
        outline = Polygon(vertices, self.holes)
        object.__setattr__(self, "shape", outline.vertices)
        object.__setattr__(self, "holes", outline.holes)

    def _normalise_goal(self) -> None:
        if self.goal is None:
            if self.flocks:
                raise InputError("only a herded target flocks, so flocks needs a goal")
            return
        object.__setattr__(self, "goal", values.point("goal", self.goal))
        if self.shape:
            raise InputError("give a shape to form or a goal to be herded to, not both")
        if self.flees:
            raise InputError("a target with a goal avoids robots already; leave out flees")
        if len(self.path) > 1:
            raise InputError("a target with a goal takes a path of one point, where it starts")

    @property
    def mission(self) -> str:
        """What the robots must do with it: "encircle", "shape" or "herd"."""
        return "shape" if self.shape else "herd" if self.goal else "encircle"

    @cached_property
    def outline(self) -> Polygon | None:
        """The shape with its holes, about the target."""
        return Polygon(self.shape, self.holes) if self.shape else None

    @property
    def travel_time(self) -> float:
        return self.length / self.speed if self.speed > 0 else 0.0


@dataclass(frozen=True)
class Mover(_PathFollower):
    """A moving obstacle: a disc that patrols from time 0.

    Attributes:
        path: Its points (x, y). It goes round a closed path, and to and fro along an open one.
        speed: Its speed, in metres a second.
        radius: Its radius, in metres.
    """

    radius: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _normalise_number(self, "radius", 0.001, MAX_SIDE)

    def positions(self, times: np.ndarray) -> np.ndarray:
        """Return its positions as rows (x, y), assuming that nothing blocks it.

        Args:
            times: Seconds from the start of the episode.
        """
        length = max(self.length, 1e-9)
        if self.path[0] == self.path[-1]:
            return self.point_after(times * self.speed % length)
        return self.point_after(length - abs(times * self.speed % (2 * length) - length))


@dataclass(frozen=True)
class Task:
    """The distances that robots must keep, in metres, and the episode's timing, in seconds.

    Attributes:
        standoff: The distance from a target at which its guards should stand.
        min_distance: A robot nearer than this to a target is a breach.
        max_distance: A robot further than this from a target does not guard it.
        clearance: A robot nearer than this to an obstacle is a breach.
        settle: How long the targets wait at first. Nothing is measured until then. An arena
            file with a score, or with no target, has 0 unless it says otherwise.
        duration: The episode's length. By default it ends when the last target arrives.
        time_step: The length of one step.
        walls_guard: Whether the fitness counts a wall within `standoff` of a target as a guard.
    """

    standoff: float = 1.5
    min_distance: float = 0.5
    max_distance: float = 2.5
    clearance: float = 0.25
    settle: float = 10.0
    duration: float | None = None
    time_step: float = 0.1
    walls_guard: bool = False

    def __post_init__(self) -> None:
        _normalise_number(self, "standoff", 0.01, MAX_SIDE)
        for name in ("min_distance", "max_distance", "clearance"):
            _normalise_number(self, name, 0, MAX_SIDE)
        _normalise_number(self, "settle", 0, MAX_STEPS)
        _normalise_number(self, "time_step", 0.001, 1)
        _normalise_boolean(self, "walls_guard")
        if self.duration is not None:
            _normalise_number(self, "duration", 0, MAX_STEPS)
        if not self.min_distance < self.standoff < self.max_distance:
            raise InputError(
                f"standoff ({self.standoff:g}) must lie between min_distance "
                f"({self.min_distance:g}) and max_distance ({self.max_distance:g})"
            )
