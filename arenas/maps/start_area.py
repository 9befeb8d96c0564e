"""Where an imported arena's robots start: beside the target, on its side of the walls."""

import math

import numpy as np

from arenas.maps.floor import Floor, Node, regions
from arenas.maps.grid import TooTightError, warn
from arenas.scale import USUAL, Scale

REACH = 3.5  # On open floor, the start area extends this far from the target, in metres.
EASY_AREA, MIN_AREA = 0.15, 0.05  # These are square metres for each robot of the default size.
MIN_GUARDS = 4  # Fewer robots must leave a gap of more than 90 degrees.


def place_robots(floor: Floor, node: Node) -> tuple[int, np.ndarray]:
    """Return the number of robots and two corners of their start area.

    The area is an empty rectangle round the node if one is large enough, and otherwise a square
    that includes some walls.
    """
    standing = _start_nodes(floor, node)
    count = _count_for(standing.sum() * floor.spacing**2, floor.scale)
    wanted = min(count * EASY_AREA * _relative_area(floor.scale) / floor.spacing**2, standing.sum())

    box = _empty_box(floor.clearance > 0, node, math.ceil(REACH * floor.scale.zoom / floor.spacing))
    reach = 1
    while standing[box].sum() < wanted:
        reach = math.ceil(1.1 * reach)
        box = tuple(slice(max(at - reach, 0), at + reach + 1) for at in node)
    rows, columns = (
        np.array([span.start, min(span.stop, side) - 1])
        for span, side in zip(box, standing.shape, strict=True)
    )
    return count, floor.points(rows, columns)


def _start_nodes(floor: Floor, node: Node) -> np.ndarray:
    """The nodes where a robot could start, and from which it could reach a target at `node`."""
    radius, too_near = floor.scale.radius, floor.scale.task.min_distance
    region, distances = regions(floor.clearance > radius), floor.distances_from(node)
    own = region.flat[np.where(region > 0, distances, np.inf).argmin()]
    return (region == own) & (floor.clearance >= 2 * radius) & (distances > too_near)


def _relative_area(scale: Scale) -> float:
    return (scale.radius / USUAL.radius) ** 2


def _count_for(area: float, scale: Scale) -> int:
    count = min(scale.robots, int(area / (MIN_AREA * _relative_area(scale))))
    shortage = f"there are only {area:.1f} square metres of floor round the target"
    if count < min(MIN_GUARDS, scale.robots):
        raise TooTightError(f"too tight for a swarm: {shortage}")
    if count < scale.robots:
        warn(f"{shortage}, so the arena has {count} robots")
    return count


def _empty_box(free: np.ndarray, node: Node, reach: int) -> tuple[slice, ...]:
    """Push each side out in turn until it meets a wall."""
    bottom, left = top, right = node
    for _ in range(reach):
        bottom -= int(free[bottom - 1, left : right + 1].all())
        top += int(free[top + 1, left : right + 1].all())
        left -= int(free[bottom : top + 1, left - 1].all())
        right += int(free[bottom : top + 1, right + 1].all())
    return slice(bottom, top + 1), slice(left, right + 1)
