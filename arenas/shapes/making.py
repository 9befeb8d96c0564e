"""An arena in which a swarm forms a given figure."""

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely.affinity import translate

from arenas.arena import MAX_TARGETS, Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.parts import MAX_ROBOTS, MAX_SHAPE_VERTICES, MAX_SIDE
from arenas.scale import Scale
from arenas.shapes.pieces import fitted, targets_for

SPACING = 5.5  # The spacing of the robots in radii, unless the width is given.
ROBOTS_PER_PIECE = 60
SPECK = 0.2  # Pieces and holes below this fraction of one robot's area are dropped.
MARGIN = 2.0  # The floor round the figure, in standoffs.


def arena_for(
    name: str,
    figure: shapely.Geometry,
    robots: int | None,
    width: float | None,
    fill: bool,
    scale: Scale,
) -> Arena:
    """Build an arena for a figure of any size. The robots start scattered over it."""
    if robots is None:
        areas = shapely.area(shapely.get_parts(figure))
        robots = min(ROBOTS_PER_PIECE * round(areas.sum() / areas.max()), 1000)
    robots = values.integer("robots", robots, 1, MAX_ROBOTS)
    figure, spacing = _tidied(fitted(figure, 1), robots), SPACING * scale.radius
    if width is None:
        across = math.sqrt(robots / figure.area) if fill else robots / figure.length
        width = round(spacing * across, 2)
    margin = MARGIN * scale.task.standoff
    figure = fitted(figure, values.number("width", width, 0.1, MAX_SIDE - 2 * margin))

    # Realistic robots find the figure by its anchor, so some of them must stand in sight of it.
    link = shapely.shortest_line(figure if fill else figure.boundary, shapely.Point(0, 0))
    offset, half = np.array(link.coords[0]), np.array(figure.bounds[2:])
    middle = (half + margin).round(2)
    anchor = tuple((middle + offset).round(3).tolist())
    targets = targets_for(translate(figure, *-offset), [anchor], scale.target_speed, fill)
    start = np.round([middle - half - margin / 2, middle + half + margin / 2], 3).tolist()
    # There is time for a robot to cross the whole figure.
    settle = round(scale.task.settle + 2 * width / scale.max_speed)
    task = replace(scale.task, settle=settle, duration=settle + scale.task.settle)
    return Arena(name, tuple((2 * middle).tolist()), scale.swarm(start, robots), targets, task=task)


def _tidied(figure: shapely.Geometry, robots: int) -> shapely.Geometry:
    """Drop pieces and holes too small for a robot, and simplify to the limit on vertices."""
    pieces = shapely.get_parts(figure)
    least = min(SPECK * figure.area / max(robots, ROBOTS_PER_PIECE), shapely.area(pieces).max())
    kept = [
        shapely.Polygon(
            each.exterior, [h for h in each.interiors if shapely.Polygon(h).area > least]
        )
        for each in pieces
        if each.area >= least
    ]
    if len(kept) > MAX_TARGETS:
        raise InputError(f"the shape has {len(kept):,} pieces; the limit is {MAX_TARGETS}")
    for tolerance in (0, 0.001, 0.002, 0.004, 0.008, 0.016):
        tidy = shapely.MultiPolygon(kept).simplify(tolerance)
        if shapely.get_num_coordinates(tidy) <= MAX_SHAPE_VERTICES:
            return tidy
    raise InputError(f"the shape is too ragged for {MAX_SHAPE_VERTICES:,} vertices; smooth it")
