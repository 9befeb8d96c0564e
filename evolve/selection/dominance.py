"""Ranking candidates (Deb, Pratap, Agarwal and Meyarivan 2002, sections III and VI).

Constraints enter by constrained domination: the smaller violation wins, and between feasible
candidates the objectives decide.
"""

import moocore
import numpy as np
from numpy.typing import ArrayLike

from evolve.population import Population, Scores
from evolve.selection.sorting import (
    crowding_after_thinning,
    crowding_distances,
    front_numbers,
    row_order,
)


def ranks(scores: Population | Scores, groups: ArrayLike = 0) -> np.ndarray:
    """The front that each candidate is in, counted from 0. Groups are ranked one after another."""
    keys = np.empty((len(scores.violation), 2 + scores.objectives.shape[1]))
    keys[:, 0], keys[:, 1], keys[:, 2:] = groups, scores.violation, scores.objectives
    return front_numbers(keys, row_order(keys))


def crowding(objectives: np.ndarray, rank: np.ndarray | None = None) -> np.ndarray:
    """The crowding distances within each front. A zero or infinite range adds nothing."""
    rank = np.zeros(len(objectives), dtype=np.int64) if rank is None else rank
    return crowding_distances(np.ascontiguousarray(objectives, dtype=float), rank)


def non_dominated(objectives: np.ndarray) -> np.ndarray:
    """The rows that no other dominates, one for each distinct score, sorted by objective."""
    if objectives.shape[1] == 1 or not np.isfinite(objectives[0, 0]):
        return objectives[:, 0].argmin(axis=0, keepdims=True)
    rows = np.flatnonzero(moocore.is_nondominated(objectives))
    return rows[row_order(objectives[rows])]


def front_rows(scores: Population | Scores) -> np.ndarray:
    """The non-dominated rows among those of least violation."""
    rows = np.flatnonzero(scores.violation == scores.violation.min())
    return rows[non_dominated(scores.objectives[rows])]


def first_front(population: Population) -> Population:
    """The best candidates, one for each distinct score, in the order of their objectives."""
    return population[front_rows(population)]


def thin(objectives: np.ndarray, size: int) -> np.ndarray:
    """Remove the most crowded point of a front until `size` remain, and return their indices."""
    if len(objectives) <= size:
        return np.arange(len(objectives))
    orders = np.ascontiguousarray(objectives.T).argsort(axis=1, kind="stable")
    return np.flatnonzero(crowding_after_thinning(rescaled(objectives), orders, size) < np.inf)


def rescaled(values: np.ndarray) -> np.ndarray:
    """Rescale each column of finite values to [0, 1]."""
    halves = np.ascontiguousarray(values.T) / 2  # Halving keeps every range finite.
    halves -= halves.min(axis=-1, keepdims=True)
    span = halves.max(axis=-1, keepdims=True)
    return np.ascontiguousarray((halves / np.where(span > 0, span, 1)).T)


def covers(a: Population | Scores, b: Population | Scores) -> np.ndarray:
    """[i, j] is whether a[i] dominates or equals b[j]. Equal violations go to the objectives."""
    result = a.violation[:, None] == b.violation
    for mine, theirs in zip(a.objectives.T, b.objectives.T, strict=True):
        result &= mine[:, None] <= theirs
    return result | (a.violation[:, None] < b.violation)


def no_worse(challengers: Population, holders: Population) -> np.ndarray:
    """Row by row, whether the challenger is at least as good on violation, then first objective."""
    tied = challengers.violation == holders.violation
    fitter = challengers.objectives[:, 0] <= holders.objectives[:, 0]
    return np.where(tied, fitter, challengers.violation < holders.violation)
