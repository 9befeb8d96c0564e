"""Tangents and arcs. A radius is positive where the path turns left, and negative for right."""

import math

from evolve.compiled.compiling import helper

BULGE = 0.001  # How far, in metres, the segments that approximate an arc may lie outside it.


@helper
def tangent(dx: float, dy: float, radius: float, next_radius: float) -> tuple[float, float]:
    """Return the direction of the common tangent to a circle at offset (dx, dy), or NaN."""
    square, sideways = dx * dx + dy * dy, next_radius - radius
    along = math.sqrt(square - sideways * sideways)
    return (along * dx + sideways * dy) / square, (along * dy - sideways * dx) / square


@helper
def arc_pieces(angle: float, radius: float) -> int:
    """Return the number of vertices needed to approximate an arc."""
    return max(math.ceil(angle / min(math.sqrt(8 * BULGE / radius), math.pi / 2)), 1)


@helper
def on_arc(x: float, y: float, radius: float, heading: float) -> tuple[float, float]:
    """Where a path round the centre (x, y) has that heading."""
    return x + radius * math.sin(heading), y - radius * math.cos(heading)
