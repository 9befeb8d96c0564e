"""Computing reference fronts and spreading directions evenly."""

import itertools
import math
from collections.abc import Callable

import moocore
import numpy as np
from scipy.spatial import KDTree

from evolve.problem import BoundedProblem

DENSE = 200_001
JUMP = 0.005  # A step longer than this fraction of the front's extent starts a new piece.


def curve(shape: Callable[[np.ndarray], tuple], low: float = 0, high: float = 1) -> Callable:
    """Make a problem's `front` function from a parametric curve of two objectives."""
    # The samples are denser towards the ends, where a square root is steep.
    return lambda points: evenly(
        np.column_stack(shape(low + (high - low) * np.sin(np.linspace(0, np.pi / 2, DENSE)) ** 2)),
        points,
    )


def evenly(dense: np.ndarray, points: int) -> np.ndarray:
    """About `points` of the non-dominated rows, at even steps along each piece and at its ends."""
    dense = moocore.filter_dominated(dense)
    dense = dense[dense[:, 0].argsort()]
    steps = np.diff(dense, axis=0)
    jumps = np.linalg.norm(steps / np.ptp(dense, axis=0), axis=1) > JUMP
    along = np.append(0, np.where(jumps, 0, np.linalg.norm(steps, axis=1)).cumsum())
    chosen = []
    for piece in np.split(np.arange(len(dense)), np.flatnonzero(jumps) + 1):
        start, end = along[piece[[0, -1]]]
        marks = np.linspace(start, end, max(round(points * (end - start) / along[-1]), 1))
        chosen.append(np.rint(np.interp(marks, along[piece], piece)).astype(int))
    return dense[np.unique(np.concatenate(chosen))]


def by_sampling(problem: BoundedProblem, points: int) -> np.ndarray:
    """Approximate the front of a small problem by sampling ever closer to the best points."""
    rng, box = np.random.default_rng(0), problem.bounds
    best, candidates = np.empty((0, problem.dimension)), box.sample(DENSE, rng)
    for reach in np.geomspace(0.05, 1e-5, 40):
        pool = np.concatenate([best, candidates])
        scores = problem.evaluate(pool)
        pool, front = pool[scores.violation == 0], scores.objectives[scores.violation == 0]
        kept = np.flatnonzero(moocore.is_nondominated(front))
        kept = kept[front[kept, 0].argsort()]
        best, front = pool[kept], front[kept]
        # Parents come evenly from along the front, and often from its two ends.
        along = np.linalg.norm(np.diff(front, axis=0) / np.ptp(front, axis=0), axis=1)
        along = np.append(0, along.clip(max=JUMP).cumsum())
        parents = best[along.searchsorted(rng.uniform(-0.1, 1.1, 15_000).clip(0, 1) * along[-1])]
        moves = rng.normal(0, reach, parents.shape) * (rng.random(parents.shape) < 0.7)
        candidates = box.clip(parents + moves * box.span)
    return evenly(front, points)


def lattice(most: int, objectives: int) -> np.ndarray:
    """The finest simplex lattice (Das and Dennis 1998) of at most `most` rows, or the corners."""
    if objectives == 1:
        return np.ones((1, 1))
    steps = 1
    while math.comb(steps + objectives, objectives - 1) <= most:
        steps += 1
    bars = np.array(list(itertools.combinations(range(steps + objectives - 1), objectives - 1)))
    return (np.diff(bars, axis=1, prepend=-1, append=steps + objectives - 1) - 1) / steps


def weights(count: int, objectives: int) -> np.ndarray:
    """Exactly `count` rows that sum to 1: a lattice, and then points in its widest holes."""
    if objectives == 1:
        return np.ones((count, 1))
    chosen = list(lattice(count, objectives)[:count])
    if len(chosen) < count:
        spare = np.random.default_rng(0).dirichlet(np.ones(objectives), 10 * count)
        gaps = KDTree(chosen).query(spare)[0]
        while len(chosen) < count:
            chosen.append(spare[gaps.argmax()])
            gaps = np.minimum(gaps, np.linalg.norm(spare - chosen[-1], axis=1))
    return np.array(chosen)


def sphere(points: int, objectives: int) -> np.ndarray:
    """Unit vectors spread over the positive orthant."""
    directions = lattice(points, objectives)
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def grid(points: int, axes: int) -> np.ndarray:
    """About `points` rows that fill the unit cube."""
    side = int(points ** (1 / axes) + 1e-9)
    if side < 4:
        return np.random.default_rng(0).random((points, axes))
    return np.indices([side] * axes).reshape(axes, -1).T / (side - 1)


def some_of(dense: np.ndarray, points: int) -> np.ndarray:
    """At most `points` of the non-dominated rows, for any number of objectives."""
    dense = moocore.filter_dominated(dense)
    return dense[np.sort(np.random.default_rng(0).permutation(len(dense))[:points])]
