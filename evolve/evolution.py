"""What the algorithms on real vectors share: a first population, then breeding and selection."""

from abc import abstractmethod

import numpy as np

from evolve.population import Population
from evolve.problem import Box
from evolve.search import Algorithm
from evolve.selection.archive import Archive
from evolve.settings import SettingError

MAX_POPULATION = 10_000
MAX_PAIRED = 2_000  # The population limit for algorithms that store a value for every pair.
MAX_NUMBERS = 50_000_000


class EvolutionaryAlgorithm(Algorithm):
    """The base for an algorithm on real vectors. It draws and scores the first population.

    A subclass defines `_begin`, `_breed` and `_select`. The front comes from `archive` if the
    subclass fills that, and else from `members`.

    Args:
        box: The bounds of the variables.
        size: How many candidates the first population has.
        seed: Fixes every random draw.

    Attributes:
        members: The current population.
        archive: Keeps the best `size` non-dominated candidates of all that are added to it.
    """

    members: Population

    def __init__(self, box: Box, size: int, seed: int) -> None:
        super().__init__(seed)
        if size * len(box.lower) > MAX_NUMBERS:
            raise SettingError(f"population times variables must be at most {MAX_NUMBERS:,}")
        self.box, self.size = box, size
        self.archive = Archive(size)

    def _propose(self) -> np.ndarray:
        missing = self.size - self.evaluations
        return self._first_population(missing) if missing > 0 else self._breed()

    def _takes_starts(self) -> bool:
        return True

    def _first_population(self, missing: int) -> np.ndarray:
        given = self._unscored_starts(len(self.box.lower))
        return np.concatenate([given, self._sample(missing - len(given))])

    def _learn(self, scored: Population) -> None:
        if self.evaluations > self.size:
            self._select(scored)
            return
        self.members = scored if self.evaluations == len(scored) else self.members + scored
        if self.evaluations == self.size:
            self._begin()

    def _holdings(self) -> Population:
        return self.archive.members or self.members

    def _members(self) -> Population:
        # This makes a copy, because some algorithms change `members` in place.
        return self.members[np.arange(len(self.members))]

    def _record(self, children: Population) -> None:
        """Archive the members, and the children too until the archive holds a feasible point."""
        self.archive.add(self.members)
        if not self.archive.feasible:
            self.archive.add(children)

    def _sample(self, count: int) -> np.ndarray:
        return self.box.sample(count, self.rng)

    @abstractmethod
    def _begin(self) -> None:
        """Called once `members` holds the whole first population."""

    @abstractmethod
    def _breed(self) -> np.ndarray: ...

    @abstractmethod
    def _select(self, children: Population) -> None:
        """Update the population. `children` is from `_breed`, cut short if the budget ran out."""
