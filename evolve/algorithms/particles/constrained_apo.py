"""Artificial physics optimisation under constraints (Wang 2011, chapter 6).

Both methods shorten a move that would take a feasible particle out of the feasible region.
"""

from functools import partial

import numpy as np

from evolve.algorithms.particles.apo import dominance_ranks
from evolve.algorithms.particles.boundaries import Motion
from evolve.algorithms.particles.forces import (
    PhysicsSwarm,
    Pull,
    feasibility_ranks,
    pull,
    weighted_sums,
)
from evolve.evolution import MAX_PAIRED
from evolve.population import Population

MAX_HALVINGS = 10
SAMPLING_SHARE = 0.25  # The largest fraction of the budget spent on finding a feasible first swarm.
RECONSTRUCTED = "a reconstruction: Wang leaves open how a move is kept feasible"


class VDCMOAPO(PhysicsSwarm):
    """Feasible particles outweigh and ignore the rest. An infeasible move has its force halved."""

    note = RECONSTRUCTED

    def _begin(self) -> None:
        # How often each particle's move has been halved.
        self.halvings = np.zeros(self.size, dtype=int)
        super()._begin()

    def _learn(self, scored: Population) -> None:
        # This is the square root of Wang's violation (equation 6.2).
        self._latest = np.hypot.reduce(self._told_breaches(), axis=1, initial=0)
        self._latest[scored.violation == np.inf] = np.inf
        if self.evaluations == len(scored):
            self.breaches = np.zeros(self.size)
        if self.evaluations <= self.size:
            self.breaches[self.evaluations - len(scored) : self.evaluations] = self._latest
        super()._learn(scored)

    def _steer(self) -> None:
        super()._steer()
        self.halvings[:] = 0

    def _pull(self) -> Pull:
        judged = Population(self.positions, self.members.objectives, self.breaches)
        rank = feasibility_ranks(judged, partial(weighted_sums, rng=self.rng))
        feasible, worst = self.breaches == 0, self.breaches[self.breaches < np.inf].max(initial=0)
        shares = (self.breaches / (worst or 1)).clip(max=1)
        masses = np.where(feasible, 1 + np.exp(-rank), np.exp(-(shares**2)))
        result = pull(self.positions, masses, rank, np.where(feasible, feasible.sum(), -1))
        if not self.archive.feasible:
            return result
        front = self._holdings().variables
        return result.towards(front[self.rng.integers(len(front))] - self.positions, 2)

    def _admit(self, rows: np.ndarray, arrivals: Population) -> np.ndarray:
        leaving = _leaving(self.members.violation[rows], arrivals)
        leaving[leaving] = self._weaken(rows[leaving])
        self.waiting = np.append(self.waiting, rows[leaving])
        admitted = ~leaving & super()._admit(rows, arrivals)
        self.breaches[rows[admitted]] = self._latest[admitted]
        return admitted

    def _weaken(self, rows: np.ndarray) -> np.ndarray:
        """Halve the force until the move changes, and return a mask of the rows where it did.

        At the speed limit a halving often changes nothing, and that needs no evaluation.
        """
        before, same = self._new_velocities(rows), np.ones(len(rows), dtype=bool)
        while len(stuck := rows[same & (self.halvings[rows] < MAX_HALVINGS)]):
            self.acceleration[stuck] /= 2
            self.halvings[stuck] += 1
            same = (self._new_velocities(rows) == before).all(axis=1)
        return ~same


class CRMOAPO(PhysicsSwarm):
    """RMOAPO from a feasible swarm, drawn by rejection. An infeasible move has its step halved.

    Particles that are still infeasible when sampling ends are ranked last, by violation.
    """

    note = RECONSTRUCTED
    default_population = 30
    max_particles = MAX_PAIRED

    def _begin(self) -> None:
        self.sampling = True
        # How often each particle's move has been halved.
        self.halvings = np.zeros(self.size, dtype=int)
        super()._begin()

    def _pull(self) -> Pull:
        return self._pull_by_rank(dominance_ranks(self.members, self.archive.size, self.rng))

    def _breed(self) -> np.ndarray:
        if self.sampling:
            self.waiting = np.flatnonzero(self.members.violation)
            if not len(self.waiting) or self.evaluations >= SAMPLING_SHARE * self.budget:
                self.sampling, self.waiting = False, self.waiting[:0]
        return super()._breed()

    def _steer(self) -> None:
        super()._steer()
        # Undo one halving only: from a full step, a particle at the boundary would repeat all its
        # tries in every round.
        self.halvings = (self.halvings - 1).clip(min=0)

    def _move(self, rows: np.ndarray) -> Motion:
        if self.sampling:
            return self.box.sample(len(rows), self.rng), self.velocities[rows]
        start, shares = self.positions[rows], 0.5 ** self.halvings[rows, None]
        end, velocities = super()._move(rows)
        return np.where(shares < 1, start + shares * (end - start), end), shares * velocities

    def _admit(self, rows: np.ndarray, arrivals: Population) -> np.ndarray:
        if self.sampling:
            return arrivals.violation < self.members.violation[rows]
        leaving = _leaving(self.members.violation[rows], arrivals)
        refused = rows[leaving]
        self.halvings[refused] += 1
        self.velocities[refused] = 0  # A particle whose tries all fail stays at rest.
        self.waiting = np.append(self.waiting, refused[self.halvings[refused] <= MAX_HALVINGS])
        return ~leaving & super()._admit(rows, arrivals)


def _leaving(before: np.ndarray, arrivals: Population) -> np.ndarray:
    """Which moves leave the feasible region, given the violations before them."""
    return (before == 0) & (arrivals.violation > 0)


ALGORITHMS = {"vdcmoapo": VDCMOAPO, "crmoapo": CRMOAPO}
