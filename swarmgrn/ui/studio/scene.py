"""An arena as it is being drawn: each part is valid, but they need not fit together yet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any, cast

import shapely

from arenas.arena import Arena
from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.lamps import Lamp
from arenas.obstacles import Disc, Obstacle, Polygon
from arenas.parts import Mover, Robots, Target, Task
from arenas.score import Term
from arenas.zones import Zone
from sim.missions.catalog import MISSIONS
from sim.missions.mission import Mission
from sim.missions.roam import Roaming
from swarmgrn.ui.studio import shaping

Part = Obstacle | Target | Mover | Robots | Zone | Lamp
UNTITLED = "untitled"
OPEN_ENDED_SECONDS = 60  # The default duration of a task that has no natural end.


@dataclass(frozen=True)
class PartRef:
    """Identifies a part by its list in the scene, such as `zones`, and its index there."""

    kind: str
    index: int = 0


@dataclass(frozen=True)
class Scene:
    name: str = UNTITLED
    size: Point = (20.0, 14.0)
    robots: Robots = field(default_factory=lambda: Robots(20, ((0, 0), (1, 1))))
    targets: tuple[Target, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    task: Task = field(default_factory=Task)
    movers: tuple[Mover, ...] = ()
    origin: tuple[float, ...] | None = None
    zones: tuple[Zone, ...] = ()
    lamps: tuple[Lamp, ...] = ()
    score: tuple[Term, ...] = ()
    has_start: bool = False
    """While this is false, `robots.start` has no meaning."""

    @classmethod
    def of(cls, arena: Arena) -> "Scene":
        return cls(**_arena_fields(arena), has_start=True)

    @property
    def mission(self) -> type[Mission]:
        """The mission that its targets imply."""
        named = (each for each in MISSIONS for t in self.targets[:1] if each.name == t.mission)
        return next(named, Roaming)

    @property
    def zone_names(self) -> list[str]:
        return list(dict.fromkeys(zone.name for zone in self.zones))

    def to_arena(self) -> Arena:
        if not self.has_start:
            raise InputError("the robots need a start area")
        return Arena(**_arena_fields(self))

    def refs(self) -> Iterator[PartRef]:
        """Yield every part, with those that are drawn on top first."""
        for kind in ("lamps", "targets", "movers", "obstacles"):
            yield from (PartRef(kind, index) for index in reversed(range(len(getattr(self, kind)))))
        if self.has_start:
            yield PartRef("robots")
        yield from (PartRef("zones", index) for index in reversed(range(len(self.zones))))

    def part(self, ref: PartRef) -> Part:
        return self.robots if ref.kind == "robots" else getattr(self, ref.kind)[ref.index]

    def put(self, ref: PartRef, part: Part | Term | None) -> "Scene":
        """Replace a part, add one at the end, or delete one with None."""
        if ref.kind == "robots":
            robots = part if isinstance(part, Robots) else self.robots
            return replace(self, robots=robots, has_start=part is not None)
        parts = getattr(self, ref.kind)
        changed = (*parts[: ref.index], *([part] if part else []), *parts[ref.index + 1 :])
        changes: dict[str, Any] = {ref.kind: changed}
        if ref.kind == "score" and not (self.score or self.targets) and self.task.duration is None:
            changes["task"] = replace(self.task, settle=0, duration=OPEN_ENDED_SECONDS)
        return replace(self, **changes)

    def next_ref(self, kind: str) -> PartRef:
        return PartRef(kind, 0 if kind == "robots" else len(getattr(self, kind)))

    def part_at(self, point: Point, reach: float) -> PartRef | None:
        """Find the part at a point. Zones and the start area overlap, so the smallest one wins."""
        spot = shapely.Point(point)
        refs = (ref for ref in self.refs() if ref.kind != "robots" or not self.robots.start_zone)
        hits = [ref for ref in refs if shape_of(self.part(ref)).dwithin(spot, reach)]
        if hits and hits[0].kind in ("robots", "zones"):
            return min(hits, key=lambda ref: shape_of(self.part(ref)).area)
        return next(iter(hits), None)


def _arena_fields(source: Arena | Scene) -> dict[str, Any]:
    return {each.name: getattr(source, each.name) for each in fields(Arena)}


def points_of(part: Part) -> tuple[Point, ...]:
    match part:
        case Zone():
            return points_of(part.region)
        case Polygon():
            return sum(part.holes, part.vertices)
        case Disc():
            return (part.center,)
        case Lamp():
            return (part.at,)
        case Robots():
            return part.start
        case Target() if part.goal:
            return (*part.path, part.goal)
        case Target() if part.shape:
            return sum(shaping.rings_on_floor(part), part.path)
    return part.path


def with_points(part: Part, change: Callable[[Point], Point]) -> Part:
    match part:
        case Zone():
            return replace(part, region=cast(Obstacle, with_points(part.region, change)))
        case Polygon():
            holes = tuple(tuple(map(change, hole)) for hole in part.holes)
            return Polygon(tuple(map(change, part.vertices)), holes)
        case Disc():
            return replace(part, center=change(part.center))
        case Lamp():
            return replace(part, at=change(part.at))
        case Robots():
            poses = tuple((*change((x, y)), *heading) for x, y, *heading in part.poses)
            return replace(part, start=tuple(map(change, part.start)), poses=poses)
        case Target() if part.goal:
            part = replace(part, goal=change(part.goal))
        case Target() if part.shape:
            rings = tuple(tuple(map(change, line)) for line in shaping.rings_on_floor(part))
            return shaping.placed(part, tuple(map(change, part.path)), rings)
    return replace(part, path=tuple(map(change, part.path)))


def rim_of(part: Part) -> Point | None:
    """Return the handle that sets the part's radius, if it has one."""
    part = part.region if isinstance(part, Zone) else part
    if not isinstance(part, Disc | Mover):
        return None
    x, y = points_of(part)[0]
    return x + part.radius, y


def line_through(points: tuple[Point, ...]) -> shapely.Geometry:
    return shapely.LineString(points) if len(set(points)) > 1 else shapely.Point(points[0])


def shape_of(part: Part) -> shapely.Geometry:
    match part:
        case Zone():
            return shape_of(part.region)
        case Polygon():
            return part.core
        case Disc():
            return part.core.buffer(part.radius)
        case Robots():
            return shapely.MultiPoint(part.start).envelope
        case Lamp():
            return shapely.Point(part.at)
        case Mover():
            return line_through(part.path) | shapely.Point(part.path[0]).buffer(part.radius)
        case Target() if part.shape:
            return line_through(part.path) | shaping.region_on_floor(part)
    return line_through(part.path)
