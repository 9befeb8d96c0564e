"""Ray, Tai and Seow's method (2001), reconstructed from its outline in the NSGA-II paper."""

from typing import Unpack

import numpy as np
from scipy.spatial.distance import pdist, squareform

from evolve.evolution import MAX_PAIRED, EvolutionaryAlgorithm
from evolve.population import Population, Scores
from evolve.problem import Box
from evolve.selection.dominance import ranks, rescaled, thin
from evolve.settings import one_of, whole
from evolve.variation.novelty import new_children
from evolve.variation.real import Operators, breed_pairs, make_variation


class RayTaiSeow(EvolutionaryAlgorithm):
    """Ranks by the objectives, by the separate constraints, and by both. The front comes from an
    archive, since a generation keeps only its feasible elite.
    """

    note = "a reconstruction, since the source gives only an outline"

    def __init__(
        self,
        box: Box,
        *,
        population: int = 100,
        seed: int = 0,
        **operators: Unpack[Operators],
    ) -> None:
        super().__init__(box, whole("population", population, 4, MAX_PAIRED), seed)
        one_of("variation", operators.get("variation", "sbx"), ["sbx"])
        operators.setdefault("mutation_eta", 100)
        self.variation = make_variation(box, self.rng, "sbx", **operators)
        self.pending_breaches: list[np.ndarray] = []

    def _learn(self, scored: Population) -> None:
        # The total changes no ranking, and gives a problem without constraints one column.
        self.pending_breaches.append(np.column_stack([self._told_breaches(), scored.violation]))
        self.archive.add(scored)
        super()._learn(scored)

    def _begin(self) -> None:
        self.breaches, self.pending_breaches = np.concatenate(self.pending_breaches), []
        combined = ranks(Scores(np.hstack([self.members.objectives, self.breaches])))
        rows = np.flatnonzero((combined == 0) & (self.members.violation == 0))
        self.elite = rows[thin(self.members.objectives[rows], self.size // 2)]

    def _breed(self) -> np.ndarray:
        wanted = self.size - len(self.elite)

        def breed() -> np.ndarray:
            children = self.members.variables[self._mating_pairs(wanted).ravel()]
            breed_pairs(self.variation, children)
            return children

        return new_children(breed, wanted, self.members.variables[self.elite])

    def _select(self, children: Population) -> None:
        # These are kept only if the budget ran out mid-generation.
        others = np.setdiff1d(np.arange(self.size), self.elite)
        kept = np.concatenate([self.elite, others])[: self.size - len(children)]
        self.members = self.members[kept] + children
        self.pending_breaches = [self.breaches[kept], *self.pending_breaches]
        self._begin()

    def _mating_pairs(self, count: int) -> np.ndarray:
        """Return index pairs: a parent chosen by its objectives, and the better of two mates."""
        by_objectives = ranks(Scores(self.members.objectives))
        by_constraints = ranks(Scores(self.breaches))
        parents = self._roulette(by_objectives, count)
        rivals = self._roulette(by_constraints, (2, count))
        feasible, met = self.members.violation[rivals] == 0, self.breaches == 0
        first = np.where(feasible, by_objectives[rivals], self.size + by_constraints[rivals])
        second = np.where(
            feasible, self._neighbours()[rivals], (met[rivals] & met[parents]).sum(axis=2)
        )
        second_wins = np.where(first[0] == first[1], second[1] < second[0], first[1] < first[0])
        return np.column_stack([parents, np.where(second_wins, rivals[1], rivals[0])])

    def _roulette(self, rank: np.ndarray, shape: int | tuple[int, int]) -> np.ndarray:
        weight = rank.max() + 1 - rank
        return self.rng.choice(self.size, shape, p=weight / weight.sum())

    def _neighbours(self) -> np.ndarray:
        """Count each member's neighbours that are nearer than the mean distance."""
        distances = pdist(rescaled(self.members.variables))
        return squareform(distances < distances.mean()).sum(axis=1)


ALGORITHMS = {"ray-tai-seow": RayTaiSeow}
