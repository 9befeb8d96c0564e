"""Artificial physics optimisation for one objective and for several (Wang 2011, chapters 2 to 5).

The methods differ in how a particle gets its mass. Wang gives these four no rule for
constraints; here an infeasible particle is lighter than every feasible one.
"""

from functools import partial

import numpy as np
from scipy.spatial import KDTree

from evolve.algorithms.particles.forces import (
    PhysicsSwarm,
    Pull,
    feasibility_ranks,
    pull,
    weighted_sums,
)
from evolve.evolution import MAX_PAIRED
from evolve.population import Population
from evolve.selection.dominance import covers, front_rows, rescaled

CROWDED = 20  # A particle with more neighbours than this is crowded.


class APO(PhysicsSwarm):
    """APO for one objective. The published force cannot converge on an optimum inside the box."""

    single_objective = True
    default_population = 30
    default_force = "normalised"

    def _pull(self) -> Pull:
        return self._pull_by_rank(feasibility_ranks(self.members, lambda f: rescaled(f[:, 0])))


class SMOAPO(PhysicsSwarm):
    """Mass from a sum of the objectives, with random weights (chapter 3)."""

    published_gravity = (70.0, 1.0)

    def _pull(self) -> Pull:
        return self._pull_by_rank(feasibility_ranks(self.members, self._normalised_sums))

    def _normalised_sums(self, objectives: np.ndarray) -> np.ndarray:
        """Scale each weighted sum to [0, 1] between those of the ideal and the worst objectives."""
        gaps = objectives / 2 - objectives.min(axis=0) / 2
        gaps /= gaps.max() or 1
        weights = 1 - self.rng.random(gaps.shape)
        return (weights * gaps).sum(axis=1) / (weights @ gaps.max(axis=0)).clip(min=1e-300)


class VFMOAPO(PhysicsSwarm):
    """APO whose archive keeps the particles that exerted most force (chapter 4)."""

    published_gravity = (70.0, 5.0)

    def _begin(self) -> None:
        self.exerted = np.empty(0)  # The force that each archive member exerted when it entered.
        super()._begin()

    def _observe(self, rows: np.ndarray, arrivals: Population) -> None:
        self.rank = feasibility_ranks(self.members, partial(weighted_sums, rng=self.rng))
        masses = np.exp(-self.rank)
        # What a particle exerts equals what it feels, leaving out the best (equations 4.1 to 4.3).
        others = np.where(np.arange(self.size) == self.rank.argmin(), 0, masses)
        felt = pull(self.positions, others, self.rank).force[rows] / (self.box.span.max() or 1)
        exerted = self.gravity * masses[rows] * np.linalg.norm(felt, axis=1)

        pool = self.archive.members + arrivals if self.archive.members else arrivals
        exerted, front = np.append(self.exerted, exerted), front_rows(pool)
        kept = front[(-exerted[front]).argsort(kind="stable")[: self.archive.size]]
        self.archive.members, self.exerted = pool[kept], exerted[kept]

    def _pull(self) -> Pull:
        offsets = self._holdings().variables[0] - self.positions
        return pull(self.positions, np.exp(-self.rank), self.rank).towards(offsets, 1)


class RMOAPO(PhysicsSwarm):
    """APO whose masses come from ranking by dominance, then by crowding (chapter 5)."""

    max_particles = MAX_PAIRED

    def _pull(self) -> Pull:
        return self._pull_by_rank(dominance_ranks(self.members, self.archive.size, self.rng))


def dominance_ranks(members: Population, front_size: int, rng: np.random.Generator) -> np.ndarray:
    """Rank the particles by dominance and then by crowding, and scale the ranks to (0, 1]."""
    covering = covers(members, members)
    dominators = (covering & ~covering.T).sum(axis=0)
    crowding = _crowding(members, front_size)
    order = np.lexsort((rng.random(len(members)), *crowding[::-1], dominators))
    return (1 + order.argsort()) / len(members)


def _crowding(members: Population, front_size: int) -> np.ndarray:
    """Two rows: each particle's neighbours (equation 5.1), and a recount that breaks ties."""
    counts, scored = np.zeros((2, len(members))), members.violation < np.inf
    if scored.any():
        halves = members.objectives[scored] / 2
        points = halves - halves.min(axis=0)
        points /= points.max() or 1
        radius = np.linalg.norm(points.max(axis=0)) / (front_size - 1)
        within = partial(KDTree(points).query_ball_point, points, return_length=True)
        first = within(radius)
        counts[:, scored] = first, within(radius * np.where(first > CROWDED, 0.5, 1.5))
    return counts


ALGORITHMS = {"apo": APO, "smoapo": SMOAPO, "vfmoapo": VFMOAPO, "rmoapo": RMOAPO}
