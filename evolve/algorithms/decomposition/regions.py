"""The M2M frame (Liu, Gu and Zhang 2014): candidates mate within regions of objective space."""

import math
from abc import abstractmethod
from typing import Unpack, cast

import numpy as np

from evolve.analysis.fronts import sphere
from evolve.evolution import MAX_POPULATION, Evolution
from evolve.population import Population, Scores
from evolve.problem import USUAL_BUDGET, Box
from evolve.selection.dominance import crowding, ranks
from evolve.settings import real, whole
from evolve.survival import best_first
from evolve.variation.real import Operators, breed_with_mates, make_variation, two_different


class RegionSettings(Operators, total=False):
    population: int  # 300
    regions: int  # at most this many (the square root of the population)
    roaming: float  # the chance of mating outside one's region (0)


class RegionalEvolution(Evolution):
    """`members` are sorted by region, and `home` holds the region of each."""

    home: np.ndarray
    largest = MAX_POPULATION

    def __init__(
        self,
        box: Box,
        *,
        evaluations: int = USUAL_BUDGET,
        seed: int = 0,
        **settings: Unpack[RegionSettings],
    ) -> None:
        size = whole("population", settings.pop("population", 300), 4, self.largest)
        super().__init__(box, size, seed)
        self.regions = whole("regions", settings.pop("regions", math.isqrt(size)), 1, size // 2)
        self.roaming = real("roaming", settings.pop("roaming", 0), 0, 1)
        self.budget = whole("evaluations", evaluations, 1)
        self.variation = make_variation(box, self.rng, "de", **cast(Operators, settings))

    @abstractmethod
    def _regroup(self, pool: Population, newcomers: Population) -> None:
        """Choose `members` from `pool`, and set `home`."""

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
        """Vectors, and for each member two different rows of them."""
        starts, counts = self._spans(self.home, self.home)
        roams = (counts < 2) | (self.rng.random(self.size) < self.roaming)
        starts[roams], counts[roams] = 0, self.size
        a, b = two_different(counts, self.rng)
        return self.members.variables, starts + a, starts + b

    def _offsets(self, candidates: Population) -> np.ndarray:
        """From the ideal point; 0 for a failed evaluation."""
        sound = candidates.violation[:, None] < np.inf
        result = np.zeros_like(candidates.objectives)
        return np.subtract(candidates.objectives, self.ideal, out=result, where=sound)

    def _locate(self, candidates: Population) -> np.ndarray:
        """The region whose direction makes the least angle with each."""
        return (self._offsets(candidates) @ self.directions.T).argmax(axis=1)

    def _spans(self, regions: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """With rows sorted by `regions`: where each wanted region starts, and its length."""
        counts = np.bincount(regions, minlength=len(self.directions))
        return (counts.cumsum() - counts)[wanted], counts[wanted]

    def _best_by_region(self, regions: np.ndarray, scores: Scores | Population) -> np.ndarray:
        """For each of `size` places, shared evenly among the regions, the row that NSGA-II's
        survival puts there, or -1 where its region has too few.
        """
        rank = ranks(scores, regions)
        order = best_first(rank, crowding(scores.objectives, rank))
        home = self._places()
        place = np.arange(self.size) - self._spans(home, home)[0]
        starts, counts = self._spans(regions, home)
        return np.where(place < counts, order.take(starts + place, mode="clip"), -1)

    def _places(self) -> np.ndarray:
        return np.arange(self.size) * len(self.directions) // self.size

    def _fill_regions(self, pool: Population, scores: Scores | Population) -> None:
        """Each region keeps its best, and is topped up at random."""
        rows = self._best_by_region(self._locate(pool), scores)
        rows = np.where(rows < 0, self.rng.integers(len(pool), size=self.size), rows)
        self.members, self.home = pool[rows], self._places()


def _directions(most: int, objectives: int) -> np.ndarray:
    if objectives != 2:
        return sphere(most, objectives)[:most]
    angles = np.linspace(0, np.pi / 2, most)
    return np.column_stack([np.cos(angles), np.sin(angles)])
