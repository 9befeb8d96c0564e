"""Freeing a swarm that has stuck to a bound. This is our addition to Wang's methods.

Once every particle is on the same bound of a variable, no force can move any off it again. So a
particle spends its move on one step inwards. If that gains anything, the whole swarm follows;
if not, the particle stays where it was.
"""

import numpy as np

from evolve.population import Population
from evolve.problem import Box


class BoundRelease:
    """Sends a scout inwards on each stuck variable. `longest` is the longest step on each."""

    def __init__(self, box: Box, size: int, longest: np.ndarray, rng: np.random.Generator) -> None:
        self.box, self.longest, self.rng = box, longest, rng
        self.settled, self.freed = np.zeros((2, len(longest)), dtype=bool)
        # The longest inward step on each variable where the swarm is stuck.
        self.inwards = np.zeros(len(longest))
        self.scouting = np.full(size, -1)  # The variable that each particle is testing, or -1.

    def steer(self, positions: np.ndarray, momentum: np.ndarray, acceleration: np.ndarray) -> None:
        """Change a round's planned moves, in place."""
        freed = np.flatnonzero(self.freed)
        momentum[:, freed] = self.inwards[freed] * self.rng.random((len(momentum), len(freed)))

        on_lower = positions.max(axis=0) == self.box.lower
        self.inwards = self.longest * (1 * on_lower - (positions.min(axis=0) == self.box.upper))
        self.settled &= self.inwards != 0
        untested = np.flatnonzero((self.inwards != 0) & ~self.settled)
        untested = untested[: max(len(momentum) // 10, 1)]
        scouts = self.rng.choice(len(momentum), len(untested), replace=False)
        momentum[scouts] = acceleration[scouts] = 0
        momentum[scouts, untested] = self.inwards[untested] * self.rng.random(len(untested))
        self.settled[untested], self.freed[:], self.scouting[:] = True, False, -1
        self.scouting[scouts] = untested

    def admit(self, rows: np.ndarray, arrivals: Population, members: Population) -> np.ndarray:
        """Return a mask of the accepted moves: all but those of scouts that gained nothing."""
        before, scouts = members.violation[rows], self.scouting[rows] >= 0
        fitter = (arrivals.objectives < members.objectives[rows]).any(axis=1)
        gained = np.where(arrivals.violation == before, fitter, arrivals.violation < before)
        self.freed[self.scouting[rows[scouts & gained]]] = True
        return gained | ~scouts
