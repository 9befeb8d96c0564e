"""Ending episodes that have already cost too much to be of interest."""

import numpy as np

from sim.scenario import Scenario

LOOKS = (0.125, 0.25, 0.5)  # shares of the scored steps, after which the costs are looked at


class Cutoff:
    """For one block, with the most that each of its episodes may cost.

    An episode that passes its limit keeps the totals of that moment, even if the block runs on for
    the others. So no result depends on which episodes share a block.
    """

    def __init__(self, scenario: Scenario, limits: np.ndarray) -> None:
        self._mission, self._limits = scenario.mission, limits
        self._first, self._last = scenario.arena.settle_steps, scenario.steps
        self._kept: np.ndarray | float = 0.0
        self.steps = np.full(len(limits), self._last)  # of each episode, until it ended
        self.looks: list[int] = []
        if self._mission.cost_accrues and min(limits.tolist()) < np.inf:
            looks = {self._first + int(share * (self._last - self._first)) for share in LOOKS}
            self.looks = sorted(looks - {self._first})

    def ends_all(self, totals: np.ndarray, step: int) -> bool:
        """End those that have passed their limits by this step."""
        share = (step - self._first) / (self._last - self._first)
        lost = (self.steps == self._last) & (share * self._mission.cost(totals) > self._limits)
        self._kept, self.steps[lost] = np.where(lost, totals, self._kept), step
        return bool((self.steps < self._last).all())

    def final(self, totals: np.ndarray) -> np.ndarray:
        return (
            np.where(self.steps < self._last, self._kept, totals) if self.looks else totals.copy()
        )
