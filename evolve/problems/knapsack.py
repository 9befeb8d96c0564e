"""The multi-objective 0/1 knapsack problem, by the recipe of Zitzler and Thiele (1999)."""

from dataclasses import dataclass, field

import numpy as np

from evolve.analysis.fronts import some_of
from evolve.population import Scores
from evolve.problem import BoundedProblem, Box
from evolve.settings import whole

MAX_ENUMERATED = 18


@dataclass(kw_only=True, eq=False)
class Knapsack(BoundedProblem):
    """A variable above 0.5 packs its item into every knapsack; each objective is minus a profit.

    Items are then taken out, the least profit for weight first, until every knapsack can close.
    """

    profits: np.ndarray = field(repr=False)  # (item, knapsack)
    weights: np.ndarray = field(repr=False)

    def __post_init__(self) -> None:
        self.capacities = self.weights.sum(axis=0) / 2
        self.decode = self._packings
        self.front = self._enumerate if self.dimension <= MAX_ENUMERATED else None
        self._worth_order = np.argsort(-(self.profits / self.weights).max(axis=1), kind="stable")

    def _packings(self, variables: np.ndarray) -> np.ndarray:
        order, packings = self._worth_order, np.empty_like(variables)
        wanted = variables[:, order] > 0.5
        loads = (wanted[:, None] * self.weights[order].T).cumsum(axis=2)
        packings[:, order] = wanted & (loads <= self.capacities[:, None]).all(axis=1)
        return packings

    def _score(self, rows: np.ndarray) -> Scores:
        return Scores(-(self._packings(rows) @ self.profits))

    def _enumerate(self, points: int) -> np.ndarray:
        packings = np.arange(2**self.dimension)[:, None] >> np.arange(self.dimension) & 1
        fitting = packings[(packings @ self.weights <= self.capacities).all(axis=1)]
        return some_of(-(fitting @ self.profits).astype(float), points)


def knapsack(*, dimension: int = 250, objectives: int = 2, instance: int = 0) -> Knapsack:
    """`dimension` items with profits and weights from 10 to 100, drawn with the seed `instance`."""
    bounds, rng = Box.cube(0, 1, dimension), np.random.default_rng(whole("instance", instance, 0))
    profits, weights = rng.integers(10, 101, (2, dimension, whole("objectives", objectives, 1, 30)))
    return Knapsack(profits=profits, weights=weights, bounds=bounds, bits=1)


PROBLEMS = {"knapsack": knapsack}
