"""Seeded arenas of several kinds. Each has one parameter, its tightness: a width or a gap.

A plan is drawn at the scale of the default task, and then scaled. A small floor has fewer doors,
bends or discs.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena, Target
from arenas.inputs import values
from arenas.inputs.errors import unknown
from arenas.inputs.values import Point
from arenas.obstacles import Disc, Obstacle, Polygon
from arenas.scale import USUAL, Scale
from arenas.shapes.generators import SHAPE_KINDS, ShapeKind

SMALLEST_FLOOR = (9.0, 6.0)
FLEE_SECONDS = 50
HERDERS, HERD_PACE, HERD_SECONDS = 8, 0.5, 150  # The pace is a fraction of the robots' top speed.


class FloorSize(NamedTuple):
    width: float
    height: float

    @property
    def hall(self) -> float:
        """The length of the open floor at each end."""
        return min(6.0, 0.3 * self.width)

    @property
    def between(self) -> shapely.Polygon:
        return shapely.box(self.hall, 0, self.width - self.hall, self.height)

    @property
    def middle(self) -> float:
        return self.height / 2

    @property
    def swing(self) -> float:
        """How far from the middle a path may wander."""
        return min(2.0, self.middle - 2)

    @property
    def start(self) -> tuple[Point, Point]:
        reach = min(3.5, self.middle - 0.5)
        return (0.5, self.middle - reach), (self.hall - 0.5, self.middle + reach)

    def spaced_xs(self, spacing: float, inset: float) -> np.ndarray:
        """Return x positions `spacing` apart, at least about `inset` from the hall at each end."""
        gaps = max(round((self.width - 2 * self.hall - 2 * inset) / spacing), 0)
        return self.width / 2 + spacing * (np.arange(gaps + 1) - gaps / 2)

    def path(self, turns: Iterable[Sequence[float]]) -> tuple[Point, ...]:
        """Return a path from the middle of one hall to the other's, through `turns`."""
        entry = self.hall / 2
        return _rounded([(entry, self.middle), *turns, (self.width - entry, self.middle)])


class FloorPlan(NamedTuple):
    path: tuple[Point, ...]  # If it has one point, the target flees from there.
    obstacles: Sequence[Obstacle]
    start: tuple[Point, Point]


def corridor(floor: FloorSize, width: float, rng: np.random.Generator) -> FloorPlan:
    """A corridor with bends of up to 110 degrees: five on the usual floor, and at least three."""
    spacing = min(2.5, 0.35 * (floor.width - 2 * floor.hall))
    xs = floor.spaced_xs(spacing, 0.8 * spacing if spacing == 2.5 else 0.4 * spacing)
    swings = rng.uniform(0.5, 1.75, len(xs) - 2) * rng.choice([-1, 1]) * (spacing / 2.5)
    swings[1::2] *= -1
    path = floor.path(zip(xs, floor.middle + np.array([0, *swings, 0]), strict=True))
    passage = shapely.LineString(path).buffer(width / 2, join_style="mitre")
    sides = shapely.get_parts(floor.between.difference(passage))
    return FloorPlan(path, [Polygon(_rounded(side.exterior.coords)) for side in sides], floor.start)


def doors(floor: FloorSize, width: float, rng: np.random.Generator) -> FloorPlan:
    """A row of walls, each with one door: four on the usual floor."""
    turns, walls = [], []
    for x in floor.spaced_xs(4, 1):
        y = floor.middle + rng.uniform(-floor.swing, floor.swing)
        turns += [(x - 1, y), (x + 1, y)]
        for low, high in ((0, y - width / 2), (y + width / 2, floor.height)):
            if high - low > 0.01:
                wall = shapely.box(x - 0.1, low, x + 0.1, high)
                walls.append(Polygon(_rounded(wall.exterior.coords)))
    return FloorPlan(floor.path(turns), walls, floor.start)


def clutter(floor: FloorSize, gap: float, rng: np.random.Generator) -> FloorPlan:
    """Discs that crowd a wandering path: the nearest stand `gap` from it, on both sides."""
    xs = floor.spaced_xs(4, 1)
    ys = floor.middle + rng.uniform(-floor.swing, floor.swing, len(xs))
    path = floor.path(zip(xs, ys, strict=True))
    return FloorPlan(path, crowd_path(path, gap, floor.between, rng), floor.start)


def crowd_path(
    path: tuple[Point, ...], gap: float, floor: shapely.Polygon, rng: np.random.Generator
) -> list[Disc]:
    """Up to 36 discs centred on `floor`: 14 at `gap` from the path, the rest within 2.5 m more."""
    line = shapely.LineString(path)
    discs: list[Disc] = []
    for _ in range(2000):
        radius = round(rng.uniform(0.25, 0.6), 3)
        extra = 0.003 if len(discs) < 14 else rng.uniform(0.1, 2.5)
        rim = line.buffer(gap + radius + extra, quad_segs=32).exterior
        spot = rim.interpolate(rng.random(), normalized=True)
        (center,) = _rounded(spot.coords)
        apart = all(math.dist(center, d.center) > radius + d.radius + 0.3 for d in discs)
        if apart and floor.contains(spot):
            discs.append(Disc(center, radius))
        if len(discs) == 36:
            break
    return discs


