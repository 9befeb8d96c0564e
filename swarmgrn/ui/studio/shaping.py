"""Editing the shapes that a swarm must form. A shape stays where it is when its anchor moves."""

from collections.abc import Callable
from dataclasses import replace

import shapely

from arenas.inputs.values import Point
from arenas.obstacles import Polygon, Ring, ring
from arenas.parts import Target


def rings_on_floor(target: Target) -> tuple[Ring, ...]:
    """Return the shape and then its holes, in the arena's coordinates."""
    x, y = target.path[0]
    lines = (target.shape, *target.holes) if target.shape else ()
    return tuple(_each(line, lambda p: (round(p[0] + x, 6), round(p[1] + y, 6))) for line in lines)


def region_on_floor(target: Target) -> shapely.Geometry:
    shape, *holes = rings_on_floor(target)
    return shapely.Polygon(shape, holes)


def placed(target: Target, path: tuple[Point, ...], rings: tuple[Ring, ...]) -> Target:
    """Return the target on this path, with a shape and holes given in the arena's coordinates."""
    # Check it first, so that an error gives arena coordinates.
    Polygon(ring("shape", rings[0]), rings[1:])
    x, y = path[0]
    shape, *holes = (_each(r, lambda p: (round(p[0] - x, 6), round(p[1] - y, 6))) for r in rings)
    return replace(target, path=path, shape=shape, holes=tuple(holes))


def with_shape(targets: tuple[Target, ...], points: Ring, speed: float) -> tuple[Target, ...]:
    """Add a drawn outline to the targets.

    An outline inside a shape becomes a hole. Any other joins the existing shapes, or else goes to a
    target that has only a path, or else gets its own anchor.
    """
    drawn = shapely.Polygon(ring("shape", points))
    for index, target in enumerate(targets):
        if target.shape and region_on_floor(target).contains_properly(drawn):
            holed = placed(target, target.path, (*rings_on_floor(target), points))
            return (*targets[:index], holed, *targets[index + 1 :])
    for index, target in enumerate(targets):
        if not (target.shape or target.goal or target.flees):
            return (*targets[:index], placed(target, target.path, (points,)), *targets[index + 1 :])
    x, y = drawn.centroid.coords[0]
    alone = Target(((round(x, 2), round(y, 2)),), speed)
    like = next((target for target in targets if target.shape), alone)
    return (*targets, placed(like, like.path, (points,)))


def with_path(targets: tuple[Target, ...], path: tuple[Point, ...]) -> tuple[Target, ...]:
    """Make every shape travel along the path."""
    return tuple(placed(t, path, rings_on_floor(t)) if t.shape else t for t in targets)


def _each(line: Ring, change: Callable[[Point], Point]) -> Ring:
    return tuple(map(change, line))
