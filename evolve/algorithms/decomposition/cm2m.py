"""CM2M and CM2M2, reconstructed. The PPS-M2M thesis names these rivals and does not describe them.

They follow the ideas of Peng, Liu and Gu: directed weights (2017), and boundary search with an
archive (2016).
"""

from functools import reduce

import numpy as np

from evolve.algorithms.decomposition.regions import RegionalEvolution
from evolve.algorithms.decomposition.subproblems import TCHEBYCHEFF, factors
from evolve.compiled.compiling import kernel
from evolve.evolution import MAX_PAIRED
from evolve.population import Population, Scores
from evolve.selection.dominance import rescaled

RECONSTRUCTED = "a reconstruction, since the method is named but not described in the source"
INFEASIBLE_SHARE = 0.3


class CM2M(RegionalEvolution):
    """CM2M: most weight vectors select the best candidate by constrained domination.

    The rest select infeasible candidates: early in the run by their objectives, and late in the run
    by their distance from the feasible boundary.
    """

    note = RECONSTRUCTED
    max_population = MAX_PAIRED

    def _begin(self) -> None:
        width, directed = self.members.objectives.shape[1], round(INFEASIBLE_SHARE * self.size)
        self.plain = factors(TCHEBYCHEFF, self.size - directed, width)
        self.directed = factors(TCHEBYCHEFF, directed, width)
        super()._begin()

    def _regroup(self, pool: Population, newcomers: Population) -> None:
        offsets, taken = self._offsets(pool), np.zeros(len(pool), dtype=bool)
        _claim(pool.violation, self._values(self.plain, offsets), taken)
        infeasible = ~taken & (pool.violation > 0) & (pool.violation < np.inf)
        rows = np.flatnonzero(infeasible if infeasible.any() else ~taken)
        spent = min(self.evaluations / self.budget, 1)
        costs = np.zeros((len(self.directed), len(pool)))
        values = rescaled(self._values(self.directed, offsets[rows]).T).T
        nearness = rescaled(np.where(infeasible, pool.violation, 0)[rows])
        costs[:, rows] = (1 - spent) * values + spent * nearness
        _claim(np.where(infeasible, -1.0, pool.violation), costs, taken)
        members = pool[np.flatnonzero(taken)]
        regions = self._locate(members)
        self.members = members[regions.argsort(kind="stable")]
        self.member_regions = np.sort(regions)

    def _values(self, weights: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """Tchebycheff values as (weight, candidate), with the weights in random order."""
        weights = self.rng.permutation(weights)
        return reduce(np.maximum, map(np.outer, weights.T, offsets.T))


@kernel
def _claim(first: np.ndarray, costs: np.ndarray, taken: np.ndarray) -> None:
    """For each row of `costs`, mark as taken the free candidate with the lowest (`first`, cost)."""
    for weight in range(len(costs)):
        best = -1
        for row in range(len(taken)):
            if not taken[row] and (
                best < 0 or (first[row], costs[weight, row]) < (first[best], costs[weight, best])
            ):
                best = row
        taken[best] = True


class CM2M2(RegionalEvolution):
    """CM2M2: each region keeps its best by constrained domination, and archives infeasible ones.

    Half of the time a feasible member steps towards an archived candidate, and so towards the
    boundary.
    """

    note = RECONSTRUCTED
    infeasible_archive: Population | None = None

    def _regroup(self, pool: Population, newcomers: Population) -> None:
        self._fill_regions(pool, pool)
        known = self.infeasible_archive + newcomers if self.infeasible_archive else newcomers
        known = known[np.flatnonzero((known.violation > 0) & (known.violation < np.inf))]
        if known:
            scores = Scores(np.column_stack([known.objectives, known.violation]))
            rows = self._best_by_region(self._locate(known), scores)
            self.infeasible_archive = known[rows[rows >= 0]]
            self.archive_regions = self.member_regions[rows >= 0]

    def _mates(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        vectors, a, b = super()._mates()
        if not self.infeasible_archive:
            return vectors, a, b
        starts, counts = self._spans(self.archive_regions, self.member_regions)
        feasible = self.members.violation == 0
        uses_archive = feasible & (counts > 0) & (self.rng.random(self.size) < 0.5)
        stored = self.size + starts + (self.rng.random(self.size) * counts).astype(np.int64)
        vectors = np.concatenate([vectors, self.infeasible_archive.variables])
        return vectors, np.where(uses_archive, stored, a), b


ALGORITHMS = {"cm2m": CM2M, "cm2m2": CM2M2}
