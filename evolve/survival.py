"""NSGA-II's survival and mating selection. They read scores only, so they serve any candidate."""

from dataclasses import dataclass

import numpy as np

from evolve.population import Population, Scores
from evolve.selection.dominance import crowding, ranks, thin
from evolve.selection.sorting import row_order


@dataclass(frozen=True)
class Survivors:
    population: Population
    rank: np.ndarray
    crowding: np.ndarray

    def tournament(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Return the variables of the winners of `count` binary crowded tournaments."""
        size = len(self.population)
        shuffles = [rng.permutation(size) for _ in range(-(-2 * count // size))]
        a, b = np.concatenate(shuffles)[: 2 * count].reshape(count, 2).T
        tied = self.rank[a] == self.rank[b]
        a_wins = np.where(tied, self.crowding[a] >= self.crowding[b], self.rank[a] < self.rank[b])
        return self.population.variables[np.where(a_wins, a, b)]


def survive(candidates: Population, size: int, judged: Scores | None = None) -> Survivors:
    """NSGA-II's survival: whole fronts while they fit, then the least crowded of the next.

    Args:
        candidates: Parents and children together.
        size: How many survive.
        judged: Stands in for the candidates' scores, where a constraint rule has adjusted them.

    Returns:
        The survivors' `population`, `rank` and `crowding`, and `tournament(count, rng)` to choose
        parents.
    """
    scores = judged or candidates
    rank = ranks(scores)
    distance = crowding(scores.objectives, rank)
    kept = best_first(rank, distance)[:size]
    return Survivors(candidates[kept], rank[kept], distance[kept])


def best_first(rank: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """The rows in the order of the crowded comparison."""
    return row_order(np.column_stack([rank, -distance]))


def pruned_rows(scores: Population | Scores, size: int) -> np.ndarray:
    """The survivors when the last front is cut one row at a time (Kukkonen and Deb 2006)."""
    rank = ranks(scores)
    cut = np.sort(rank)[size - 1]
    safe, last = np.flatnonzero(rank < cut), np.flatnonzero(rank == cut)
    if scores.violation[last[0]] < np.inf:
        last = last[thin(scores.objectives[last], size - len(safe))]
    return np.concatenate([safe, last])[:size]
