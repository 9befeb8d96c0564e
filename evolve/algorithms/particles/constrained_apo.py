"""Artificial physics optimisation under constraints (Wang 2011, chapter 6).

Both methods shorten a move that would take a feasible particle out of the feasible region.
"""

from functools import partial

import numpy as np

from evolve.algorithms.particles.apo import RMOAPO
from evolve.algorithms.particles.boundaries import Motion
from evolve.algorithms.particles.forces import (
    Physics,
    Pull,
    behind_the_feasible,
    pull,
    weighted_sums,
)
from evolve.population import Population, Scores

MAX_HALVINGS = 10
GATHERING = 0.25  # of the budget, at most, goes to finding a feasible first swarm


class Halving(Physics):
    """Counts, for each particle, how often its move has been halved."""

    note = "a reconstruction: the thesis leaves open how a move is kept feasible"

    def _begin(self) -> None:
        self.halvings = np.zeros(self.size, dtype=int)
        super()._begin()

    def _leaving(self, rows: np.ndarray, arrivals: Population) -> np.ndarray:
        return (self.members.violation[rows] == 0) & (arrivals.violation > 0)


class VDCMOAPO(Halving):
    """Feasible particles outweigh the rest and ignore them. It is the force that is halved."""

    def tell(self, scores: Scores) -> None:
        self._told = np.hypot.reduce(scores.breaches, axis=1, initial=0)
        self._told[scores.violation == np.inf] = np.inf
        super().tell(scores)

    def _learn(self, scored: Population) -> None:
        if self.evaluations == len(scored):
            self.breaches = np.zeros(self.size)  # the root of the thesis's violation, equation 6.2
        if self.evaluations <= self.size:
            self.breaches[self.evaluations - len(scored) : self.evaluations] = self._told
        super()._learn(scored)

    def _steer(self) -> None:
        super()._steer()
        self.halvings[:] = 0

    def _pull(self) -> Pull:
        judged = Population(self.positions, self.members.objectives, self.breaches)
        standing = behind_the_feasible(judged, partial(weighted_sums, rng=self.rng))
        feasible, worst = self.breaches == 0, self.breaches[self.breaches < np.inf].max(initial=0)
        shares = (self.breaches / (worst or 1)).clip(max=1)
        masses = np.where(feasible, 1 + np.exp(-standing), np.exp(-(shares**2)))
        result = pull(self.positions, masses, standing, np.where(feasible, feasible.sum(), -1))
        if not self.archive.feasible:
            return result
        front = self._holdings().variables
        return result.towards(front[self.rng.integers(len(front))] - self.positions, 2)

    def _admit(self, rows: np.ndarray, arrivals: Population) -> np.ndarray:
        leaving = self._leaving(rows, arrivals)
        leaving[leaving] = self._weaken(rows[leaving])
        self.waiting = np.append(self.waiting, rows[leaving])
        admitted = ~leaving & super()._admit(rows, arrivals)
        self.breaches[rows[admitted]] = self._told[admitted]
        return admitted

    def _weaken(self, rows: np.ndarray) -> np.ndarray:
        """Halve the force until the move changes, and say for which rows it does.

        At the speed limit a halving often changes nothing, and that needs no evaluation.
        """
        before, same = self._new_velocities(rows), np.ones(len(rows), dtype=bool)
        while len(stuck := rows[same & (self.halvings[rows] < MAX_HALVINGS)]):
            self.kick[stuck] /= 2
            self.halvings[stuck] += 1
            same = (self._new_velocities(rows) == before).all(axis=1)
        return ~same


class CRMOAPO(Halving, RMOAPO):
    """RMOAPO from a feasible swarm, drawn by rejection. It is the whole step that is halved.

    Particles that are still infeasible when the drawing ends follow the others, by violation.
    """

    usual_population = 30
    gathering = True

    def _breed(self) -> np.ndarray:
        if self.gathering:
            self.waiting = np.flatnonzero(self.members.violation)
            if not len(self.waiting) or self.evaluations >= GATHERING * self.budget:
                self.gathering, self.waiting = False, self.waiting[:0]
        return super()._breed()

    def _steer(self) -> None:
        super()._steer()
        # From the full step, a particle at the boundary would spend every round's tries anew.
        self.halvings = (self.halvings - 1).clip(min=0)

    def _move(self, rows: np.ndarray) -> Motion:
        if self.gathering:
            return self.box.sample(len(rows), self.rng), self.velocities[rows]
        start, shares = self.positions[rows], 0.5 ** self.halvings[rows, None]
        end, velocities = super()._move(rows)
        return np.where(shares < 1, start + shares * (end - start), end), shares * velocities

    def _admit(self, rows: np.ndarray, arrivals: Population) -> np.ndarray:
        if self.gathering:
            return arrivals.violation < self.members.violation[rows]
        leaving = self._leaving(rows, arrivals)
        refused = rows[leaving]
        self.halvings[refused] += 1
        self.velocities[refused] = 0  # for those that end by staying put
        self.waiting = np.append(self.waiting, refused[self.halvings[refused] <= MAX_HALVINGS])
        return ~leaving & super()._admit(rows, arrivals)


ALGORITHMS = {"vdcmoapo": VDCMOAPO, "crmoapo": CRMOAPO}
