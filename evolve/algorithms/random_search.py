"""Random search: the baseline that any method must beat."""

import numpy as np

from evolve.evolution import MAX_POPULATION, EvolutionaryAlgorithm
from evolve.population import Population
from evolve.problem import Box
from evolve.settings import whole


class RandomSearch(EvolutionaryAlgorithm):
    """Draws `population` uniform points at a time, and keeps a front of at most as many."""

    def __init__(self, box: Box, *, population: int = 100, seed: int = 0) -> None:
        super().__init__(box, whole("population", population, 2, MAX_POPULATION), seed)

    def _begin(self) -> None:
        self.archive.add(self.members)

    def _breed(self) -> np.ndarray:
        return self._sample(self.size)

    def _select(self, children: Population) -> None:
        self.members = children
        self.archive.add(children)


ALGORITHMS = {"random-search": RandomSearch}
