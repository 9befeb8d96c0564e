"""SPEA, the strength Pareto evolutionary algorithm (Zitzler and Thiele 1999), binary-coded."""

import numpy as np
from scipy.spatial.distance import pdist, squareform

from evolve.evolution import MAX_PAIRED, EvolutionaryAlgorithm
from evolve.population import Population
from evolve.problem import Box
from evolve.selection.dominance import covers, first_front
from evolve.settings import whole
from evolve.variation.binary import BinaryCoding


class SPEA(EvolutionaryAlgorithm):
    """SPEA, with constrained domination.

    `population` includes the external set of `elites`, which is by default a fifth of it.
    """

    def __init__(
        self,
        box: Box,
        *,
        population: int = 100,
        elites: int | None = None,
        bits: int = 30,
        crossover_rate: float = 0.9,
        mutation_rate: float | None = None,
        seed: int = 0,
    ) -> None:
        total = whole("population", population, 3, MAX_PAIRED)
        if elites is None:
            elites = max(total // 5, 1)
        self.max_elites = whole("elites", elites, 1, total - 2)
        super().__init__(box, total - self.max_elites, seed)
        self.coding = BinaryCoding(box, self.rng, bits, crossover_rate, mutation_rate)
        self.elites: Population | None = None

    def _sample(self, count: int) -> np.ndarray:
        return self.coding.sample(count)

    def _begin(self) -> None:
        front = first_front(self._holdings())
        self.elites = front[_representatives(front.objectives, self.max_elites)]

    def _breed(self) -> np.ndarray:
        assert self.elites is not None
        covered = covers(self.elites, self.members)
        strength = covered.sum(axis=1) / (self.size + 1)
        fitness = np.concatenate([strength, 1 + strength @ covered])
        a, b = self.rng.integers(len(fitness), size=(2, self.size + self.size % 2))
        mates = self._holdings().variables[np.where(fitness[a] <= fitness[b], a, b)]
        return self.coding.breed(mates)[: self.size]

    def _select(self, children: Population) -> None:
        self.members = children + self.members[len(children) :]
        self._begin()

    def _holdings(self) -> Population:
        return self.elites + self.members if self.elites else self.members


def _representatives(objectives: np.ndarray, count: int) -> np.ndarray:
    """Cluster by average linkage, and keep the most central row of each cluster."""
    from scipy.cluster.hierarchy import fcluster, linkage  # It is slow to load.

    if len(objectives) <= count:
        return np.arange(len(objectives))
    distances = pdist(objectives / abs(objectives).max())
    tree = linkage(distances, "average")
    tree[:, 2] = np.arange(len(tree))  # With tied heights, no cut would leave exactly `count`.
    cluster = fcluster(tree, count, "maxclust")
    remoteness = (squareform(distances) * (cluster[:, None] == cluster)).sum(axis=1)
    order = remoteness.argsort(kind="stable")
    return order[np.unique(cluster[order], return_index=True)[1]]


ALGORITHMS = {"spea": SPEA}
