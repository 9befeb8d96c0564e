"""What the particle methods share: positions, velocities, and moving them a round at a time."""

from abc import abstractmethod
from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike

from evolve.algorithms.particles.boundaries import BOUNDARIES, Motion, make_boundary
from evolve.evolution import MAX_POPULATION, EvolutionaryAlgorithm
from evolve.population import Population
from evolve.problem import DEFAULT_BUDGET, Box
from evolve.settings import whole

MAX_ARCHIVE = 100_000


class SwarmSettings(TypedDict, total=False):
    population: int
    archive_size: int | None
    """The most points that the front holds: by default, as many as there are particles."""
    boundary: str
    initial: ArrayLike | None
    """Rows of variables that the first particles start at. The rest start at random."""
    evaluations: int
    seed: int


class Swarm(EvolutionaryAlgorithm):
    """The base of the particle methods. Every particle moves once in a round.

    `members` holds the point at which each particle was last scored.

    A particle whose move is refused waits, and tries again before the round ends. Each try is an
    evaluation.
    """

    default_population = 100
    max_particles = MAX_POPULATION
    boundaries = tuple(BOUNDARIES)

    def __init__(
        self,
        box: Box,
        *,
        population: int | None = None,
        archive_size: int | None = None,
        boundary: str = "clamp",
        initial: ArrayLike | None = None,
        evaluations: int = DEFAULT_BUDGET,
        seed: int = 0,
    ) -> None:
        size = self.default_population if population is None else population
        super().__init__(box, whole("population", size, 2, self.max_particles), seed)
        if archive_size is not None:
            self.archive.size = whole("archive_size", archive_size, 2, MAX_ARCHIVE)
        self.budget = whole("evaluations", evaluations, 1)
        self.boundary = make_boundary(boundary, self.boundaries, box, self.rng)
        if initial is not None:
            self.start_from(initial)
        self.velocities = np.zeros((self.size, len(box.lower)))
        self.waiting = np.arange(0)

    def _begin(self) -> None:
        self.positions = self.boundary.positions(self.members.variables)
        self._observe(np.arange(self.size), self.members)

    def _breed(self) -> np.ndarray:
        if not len(self.waiting):
            self.waiting = np.arange(self.size)
            self._steer()
        self._tried = self._move(self.waiting)
        return self.boundary.points(self._tried[0])

    def _move(self, rows: np.ndarray) -> Motion:
        velocities = self._new_velocities(rows)
        return self.boundary.confine(self.positions[rows] + velocities, velocities)

    def _select(self, children: Population) -> None:
        rows, self.waiting = self.waiting[: len(children)], self.waiting[len(children) :]
        taken = np.flatnonzero(self._admit(rows, children))
        rows, children = rows[taken], children[taken]
        self.positions[rows], self.velocities[rows] = (part[taken] for part in self._tried)
        self.members = self.members.replaced(rows, children)
        if len(rows):
            self._observe(rows, children)

    def _admit(self, rows: np.ndarray, arrivals: Population) -> np.ndarray:
        """Return a mask of the accepted moves. A particle that will try again joins `waiting`."""
        return np.ones(len(rows), dtype=bool)

    def _observe(self, rows: np.ndarray, arrivals: Population) -> None:
        """Record the new scores of the particles `rows`."""
        self.archive.add(arrivals)

    @abstractmethod
    def _steer(self) -> None:
        """Plan the moves at the start of a round."""

    @abstractmethod
    def _new_velocities(self, rows: np.ndarray) -> np.ndarray: ...
