"""Ending episodes that have already cost too much to be of interest."""

import numpy as np

from sim.scenario import Scenario

PAUSES = (0.125, 0.25, 0.5)  # Costs are checked after these fractions of the scored steps.


class Cutoff:
    """The early stopping of one batch. `limits` is the most that each episode may cost.

    An episode that passes its limit keeps the totals of that moment, even if its block runs on for
    the others. So no result depends on which episodes share a block.
    """

    def __init__(self, scenario: Scenario, limits: np.ndarray) -> None:
        self._mission, self._limits = scenario.mission, limits
        self._first, self._last = scenario.arena.settle_steps, scenario.steps
        self._kept = np.empty((self._mission.totals, len(limits)))
        self.steps = np.full(len(limits), self._last)  # The step at which each episode ended.
        self.pauses: list[int] = []
        if self._mission.cost_accrues and limits.min() < np.inf:
            pauses = {self._first + int(share * (self._last - self._first)) for share in PAUSES}
            self.pauses = sorted(pauses - {self._first})

    def over(self, totals: np.ndarray, episodes: slice, step: int) -> np.ndarray:
        """End the episodes that are over their limits, and return a mask of all that have ended."""
        share, steps = (step - self._first) / (self._last - self._first), self.steps[episodes]
        lost = (steps == self._last) & (share * self._mission.cost(totals) > self._limits[episodes])
        np.copyto(self._kept[:, episodes], totals, where=lost)
        steps[lost] = step
        return steps < self._last

    def final(self, totals: np.ndarray, episodes: slice) -> np.ndarray:
        return np.where(self.steps[episodes] < self._last, self._kept[:, episodes], totals)