def open_floor(floor: FloorSize, gap: float, rng: np.random.Generator) -> FloorPlan:
    """A target that flees from the middle, among discs: ten on the usual floor. Their centres stand
    at least `gap` apart, and 4.5 m from the target."""
    x, y = middle = floor.width / 2, floor.middle
    discs: list[Disc] = []
    for _ in range(10_000):
        (center,) = _rounded([rng.uniform(2, np.subtract(floor, 2)).tolist()])
        apart = all(math.dist(center, disc.center) >= gap for disc in discs)
        if apart and math.dist(center, middle) >= 4.5:
            discs.append(Disc(center, round(rng.uniform(0.3, 0.7), 3)))
        if len(discs) >= min(round(floor.width * floor.height / 72), 100):
            break
    reach = min(3.0, y - 0.5)
    return FloorPlan((middle,), discs, ((x - reach, y - reach), (x + reach, y + reach)))


class ArenaKind(NamedTuple):
    draw: Callable[[FloorSize, float, np.random.Generator], FloorPlan]
    tightness: str  # The name of its tightness parameter.
    usual: float
    low: float
    high: float
    share_of_passage: float | None  # The tightness as a fraction of a scale's passage width.
    floor: FloorSize = FloorSize(26.0, 14.0)
    herding: bool = False  # Whether the robots must herd a target past the walls.


_WALLED = {
    "corridor": ArenaKind(corridor, "width", 1.8, 0.3, 4, 1),
    "doors": ArenaKind(doors, "width", 1.6, 0.3, 6, 1),
    "clutter": ArenaKind(clutter, "gap", 0.75, 0.15, 3, 0.5),
    "open": ArenaKind(open_floor, "gap", 3.0, 1.5, 5, None, FloorSize(30.0, 24.0)),
}
_HERDING = {
    f"herd_{name}": _WALLED[name]._replace(herding=True)
    for name in ("corridor", "doors", "clutter")
}
GENERATORS: dict[str, ArenaKind | ShapeKind] = {**_WALLED, **_HERDING, **SHAPE_KINDS}


def generate_arena(
    kind: str,
    tightness: float | None = None,
    seed: int = 0,
    *,
    speed: float | None = None,
    scale: Scale = USUAL,
) -> Arena:
    """Generate an arena. `tightness` and `speed` are not scaled; their defaults suit the scale."""
    if str(kind).lower() not in GENERATORS:
        raise unknown("kind of arena", kind, GENERATORS)
    chosen, zoom = GENERATORS[kind.lower()], scale.zoom
    if (
        tightness is None
        and scale.passage
        and isinstance(chosen, ArenaKind)
        and chosen.share_of_passage
    ):
        tightness = scale.passage * chosen.share_of_passage
    low, usual, high = (round(zoom * each, 6) for each in (chosen.low, chosen.usual, chosen.high))
    tightness = values.number(
        chosen.tightness, usual if tightness is None else tightness, low, high
    )
    if speed is not None:
        speed = values.number("speed", speed, 0.005, 1000)
    name = f"{kind.lower()}-{tightness:g}-{seed}"
    if isinstance(chosen, ShapeKind):
        with_speed = scale._replace(target_speed=speed or scale.target_speed)
        return chosen.build(name, tightness, values.seed(seed), with_speed)
    floor = FloorSize(*(side / zoom for side in scale.floor)) if scale.floor else chosen.floor
    plan = chosen.draw(floor, tightness / zoom, np.random.default_rng(values.seed(seed)))

    robots, task = scale.swarm(_scaled(plan.start, zoom)), scale.task
    target = Target(
        _scaled(plan.path, zoom),
        scale.target_speed,
        wall_margin=round(Target.wall_margin * zoom, 4),
    )
    time_scale = task.settle / USUAL.task.settle
    if chosen.herding:
        ends = (floor.hall * 7 / 12, floor.middle), (floor.width - floor.hall * 2 / 3, floor.middle)
        start, goal = _scaled(ends, zoom)
        target = replace(target, path=(start,), speed=HERD_PACE * scale.max_speed, goal=goal)
        robots = replace(robots, count=HERDERS)
        task = replace(task, duration=HERD_SECONDS * time_scale)
    elif len(plan.path) == 1:
        target = replace(target, flees=True)
        task = replace(task, duration=FLEE_SECONDS * time_scale)
    if speed is not None:
        target = replace(target, speed=speed)
    return Arena(
        name,
        _scaled([floor], zoom)[0],
        robots,
        (target,),
        tuple(_scaled_obstacle(each, zoom) for each in plan.obstacles),
        task,
    )


def _scaled_obstacle(obstacle: Obstacle, zoom: float) -> Obstacle:
    if isinstance(obstacle, Disc):
        return Disc(_scaled([obstacle.center], zoom)[0], round(obstacle.radius * zoom, 4))
    return Polygon(_scaled(obstacle.vertices, zoom))


def _scaled(points: Iterable[Sequence[float]], zoom: float) -> tuple[Point, ...]:
    return _rounded(((x * zoom, y * zoom) for x, y in points), 4)


def _rounded(points: Iterable[Sequence[float]], decimals: int = 3) -> tuple[Point, ...]:
    return tuple((round(float(x), decimals), round(float(y), decimals)) for x, y in points)
