"""The motion of artificial physics optimisation (Wang 2011, equations 2.6 to 2.10).

Better particles attract and the others repel, with a force that grows with mass and distance.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple, Unpack

import numpy as np

from evolve.algorithms.particles.flight import Swarm, SwarmSettings
from evolve.algorithms.particles.release import BoundRelease
from evolve.population import Population
from evolve.problem import Box
from evolve.selection.dominance import rescaled
from evolve.settings import one_of, real

NORMALISED_GRAVITY = 2.0
MAX_GRAVITY = 1000


class Pull(NamedTuple):
    """For each particle, `force` is the sum of +-m_j (x_j - x_i) and `mass` the sum of the m_j."""

    force: np.ndarray
    mass: np.ndarray

    def towards(self, offsets: np.ndarray, mass: float) -> "Pull":
        """Return this pull with one more attractor added."""
        return Pull(self.force + mass * offsets, self.mass + mass)


def pull(
    positions: np.ndarray, masses: np.ndarray, rank: np.ndarray, felt: np.ndarray | int = -1
) -> Pull:
    """Sum the forces on each particle. Those of lower `rank` attract, and the others repel.

    Each particle feels the best `felt` particles, or all by default. The force is linear, so
    running sums give it in O(N log N), without visiting every pair.
    """
    order = rank.argsort(kind="stable")
    offsets = positions - positions[order[0]]
    sums = np.zeros((len(order) + 1, 1 + positions.shape[1]))
    sums[1:, 0], sums[1:, 1:] = masses[order], (masses[:, None] * offsets)[order]
    sums = sums.cumsum(axis=0)
    net = 2 * sums[rank[order].searchsorted(rank)] - sums[felt]
    return Pull(net[:, 1:] - net[:, :1] * offsets, (sums[felt, 0] - masses)[:, None])


def weighted_sums(objectives: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Sum each row's objectives with its own random weights, and rescale the sums to [0, 1]."""
    weights = 1 - rng.random(objectives.shape)
    return rescaled((objectives * (weights / weights.sum(axis=1, keepdims=True))).sum(axis=1))


class PhysicsSwarm(Swarm):
    """The base of the APO algorithms.

    Inertia falls from 0.9 to 0.4 over three quarters of `evaluations`. G goes from `gravity` to
    `final_gravity` over all of them, and stays at `gravity` if only that is given.

    The `normalised` force, which is ours, is divided by the mass that exerts it, so that steps can
    shrink. `speed_limit` is the longest step, as a share of each variable's range. With `stuck`
    as `stay`, a swarm that is all on one bound of a variable stays there, as in Wang's method.
    """

    note = "partly a reconstruction: the speed limit, random factor and bound handling are ours"
    boundaries = ("clamp", "reflect", "redraw")
    published_gravity = (10.0, 10.0)
    default_force = "published"

    def __init__(
        self,
        box: Box,
        *,
        gravity: float | None = None,
        final_gravity: float | None = None,
        force: str | None = None,
        speed_limit: float = 0.2,
        stuck: str = "release",
        **settings: Unpack[SwarmSettings],
    ) -> None:
        super().__init__(box, **settings)
        force = self.default_force if force is None else force
        self.normalised = one_of("force", force, ("published", "normalised")) == "normalised"
        first, last = (NORMALISED_GRAVITY,) * 2 if self.normalised else self.published_gravity
        if gravity is not None:
            first = last = real("gravity", gravity, 0, MAX_GRAVITY)
        if final_gravity is not None:
            last = real("final_gravity", final_gravity, 0, MAX_GRAVITY)
        self.gravities = first, last
        self.top_speed = real("speed_limit", speed_limit, 1e-9, 1) * box.span
        self.velocities = self.top_speed * self.rng.uniform(-1, 1, self.velocities.shape)
        releasing = one_of("stuck", stuck, ("release", "stay")) == "release"
        self.release = BoundRelease(box, self.size, self.top_speed, self.rng) if releasing else None

    @property
    def gravity(self) -> float:
        return float(np.interp(self.evaluations / self.budget, (0, 1), self.gravities))

    def _steer(self) -> None:
        inertia = np.interp(self.evaluations / self.budget, (0, 0.75), (0.9, 0.4))
        self.momentum = inertia * self.velocities
        force, mass = self._pull()
        # Wang prints a normal factor, whose zero mean would cancel the force's direction.
        self.acceleration = self.gravity * self.rng.random(force.shape) * force
        if self.normalised:
            self.acceleration /= np.where(mass > 0, mass, 1)
        if self.release:
            self.release.steer(self.positions, self.momentum, self.acceleration)

    def _admit(self, rows: np.ndarray, arrivals: Population) -> np.ndarray:
        if self.release:
            return self.release.admit(rows, arrivals, self.members)
        return super()._admit(rows, arrivals)

    def _new_velocities(self, rows: np.ndarray) -> np.ndarray:
        return (self.momentum[rows] + self.acceleration[rows]).clip(-self.top_speed, self.top_speed)

    def _pull_by_rank(self, rank: np.ndarray) -> Pull:
        """Return the pull with masses of exp(-rank), and hold the best particle still."""
        result, best = pull(self.positions, np.exp(-rank), rank), rank.argmin()
        result.force[best] = self.momentum[best] = 0
        return result

    @abstractmethod
    def _pull(self) -> Pull: ...


def feasibility_ranks(
    members: Population, rank_feasible: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Rank the members from 0 for the best, with every infeasible one behind the feasible ones.

    `rank_feasible` maps the objectives of the feasible members to [0, 1]. The others are ranked
    by violation.
    """
    feasible, violation = members.violation == 0, members.violation
    rank = np.sort(violation).searchsorted(violation) / len(members)
    if feasible.any():
        rank += 1
        rank[feasible] = rank_feasible(members.objectives[feasible])
    return rank
