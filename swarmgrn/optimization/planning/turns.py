"""The encoding that can double back: a taut route, with each of its turns widened.

A turn's circle grows by one variable, and by another leans into the corner, which lets the path
swing out before the corner and still pass close by it. A turn that then meets a wall is shrunk.
"""

import math
from typing import NamedTuple

import numpy as np

from arenas.parts import MAX_PATH_POINTS
from evolve.compiled.compiling import helper, kernel
from evolve.function_problem import FunctionProblem
from evolve.population import Scores
from evolve.problem import Box
from swarmgrn.optimization.planning.circles import BULGE, arc_pieces, on_arc, tangent
from swarmgrn.optimization.planning.routes import Route
from swarmgrn.optimization.planning.space import FreeSpace, is_clear

MIN_RADIUS = 0.1  # A sharper turn is scored as this, in metres, so that a corner is finite.
WIDE_RADIUS = 0.5  # A turn wider than this, in metres, gets no more vertices a radian.
SHRINKING = (0.7, 0.6, 0.5, 0.5, 0.25, 0.0, 0.0, 0.0)  # A blocked turn's growth falls by these.
SPREAD = 2.0  # A turn's growth is between 1 / SPREAD and SPREAD times the common growth.


class PathScratch(NamedTuple):
    """The workspace for laying out one path.

    `circles` has the columns of `Route.turns`, and `chain` lists those that the path touches. A row
    of `points` is x, y and its circle. `faults` marks the turns that must shrink.
    """

    circles: np.ndarray
    chain: np.ndarray
    points: np.ndarray
    faults: np.ndarray


class TurnPaths:
    """Paths encoded as widened turns of one route.

    The variables, from 0 to 1, are the common growth, the common lean, and then both for each turn.
    `taut` is the result of `lay` for the unwidened route.
    """

    def __init__(self, route: Route, space: FreeSpace) -> None:
        self.turns, self.space = route.turns, space
        count = len(self.turns)
        # A gentle turn can grow further for the same extra length.
        self.reach = 2 * route.length / count / self.turns[1:-1, 4].clip(min=0.3)
        self.work = PathScratch(
            self.turns.copy(), np.empty(count, int), np.empty((0, 3)), np.empty(count, bool)
        )

        # Use few enough vertices for a target's path, unless a tight gap needs a finer polygon.
        step = self.turns[:, 4].sum() / max(0.8 * MAX_PATH_POINTS - count, count)
        coarsest = 1 / max(step**2 * WIDE_RADIUS / (8 * BULGE), 1)
        for fineness in (coarsest, 1.0, 16.0, 256.0, 4096.0):
            self.fineness = fineness
            self.taut = self.lay(np.zeros(2 * count - 2))
            if not self.taut[2]:
                break

    def problem(self) -> FunctionProblem:
        bounds = Box.cube(0, 1, 2 * len(self.turns) - 2)
        return FunctionProblem(function=self._scores, bounds=bounds, vectorized=True, name="paths")

    def lay(self, variables: np.ndarray) -> tuple[np.ndarray, float, int]:
        """The path's points, its bending, and how many turns still meet a wall."""
        sizes, leans = 2 * variables[2:].reshape(2, -1) - 1
        growth, lean = np.zeros((2, len(self.turns)))
        growth[1:-1] = variables[0] ** 3 * self.reach * SPREAD**sizes
        lean[1:-1] = (1.5 * variables[1] + leans / 2).clip(0, 1)
        while (count := _fit(self.space, self.turns, growth, lean, self.fineness, self.work)) < 0:
            self.work = self.work._replace(points=np.empty((2 * len(self.work.points) + 1024, 3)))
        points = self.work.points[:count]
        radii, angles = self.work.circles[np.unique(points[:, 2]).astype(int), 2::2].T
        bending = (angles / abs(radii).clip(min=MIN_RADIUS)).sum()
        return points[:, :2].copy(), float(bending), int(self.work.faults.sum())

    def _scores(self, rows: np.ndarray) -> Scores:
        paths, bendings, faults = zip(*map(self.lay, rows), strict=True)
        return Scores(np.column_stack([list(map(path_length, paths)), bendings]), faults)


