"""Which objectives are maximised. Algorithms only minimise, so those objectives are negated."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from evolve.population import Scores
from evolve.problem import BoundedProblem
from evolve.settings import SettingError


@dataclass(frozen=True)
class Directions:
    maximize: bool | tuple[bool, ...]  # One flag for all the objectives, or one for each.

    @classmethod
    def of(cls, maximize: Any) -> "Directions":
        flags = np.asarray(maximize, dtype=object)
        if flags.ndim > 1 or not all(isinstance(each, bool | np.bool_) for each in flags.flat):
            raise SettingError(
                f"maximize must be True or False, or one of those for each objective, "
                f"not {maximize!r:.80}"
            )
        return cls(tuple(map(bool, flags)) if flags.ndim else bool(maximize))

    def each(self, width: int) -> tuple[bool, ...]:
        if isinstance(self.maximize, bool):
            return (self.maximize,) * width
        if len(self.maximize) != width:
            raise SettingError(
                f"maximize must have an entry for each of the {width} objectives, "
                f"not {len(self.maximize)}"
            )
        return self.maximize

    def flipped(self, objectives: np.ndarray) -> np.ndarray:
        """Negate the maximised objectives. This converts in either direction."""
        if self.maximize is False:
            return objectives
        # Unlike -x, 0 - x never gives -0.0.
        return np.where(self.each(objectives.shape[1]), 0 - objectives, objectives)

    def minimised(self, scores: Scores) -> Scores:
        if self.maximize is False:
            return scores
        return Scores(self.flipped(scores.objectives), scores.breaches)

    def for_minimising(self, problem: BoundedProblem) -> BoundedProblem:
        """Return the problem with the gradients of its maximised objectives negated."""
        if self.maximize is not False and (gradients := problem.gradients):
            problem = copy.copy(problem)
            problem.gradients = partial(self._flipped_gradients, gradients)
        return problem

    def _flipped_gradients(self, gradients: Callable, rows: np.ndarray) -> np.ndarray:
        slopes = np.asarray(gradients(rows), dtype=float)
        return np.where(np.array(self.each(slopes.shape[1]))[:, None], -slopes, slopes)
