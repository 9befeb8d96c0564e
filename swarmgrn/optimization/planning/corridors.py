"""Free space as trapezoids between parallel lines, one line through each vertex of the walls.

A chain of trapezoids from start to goal is a corridor. It leaves an interval on each line, and
every path that crosses the lines within those intervals is free.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from arenas.inputs.errors import InputError
from evolve.compiled.compiling import kernel
from swarmgrn.drawing.shapes import rings_of

MAX_LINES = 2000


class Corridors(NamedTuple):
    """The graph of trapezoids that lead to the goal.

    The lines are at x = `lines`. A row of `openings` is the lower and upper end of an opening in a
    line, which leads into trapezoid `into[row]`. The openings out of trapezoid t are the rows
    `exits[t]:exits[t + 1]`.
    """

    lines: np.ndarray
    first: int
    exits: np.ndarray
    openings: np.ndarray
    into: np.ndarray

    def intervals(self, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The lower and upper ends of the corridor that keeps nearest to each row of heights."""
        lower, upper = np.empty((2, *heights.shape))
        _follow(self, np.ascontiguousarray(heights), lower, upper)
        return lower, upper


def find_corridors(
    floor: shapely.Geometry, start: np.ndarray, goal: np.ndarray
) -> Corridors | None:
    """Decompose the floor into corridors. Returns None if no path has x always increasing."""
    rings = rings_of(shapely.get_parts(floor))
    if not rings:
        return None
    edges = np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in rings])
    lines = np.unique(edges[:, 0].round(9))
    lines = lines[(lines > start[0] + 1e-9) & (lines < goal[0] - 1e-9)]
    if len(lines) > MAX_LINES:
        raise InputError(
            f"the encoding 'columns' would need {len(lines):,} variables here, and the limit is "
            f"{MAX_LINES:,}; use the encoding 'turns'"
        )
    lines = lines if len(lines) else np.array([(start[0] + goal[0]) / 2])
    sides = np.concatenate([start[:1], lines, goal[:1]])
    slabs = [_trapezoids(edges, left, right) for left, right in pairwise(sides)]
    numbers = np.cumsum([0, *map(len, slabs)])

    # Working back from the goal leaves no dead ends.
    useful, links = _holding(slabs[-1][:, 1], goal[1]), []
    for line in reversed(range(len(lines))):
        left, right = slabs[line][:, None, 1], slabs[line + 1][None, :, 0]
        low, high = np.maximum(left[..., 0], right[..., 0]), np.minimum(left[..., 1], right[..., 1])
        a, b = np.nonzero(passable := (high > low + 1e-9) & useful)
        links.append(
            np.column_stack([numbers[line] + a, numbers[line + 1] + b, low[a, b], high[a, b]])
        )
        useful = passable.any(axis=1)
    first = np.flatnonzero(useful & _holding(slabs[0][:, 0], start[1]))
    if not len(first):
        return None
    table = np.vstack(links[::-1])
    exits = table[:, 0].searchsorted(np.arange(numbers[-1] + 1))
    return Corridors(lines, int(first[0]), exits, table[:, 2:].copy(), table[:, 1].astype(int))


def _trapezoids(edges: np.ndarray, left: float, right: float) -> np.ndarray:
    """An array (trapezoid, left or right side, lower or upper end)."""
    middle = (left + right) / 2
    ax, ay, bx, by = edges[(edges[:, 0] < middle) != (edges[:, 2] < middle)].T
    heights = ay + (by - ay) * (np.array([[left], [right]]) - ax) / (bx - ax)
    return heights[:, heights.sum(axis=0).argsort()].reshape(2, -1, 2).transpose(1, 0, 2)


def _holding(intervals: np.ndarray, height: float) -> np.ndarray:
    return (intervals[:, 0] <= height) & (height <= intervals[:, 1])


@kernel
def _follow(
    corridors: Corridors, heights: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> None:
    openings = corridors.openings
    for row in range(len(heights)):
        trapezoid = corridors.first
        for line in range(heights.shape[1]):
            nearest, least, y = 0, np.inf, heights[row, line]
            for opening in range(corridors.exits[trapezoid], corridors.exits[trapezoid + 1]):
                gap = max(openings[opening, 0] - y, y - openings[opening, 1])
                if gap < least:
                    nearest, least = opening, gap
            lower[row, line], upper[row, line] = openings[nearest, 0], openings[nearest, 1]
            trapezoid = corridors.into[nearest]
