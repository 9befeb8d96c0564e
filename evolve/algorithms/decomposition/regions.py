"""The M2M frame (Liu, Gu and Zhang 2014): candidates mate within regions of objective space."""

import math
from abc import abstractmethod
from typing import Unpack, cast

import numpy as np

from evolve.analysis.fronts import sphere
from evolve.evolution import MAX_POPULATION, EvolutionaryAlgorithm
from evolve.population import Population, Scores
from evolve.problem import DEFAULT_BUDGET, Box
from evolve.selection.dominance import crowding, ranks
from evolve.settings import real, whole
from evolve.survival import best_first
from evolve.variation.real import Operators, breed_with_mates, make_variation, two_different


class RegionSettings(Operators, total=False):
    population: int  # The default is 300.
    regions: int  # An upper limit; the default is the square root of the population.
    roaming: float  # The probability of mating outside one's region; the default is 0.


class RegionalEvolution(EvolutionaryAlgorithm):
    """The base of the M2M algorithms. `members` is sorted by region."""

    member_regions: np.ndarray
    max_population = MAX_POPULATION

    def __init__(
        self,
        box: Box,
        *,
        evaluations: int = DEFAULT_BUDGET,
        seed: int = 0,
        **settings: Unpack[RegionSettings],
    ) -> None:
        size = whole("population", settings.pop("population", 300), 4, self.max_population)
        super().__init__(box, size, seed)
        self.regions = whole("regions", settings.pop("regions", math.isqrt(size)), 1, size // 2)
        self.roaming = real("roaming", settings.pop("roaming", 0), 0, 1)
        self.budget = whole("evaluations", evaluations, 1)
        self.variation = make_variation(box, self.rng, "de", **cast(Operators, settings))

    @abstractmethod
    def _regroup(self, pool: Population, newcomers: Population) -> None:
        """Choose `members` from `pool`, and set `member_regions`."""

    def _begin(self) -> None:
        self.ideal = self.members.objectives.min(axis=0)
        self.directions = _directions(self.regions, len(self.ideal))
        self._regroup(self.members, self.members)
        self._record(self.members)

    def _breed(self) -> np.ndarray:
        children = self.members.variables.copy()
        breed_with_mates(self.variation, children, *self._mates())
        return children

    def _select(self, children: Population) -> None:
        self.ideal = np.minimum(self.ideal, children.objectives.T.copy().min(axis=1))
        self._regroup(self.members + children, children)
        self._record(children)

    def _mates(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return a table of vectors, and the rows of two different mates for each member."""
        starts, counts = self._spans(self.member_regions, self.member_regions)
        roams = (counts < 2) | (self.rng.random(self.size) < self.roaming)
        starts[roams], counts[roams] = 0, self.size
        a, b = two_different(counts, self.rng)
        return self.members.variables, starts + a, starts + b

    def _offsets(self, candidates: Population) -> np.ndarray:
        """Return the objectives relative to the ideal point, or 0 for a failed evaluation."""
        finite = candidates.violation[:, None] < np.inf
        result = np.zeros_like(candidates.objectives)
        return np.subtract(candidates.objectives, self.ideal, out=result, where=finite)

    def _locate(self, candidates: Population) -> np.ndarray:
        """Assign each candidate to the region whose direction is at the smallest angle to it."""
        return (self._offsets(candidates) @ self.directions.T).argmax(axis=1)

    def _spans(self, regions: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the first row and row count of each wanted region, in rows sorted by `regions`."""
        counts = np.bincount(regions, minlength=len(self.directions))
        return (counts.cumsum() - counts)[wanted], counts[wanted]

    def _best_by_region(self, regions: np.ndarray, scores: Scores | Population) -> np.ndarray:
        """Run NSGA-II's survival within each region.

        The `size` slots are shared evenly among the regions. Returns the row chosen for each slot,
        or -1 where its region has too few candidates.
        """
        rank = ranks(scores, regions)
        order = best_first(rank, crowding(scores.objectives, rank))
        slots = self._slot_regions()
        index = np.arange(self.size) - self._spans(slots, slots)[0]
        starts, counts = self._spans(regions, slots)
        return np.where(index < counts, order.take(starts + index, mode="clip"), -1)

    def _slot_regions(self) -> np.ndarray:
        return np.arange(self.size) * len(self.directions) // self.size

    def _fill_regions(self, pool: Population, scores: Scores | Population) -> None:
        """Each region keeps its best, and is topped up at random."""
        rows = self._best_by_region(self._locate(pool), scores)
        rows = np.where(rows < 0, self.rng.integers(len(pool), size=self.size), rows)
        self.members, self.member_regions = pool[rows], self._slot_regions()


def _directions(most: int, objectives: int) -> np.ndarray:
    if objectives != 2:
        return sphere(most, objectives)[:most]
    angles = np.linspace(0, np.pi / 2, most)
    return np.column_stack([np.cos(angles), np.sin(angles)])
