"""Differential evolution, DE/rand/1/bin (Storn and Price 1997)."""

import numpy as np

from evolve.evolution import MAX_POPULATION
from evolve.population import Population
from evolve.problem import Box, as_box
from evolve.search import Algorithm
from evolve.selection.dominance import no_worse
from evolve.settings import real, whole
from evolve.variation.differential import differential_trials


class DE(Algorithm):
    """Differential evolution, DE/rand/1/bin. It minimises the violation, then one objective.

    Args:
        box: A `Box`, or a pair (lower, upper) for each variable.
        population: How many members there are.
        weight: F, the factor on the difference of two members.
        crossover_rate: CR, the chance that a trial takes a variable from the mutant.
        seed: Fixes every random draw.
    """

    single_objective = True

    def __init__(
        self,
        box: Box,
        *,
        population: int = 50,
        weight: float = 0.5,
        crossover_rate: float = 0.9,
        seed: int = 0,
    ) -> None:
        super().__init__(seed)
        self.box = as_box(box)
        self.size = whole("population", population, 4, MAX_POPULATION)
        self.weight = real("weight", weight, 0, 2)
        self.crossover_rate = real("crossover_rate", crossover_rate, 0, 1)
        self.members: Population | None = None

    def _propose(self) -> np.ndarray:
        missing = self.size - len(self.members or ())
        if self.members is None or missing:
            given = self._unscored_starts(len(self.box.lower))
            return np.concatenate([given, self.box.sample(missing - len(given), self.rng)])
        vectors = self.members.variables
        return differential_trials(vectors, self.box, self.weight, self.crossover_rate, self.rng)

    def _takes_starts(self) -> bool:
        return True

    def _learn(self, scored: Population) -> None:
        self.members = select(self.members, scored, self.size)

    def _holdings(self) -> Population:
        assert self.members is not None
        return self.members


def select(members: Population | None, scored: Population, size: int) -> Population:
    """Fill the population up to `size`; after that, a trial replaces a parent that is no better."""
    if members is None:
        return scored
    if len(members) < size:
        return members + scored
    winners = np.flatnonzero(no_worse(scored, members[: len(scored)]))
    return members.replaced(winners, scored[winners])


ALGORITHMS = {"de": DE}
