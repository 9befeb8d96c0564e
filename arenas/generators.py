"""Seeded arenas of several kinds, each with one number for its tightness."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from arenas.arena import Arena, Robots, Target, Task
from arenas.inputs import values
from arenas.inputs.errors import unknown
from arenas.inputs.values import Point
from arenas.obstacles import Disc, Polygon

WIDTH, HEIGHT = 26.0, 14.0
HALL = 6.0  # the open floor at each end
MIDDLE = HEIGHT / 2
ENTRY, EXIT = (HALL / 2, MIDDLE), (WIDTH - HALL / 2, MIDDLE)
SPEED = 0.3
HERD_START, HERD_GOAL, HERD_SPEED = (3.5, MIDDLE), (22.0, MIDDLE), 0.5


def corridor(width: float = 1.8, seed: int = 0) -> Arena:
    """A corridor `width` metres wide, with five bends of up to 110 degrees."""
    width = values.number("width", width, 0.3, 4)
    rng = np.random.default_rng(values.seed(seed))
    xs = np.linspace(HALL + 2, WIDTH - HALL - 2, 5)
    swings = rng.uniform(0.5, 1.75, 3) * rng.choice([-1, 1]) * np.array([1, -1, 1])
    bends = zip(xs, MIDDLE + np.array([0, *swings, 0]), strict=True)
    path = _rounded([ENTRY, *bends, EXIT])
    passage = shapely.LineString(path).buffer(width / 2, join_style="mitre")
    sides = shapely.box(HALL, 0, WIDTH - HALL, HEIGHT).difference(passage)
    walls = [Polygon(_rounded(side.exterior.coords)) for side in sides.geoms]
    return _arena(f"corridor-{width:g}-{seed}", path, walls)


def doors(width: float = 1.6, seed: int = 0) -> Arena:
    """A row of four walls, each with one door `width` metres wide."""
    width = values.number("width", width, 0.3, 6)
    rng = np.random.default_rng(values.seed(seed))
    path = [ENTRY]
    walls = []
    for x in np.linspace(HALL + 1, WIDTH - HALL - 1, 4):
        y = MIDDLE + rng.uniform(-2, 2)
        path += [(x - 1, y), (x + 1, y)]
        for low, high in ((0, y - width / 2), (y + width / 2, HEIGHT)):
            walls.append(
                Polygon(_rounded(shapely.box(x - 0.1, low, x + 0.1, high).exterior.coords))
            )
    return _arena(f"doors-{width:g}-{seed}", _rounded([*path, EXIT]), walls)


def clutter(gap: float = 0.75, seed: int = 0) -> Arena:
    """Discs that crowd a wandering path: the nearest stand `gap` metres from it, on both sides."""
    gap = values.number("gap", gap, 0.15, 3)
    rng = np.random.default_rng(values.seed(seed))
    turns = zip(np.linspace(HALL + 1, WIDTH - HALL - 1, 4), rng.uniform(-2, 2, 4), strict=True)
    path = _rounded([ENTRY, *((x, MIDDLE + offset) for x, offset in turns), EXIT])
    floor = shapely.box(HALL, 0, WIDTH - HALL, HEIGHT)
    return _arena(f"clutter-{gap:g}-{seed}", path, crowd_path(path, gap, floor, rng))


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


def open_floor(gap: float = 3.0, seed: int = 0) -> Arena:
    """A target that flees from the middle of 30 by 24 m, among ten discs. Their centres stand at
    least `gap` metres apart, and 4.5 m from the target."""
    gap = values.number("gap", gap, 1.5, 5)
    rng = np.random.default_rng(values.seed(seed))
    size, middle = (30.0, 24.0), (15.0, 12.0)
    discs: list[Disc] = []
    while len(discs) < 10:
        (center,) = _rounded([rng.uniform(2, np.subtract(size, 2)).tolist()])
        apart = all(math.dist(center, disc.center) >= gap for disc in discs)
        if apart and math.dist(center, middle) >= 4.5:
            discs.append(Disc(center, round(rng.uniform(0.3, 0.7), 3)))
    robots, target = Robots(20, ((12, 9), (18, 15))), Target((middle,), SPEED, flees=True)
    return Arena(f"open-{gap:g}-{seed}", size, robots, (target,), tuple(discs), Task(duration=50))


def for_herding(generator: Callable[..., Arena]) -> Callable[..., Arena]:
    """The same walls, through which eight robots have 150 s to herd a target."""

    def generate(*tightness: float, **seed: int) -> Arena:
        arena = generator(*tightness, **seed)
        return replace(
            arena,
            name=f"herd_{arena.name}",
            robots=replace(arena.robots, count=8),
            targets=(Target((HERD_START,), HERD_SPEED, goal=HERD_GOAL),),
            task=Task(duration=150),
        )

    return generate


GENERATORS: dict[str, Callable[..., Arena]] = {
    "corridor": corridor,
    "doors": doors,
    "clutter": clutter,
    "open": open_floor,
    "herd_corridor": for_herding(corridor),
    "herd_doors": for_herding(doors),
    "herd_clutter": for_herding(clutter),
}


def generate_arena(
    kind: str, tightness: float | None = None, seed: int = 0, *, speed: float | None = None
) -> Arena:
    """A random arena, which its seed decides.

    Args:
        kind: `corridor`, `doors`, `clutter`, or `open` for a target that flees among ten discs.
            `herd_corridor`, `herd_doors` and `herd_clutter` have a target to herd instead.
        tightness: In metres: the corridor's width (1.8 by default), the doors' width (1.6), the
            gap between the path and the clutter (0.75), or the least between open discs (3).
        seed: Decides the walls and the path.
        speed: The target's, in metres a second. By default 0.3, or 0.5 in herding.
    """
    if str(kind).lower() not in GENERATORS:
        raise unknown("kind of arena", kind, GENERATORS)
    generator = GENERATORS[kind.lower()]
    arena = generator(seed=seed) if tightness is None else generator(tightness, seed=seed)
    if speed is None:
        return arena
    speed = values.number("speed", speed, 0.005, 1000)
    return replace(arena, targets=tuple(replace(target, speed=speed) for target in arena.targets))


def _arena(name: str, path: tuple[Point, ...], obstacles: list[Polygon] | list[Disc]) -> Arena:
    robots = Robots(20, ((0.5, MIDDLE - 3.5), (HALL - 0.5, MIDDLE + 3.5)))
    return Arena(name, (WIDTH, HEIGHT), robots, (Target(path, SPEED),), tuple(obstacles))


def _rounded(points: Iterable[Sequence[float]]) -> tuple[Point, ...]:
    return tuple((round(float(x), 3), round(float(y), 3)) for x, y in points)
