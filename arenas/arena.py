"""An arena: walls, robots, targets and the task. It checks that its parts fit together."""

import math
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote, unknown
from arenas.inputs.values import Point
from arenas.lamps import MAX_LAMPS, Lamp
from arenas.obstacles import MAX_VERTICES, Obstacle, Polygon
from arenas.parts import (
    MAX_PATH_POINTS,
    MAX_ROBOTS,
    MAX_SHAPE_VERTICES,
    MAX_SIDE,
    MAX_STEPS,
    Mover,
    Robots,
    Target,
    Task,
)
from arenas.score import MAX_TERMS, Term, column_names
from arenas.zones import MAX_ZONE_NAMES, MAX_ZONE_VERTICES, Zone

MAX_TARGETS = 100
MAX_MOVERS = 100
MAX_WALL_LENGTH = 100_000

_NOT_ONE_LINE = r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]"


@dataclass(frozen=True)
class Arena:
    """A scene and its task, in metres and seconds. The origin is at the lower left, y is up.

    Attributes:
        name: Its name in tables and pictures.
        size: The width and height of the floor, whose edge is a wall.
        robots: The swarm.
        targets: Any number, all for the same mission.
        obstacles: Polygons and discs that stand still.
        task: The distances to keep, and the timing.
        movers: Obstacles that patrol.
        origin: For an imported map, the x, y and yaw of the lower left corner in the map's own
            frame.
        zones: Named regions of the floor, which robots may cross.
        lamps: Lights whose direction robots sense.
        score: The terms whose weighted sum says how well a swarm does. With none, the targets'
            mission decides.
    """

    name: str
    size: Point
    robots: Robots
    targets: tuple[Target, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    task: Task = field(default_factory=Task)
    movers: tuple[Mover, ...] = ()
    origin: tuple[float, ...] | None = None
    zones: tuple[Zone, ...] = ()
    lamps: tuple[Lamp, ...] = ()
    score: tuple[Term, ...] = ()

    def __post_init__(self) -> None:
        if (
            not isinstance(self.name, str)
            or len(self.name) > 255
            or re.search(_NOT_ONE_LINE, self.name)
        ):
            raise InputError(f"name must be a short line of text, not {quote(self.name)}")
        object.__setattr__(self, "size", values.point("size", self.size, 0.1, MAX_SIDE))
        for name in ("targets", "obstacles", "movers", "zones", "lamps", "score"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if self.origin is not None:
            object.__setattr__(self, "origin", values.pose("origin", self.origin))
        self._check_limits()
        column_names(self.score)
        self._check_mission()
        self._check_timing()
        with located("robots"):
            self._bound_start_zone()
            self._check_poses()
        if not self.edge.core.covers(shapely.MultiPoint(self.robots.start)):
            raise InputError(f"robots: start reaches outside the arena, {self._extent()}")
        for index, target in enumerate(self.targets, 1):
            with located(f"target {index}"):
                self._check_path(target)
                self._check_goal(target)
        for index, mover in enumerate(self.movers, 1):
            with located(f"mover {index}"):
                self._check_mover(mover)
        for index, zone in enumerate(self.zones, 1):
            if self.edge.core.distance(zone.region.core) > zone.region.radius:
                raise InputError(f"zone {index}: lies outside the arena, {self._extent()}")

    def with_robots(self, count: int | None) -> "Arena":
        """A copy with another number of robots.

        Args:
            count: The number of robots, or None to keep the arena's.
        """
        if count is None:
            return self
        count = values.integer("robots", count, 1, MAX_ROBOTS)
        return replace(self, robots=replace(self.robots, count=count))

    @property
    def mission(self) -> str:
        """What the robots must do: "encircle", "shape" or "herd", as the targets say; "score" in
        an arena with a score; or "roam" in one with neither."""
        return "score" if self.score else self.targets[0].mission if self.targets else "roam"

    @property
    def zone_names(self) -> tuple[str, ...]:
        """The distinct zone names, in the order of the file."""
        return tuple(dict.fromkeys(zone.name for zone in self.zones))

    def zones_named(self, name: Any) -> list[Zone]:
        """The zones of one name. It raises InputError if there is none.

        Args:
            name: The name, in any letter case.
        """
        if found := [zone for zone in self.zones if zone.name == str(name).strip().lower()]:
            return found
        if self.zones:
            raise unknown("zone", name, self.zone_names)
        raise InputError(f"unknown zone {quote(name)}; the arena has no [[zones]]")

    @property
    def duration(self) -> float:
        if self.task.duration is not None:
            return self.task.duration
        return self.task.settle + max(target.travel_time for target in self.targets)

    @property
    def steps(self) -> int:
        return math.ceil(self.duration / self.task.time_step - 1e-6)

    @property
    def settle_steps(self) -> int:
        """The steps up to and including this one are not measured."""
        return math.floor(self.task.settle / self.task.time_step + 1e-6)

    def target_positions(self, times: np.ndarray) -> np.ndarray:
        """Return the targets' positions on their paths, as an array (time, target, xy).

        Args:
            times: Seconds from the start of the episode.
        """
        moving = np.maximum(times - self.task.settle, 0)
        if not self.targets:
            return np.empty((len(times), 0, 2))
        return np.stack([t.point_after(moving * t.speed) for t in self.targets], axis=1)

    @property
    def edge(self) -> Polygon:
        width, height = self.size
        return Polygon(((0, 0), (width, 0), (width, height), (0, height)))

    @cached_property
    def walls(self) -> np.ndarray:
        """Rows (ax, ay, bx, by, radius) for the edge and every obstacle."""
        return np.concatenate([shape.walls() for shape in (self.edge, *self.obstacles)])

    def obstacles_near(self, geometries: Any, distance: float) -> np.ndarray:
        """Rows (geometry, obstacle): the indices of each pair within `distance`, exactly.

        Args:
            geometries: One Shapely geometry, or several.
            distance: In metres, to the obstacle's surface.
        """
        geometries = np.atleast_1d(geometries)
        if not self.obstacles:
            return np.empty((0, 2), dtype=int)
        radii = np.array([obstacle.radius for obstacle in self.obstacles])
        cores = np.array([obstacle.core for obstacle in self.obstacles])
        tree = shapely.STRtree(geometries)
        return tree.query(cores, "dwithin", radii + distance)[::-1].T

    def _extent(self) -> str:
        return f"which runs from (0, 0) to ({self.size[0]:g}, {self.size[1]:g})"

    def _check_limits(self) -> None:
        shapes = [target.outline for target in self.targets if target.outline]
        for what, amount, limit in (
            ("targets", len(self.targets), MAX_TARGETS),
            ("lamps", len(self.lamps), MAX_LAMPS),
            ("terms in its score", len(self.score), MAX_TERMS),
            ("movers", len(self.movers), MAX_MOVERS),
            ("path points", sum(len(target.path) for target in self.targets), MAX_PATH_POINTS),
            ("vertices", len(self.walls) - 4, MAX_VERTICES),
            ("metres of wall", sum(shape.perimeter for shape in self.obstacles), MAX_WALL_LENGTH),
            ("shape vertices", sum(len(shape.walls()) for shape in shapes), MAX_SHAPE_VERTICES),
            ("zone names", len(self.zone_names), MAX_ZONE_NAMES),
            ("zone vertices", sum(len(z.region.walls()) for z in self.zones), MAX_ZONE_VERTICES),
        ):
            if amount > limit:
                raise InputError(f"the arena has {amount:,.0f} {what}; the limit is {limit:,}")

    def _check_mission(self) -> None:
        has = {"encircle": "neither shape nor goal", "shape": "a shape", "herd": "a goal"}
        for index, target in enumerate(self.targets, 1):
            if target.mission != (first := self.targets[0].mission):
                raise InputError(
                    f"target {index} has {has[target.mission]} but target 1 has "
                    f"{has[first]}; all the targets of an arena must be for one mission"
                )

    def _check_timing(self) -> None:
        if self.task.duration is None and not self.targets:
            raise InputError("task: an arena with no target needs task.duration, in seconds")
        if self.task.duration is None and any(target.goal for target in self.targets):
            raise InputError("task: herding takes no set time, so set task.duration")
        if self.task.duration is None and any(target.flees for target in self.targets):
            raise InputError("task: a target that flees never arrives, so set task.duration")
        if self.duration / self.task.time_step > MAX_STEPS:
            raise InputError(
                f"the episode lasts {self.duration:g} s, over the limit of {MAX_STEPS:,} steps; "
                "raise the targets' speed or set task.duration"
            )
        if self.steps <= self.settle_steps:
            cause = "no target moves" if self.task.duration is None else "duration is too short"
            raise InputError(
                f"task: {cause}, so nothing is measured; "
                f"set task.duration to more than settle ({self.task.settle:g} s)"
            )

    def _bound_start_zone(self) -> None:
        """Set the start area to the bounding box of the start zone, if there is one."""
        if self.robots.start_zone is None:
            return
        with located("start"):
            regions = [zone.region for zone in self.zones_named(self.robots.start_zone)]
        bounds = shapely.total_bounds([each.area for each in regions]).reshape(2, 2)
        corners = np.clip(bounds, 0, self.size).tolist()
        object.__setattr__(self, "robots", replace(self.robots, start=corners))

    def _check_poses(self) -> None:
        positions, radius = self.robots.posed, self.robots.radius
        if not len(positions):
            return
        points = shapely.points(positions)

        def refuse(index: int, cause: str) -> InputError:
            x, y = positions[index]
            return InputError(f"poses: the robot at pose {index + 1} ({x:g}, {y:g}) {cause}")

        inside = ((positions > radius) & (positions < np.subtract(self.size, radius))).all(axis=1)
        if not inside.all():
            raise refuse(int(inside.argmin()), f"is not inside the arena, {self._extent()}")
        if hits := sorted(self.obstacles_near(points, radius).tolist()):
            raise refuse(hits[0][0], f"touches obstacle {hits[0][1] + 1}")
        tree = shapely.STRtree(points)
        # Poses are queried one at a time, since coincident poses would give too many pairs.
        for index, point in enumerate(points):
            if (other := tree.query(point, "dwithin", 2 * radius * (1 - 1e-9)).min()) < index:
                raise refuse(index, f"overlaps the one at pose {other + 1}")
        for index, mover in enumerate(self.movers, 1):
            gaps = np.hypot(*(positions - mover.path[0]).T) - mover.radius - radius
            if gaps.min() < 0:
                raise refuse(int(gaps.argmin()), f"touches mover {index}")

    def _check_goal(self, target: Target) -> None:
        if target.goal is None:
            return
        goal, point = "goal ({:g}, {:g})".format(*target.goal), shapely.Point(target.goal)
        if not self.edge.core.contains(point):
            raise InputError(f"{goal} is not inside the arena, {self._extent()}")
        if len(hits := self.obstacles_near(point, 0)):
            raise InputError(f"{goal} lies in obstacle {hits[:, 1].min() + 1}")

    def _check_mover(self, mover: Mover) -> None:
        self._check_inside(mover.path)
        if len(self.robots.poses) >= self.robots.count:  # The start area is not used.
            return
        start_area = shapely.MultiPoint(self.robots.start).envelope
        if (
            start_area.distance(shapely.Point(mover.path[0]))
            < mover.radius + 2 * self.robots.radius
        ):
            raise InputError("path begins on the robots' start area")

    def _check_inside(self, path: tuple[Point, ...]) -> None:
        width, height = self.size
        for index, (x, y) in enumerate(path, 1):
            if not (0 < x < width and 0 < y < height):
                raise InputError(
                    f"path: point {index} ({x:g}, {y:g}) is not inside the arena, {self._extent()}"
                )

    def _check_path(self, target: Target) -> None:
        self._check_inside(target.path)
        legs = list(zip(target.path, target.path[1:] or target.path, strict=False))
        shapes = [shapely.Point(a) if a == b else shapely.LineString([a, b]) for a, b in legs]
        if hits := sorted(self.obstacles_near(shapes, 0).tolist()):
            leg, obstacle = hits[0]
            (ax, ay), (bx, by) = legs[leg]
            raise InputError(
                f"path runs into obstacle {obstacle + 1} between ({ax:g}, {ay:g}) "
                f"and ({bx:g}, {by:g})"
            )
