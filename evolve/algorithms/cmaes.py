"""CMA-ES (Hansen and Ostermeier 2001), from the `cmaes` library, restarted whenever it stalls."""

from typing import Any

import cmaes
import numpy as np
from numpy.typing import ArrayLike

from evolve.population import Population
from evolve.problem import Box
from evolve.search import Algorithm
from evolve.selection.dominance import first_front
from evolve.settings import real, whole

MAX_VARIABLES = 2000  # The covariance matrix grows with the square of this.


class _Strategy(cmaes.CMA):
    """CMA-ES whose pickle keeps the random generator, so that a copy continues identically."""

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)


class CMAES(Algorithm):
    """CMA-ES on the box scaled to a unit cube. It starts at the centre, and restarts at random.

    `sigma` is the first step size in that cube. Candidates rank by violation, then objective.
    """

    single_objective = True

    def __init__(
        self, box: Box, *, population: int = 40, sigma: float = 0.25, seed: int = 0
    ) -> None:
        super().__init__(seed)
        self.box = box
        self.dimension = whole("the number of variables", len(box.lower), 1, MAX_VARIABLES)
        self.size = whole("population", population, 4, 10_000)
        self.sigma = real("sigma", sigma, 1e-6, 1)
        self.best: Population | None = None
        self._restart(np.full(max(self.dimension, 2), 0.5))  # the library needs two variables

    def start_from(self, points: ArrayLike) -> None:
        """The search is centred on the first of the points, and all join its first generation."""
        super().start_from(points)
        if not len(self._starts):
            return
        shares = np.full((len(self._starts), self.samples.shape[1]), 0.5)
        span = np.where(self.box.span > 0, self.box.span, 1)
        shares[:, : self.dimension] = (self._starts - self.box.lower) / span
        self._restart(shares[0].copy())
        self.samples[: len(shares)] = shares

    def withdraw(self) -> None:
        """Restart at a random point, since the same samples would fail again."""
        super().withdraw()
        if not self.evaluations:
            self._restart(self.rng.random(self.samples.shape[1:]))

    def _takes_starts(self) -> bool:
        return True

    def _restart(self, mean: np.ndarray) -> None:
        seed = int(self.rng.integers(2**32))
        self.strategy = _Strategy(mean, self.sigma, seed=seed, population_size=self.size)
        self._draw()

    def _draw(self) -> None:
        self.samples = np.array([self.strategy.ask() for _ in range(self.size)])
        self.scored: Population | None = None

    def _propose(self) -> np.ndarray:
        # Samples are reflected at the faces of the cube, so the strategy needs no bounds.
        inside = 1 - np.abs(self.samples[len(self.scored or ()) :, : self.dimension] % 2 - 1)
        points = self.box.clip(self.box.lower + inside * self.box.span)
        given = self._unscored_starts(self.dimension)
        # Initial points are copied exactly, without rounding through the cube.
        points[: len(given)] = given
        return points

    def _learn(self, scored: Population) -> None:
        self.best = first_front(self.best + scored if self.best else scored)
        self.scored = self.scored + scored if self.scored else scored
        if len(self.scored) < self.size:
            return
        objective, violation = self.scored.objectives[:, 0], self.scored.violation
        ranks = np.argsort(np.lexsort((objective, violation)))
        self.strategy.tell(list(zip(self.samples, ranks.astype(float), strict=True)))
        flat = (objective == objective[0]).all() and (violation == violation[0]).all()
        if flat or self.strategy.should_stop():
            self._restart(self.rng.random(self.samples.shape[1:]))
        else:
            self._draw()

    def _holdings(self) -> Population:
        assert self.best is not None
        return self.best


ALGORITHMS = {"cmaes": CMAES}
