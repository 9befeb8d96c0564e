"""Separable natural evolution strategies (Schaul, Glasmachers and Schmidhuber 2011).

The search distribution is a normal with a step size for each variable, updated from the ranks of
its samples. No single score is trusted, so it suits a noisy objective. Samples come in mirrored
pairs.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from evolve.population import Population
from evolve.problem import Box
from evolve.search import Algorithm
from evolve.settings import real, whole


class SNES(Algorithm):
    """Searches the box scaled to a unit cube, in which `mean` and `steps` are measured."""

    single_objective = True

    def __init__(
        self, box: Box, *, population: int = 64, sigma: float = 0.25, seed: int = 0
    ) -> None:
        super().__init__(seed)
        self.box, dimension = box, len(box.lower)
        self.size = whole("population", population, 4, 10_000)
        self.mean = np.full(dimension, 0.5)
        self.steps = np.full(dimension, real("sigma", sigma, 1e-6, 1))
        self.best: Population | None = None
        self._step_rate = (3 + np.log(dimension)) / (5 * np.sqrt(dimension))

    @property
    def centre(self) -> np.ndarray:
        """The mean, as variables. With noise it is a better guess than the luckiest sample."""
        return self._in_box(self.mean)

    def start_from(self, points: ArrayLike) -> None:
        """The search is centred on the first of the points, and all join its first generation."""
        super().start_from(points)
        if len(self._starts):
            self.mean = (self._starts[0] - self.box.lower) / np.where(
                self.box.span, self.box.span, 1
            )

    def _takes_starts(self) -> bool:
        return True

    def _in_box(self, shares: np.ndarray) -> np.ndarray:
        return self.box.clip(self.box.lower + shares * self.box.span)

    def _propose(self) -> np.ndarray:
        half = self.rng.standard_normal((-(-self.size // 2), len(self.mean)))
        self._draws = np.concatenate([half, -half], axis=1).reshape(-1, len(self.mean))[: self.size]
        points = self._in_box(self.mean + self.steps * self._draws)
        given = self._unscored_starts(len(self.mean))
        points[: len(given)], self._draws[: len(given)] = given, 0
        return points

    def _learn(self, scored: Population) -> None:
        order = np.lexsort((scored.objectives[:, 0], scored.violation))
        if self.best is None or _key(scored, order[0]) < _key(self.best, 0):
            self.best = scored[order[:1]]
        if len(scored) < 4:
            return
        weights, draws = _utilities(len(scored)), self._draws[order]
        self.mean = (self.mean + self.steps * (weights @ draws)).clip(0, 1)
        growth = np.exp(self._step_rate / 2 * (weights @ (draws**2 - 1)))
        self.steps = (self.steps * growth).clip(1e-12, 0.5)

    def _holdings(self) -> Population:
        assert self.best is not None
        return self.best


def _key(population: Population, row: int) -> tuple[float, float]:
    return population.violation[row], population.objectives[row, 0]


@lru_cache(maxsize=16)
def _utilities(count: int) -> np.ndarray:
    """The weight of each rank, best first. They sum to zero."""
    weights = np.maximum(np.log(count / 2 + 1) - np.log(np.arange(1, count + 1)), 0)
    return weights / weights.sum() - 1 / count


ALGORITHMS = {"snes": SNES}