def path_length(points: np.ndarray) -> float:
    return float(np.hypot(*(points[1:] - points[:-1]).T).sum())


@kernel
def _fit(
    space: FreeSpace,
    turns: np.ndarray,
    growth: np.ndarray,
    lean: np.ndarray,
    fineness: float,
    work: PathScratch,
) -> int:
    """Shrink the turns until the path is free. Gives its number of points; -1 if they overflow."""
    points, count = work.points, 0
    for factor in SHRINKING:
        _grow(turns, growth, lean, work)
        count = _trace(turns, _wrap(turns, work), fineness, work)
        for k in range(count - 1):
            if not is_clear(space, points[k, 0], points[k, 1], points[k + 1, 0], points[k + 1, 1]):
                _mark_faults(work, int(points[k, 2]), int(points[k + 1, 2]))
        settled = True
        for turn in range(len(turns)):
            if work.faults[turn]:
                growth[turn], settled = factor * growth[turn], False
        if settled or count < 0:
            break
    return count


@helper
def _grow(turns: np.ndarray, growth: np.ndarray, lean: np.ndarray, work: PathScratch) -> None:
    """Grow each circle so that it contains the original one, and so still clears its corner."""
    for k in range(len(turns)):
        more = math.copysign(growth[k], turns[k, 2])
        apex = turns[k, 3] + math.copysign(turns[k, 4] / 2, turns[k, 2])
        x, y = on_arc(turns[k, 0], turns[k, 1], -lean[k] * more, apex)
        work.circles[k, 0], work.circles[k, 1], work.circles[k, 2] = x, y, turns[k, 2] + more
        work.faults[k] = False


@helper
def _wrap(turns: np.ndarray, work: PathScratch) -> int:
    """Pull the path taut round the circles. Fills `chain` with those touched; returns the count."""
    circles, chain = work.circles, work.chain
    top, b, chain[0] = 0, 1, 0
    while b < len(turns):
        a = chain[top]
        ra, rb = circles[a, 2], circles[b, 2]
        ux, uy = tangent(circles[b, 0] - circles[a, 0], circles[b, 1] - circles[a, 1], ra, rb)
        if math.isnan(ux):
            if ra * rb > 0:  # One circle lies within the other, and is skipped.
                top, b = (top, b + 1) if abs(rb) < abs(ra) else (top - 1, b)
                continue
            _mark_faults(work, a, b)
            ux, uy = math.cos(turns[b, 3]), math.sin(turns[b, 3])
        heading = math.atan2(uy, ux)
        angle = math.copysign(1, ra) * (heading - circles[a, 3]) % math.tau if top else 0.0
        if angle > turns[a, 4] + math.pi:  # The path would have to turn the wrong way.
            top -= 1
            continue
        circles[a, 4], circles[b, 3], chain[top + 1] = angle, heading, b
        top, b = top + 1, b + 1
    return top + 1


@helper
def _trace(turns: np.ndarray, touched: int, fineness: float, work: PathScratch) -> int:
    """Fill `points` with the corners of a polygon round each arc of the chain."""
    circles, points, count = work.circles, work.points, 0
    for link in range(touched):
        k = work.chain[link]
        radius, angle = circles[k, 2], circles[k, 4]
        pieces = arc_pieces(angle, fineness * min(abs(radius), max(abs(turns[k, 2]), WIDE_RADIUS)))
        if count + pieces > len(points):
            return -1
        step = math.copysign(angle / pieces, radius)
        reach = radius / math.cos(step / 2)
        for piece in range(pieces):
            x, y = on_arc(circles[k, 0], circles[k, 1], reach, circles[k, 3] + step * (piece + 0.5))
            points[count, 0], points[count, 1], points[count, 2] = x, y, k
            count += 1
    return count


@helper
def _mark_faults(work: PathScratch, first: int, last: int) -> None:
    for turn in range(first, last + 1):
        work.faults[turn] = True
