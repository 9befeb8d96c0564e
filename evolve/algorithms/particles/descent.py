"""Directions in which the objectives fall, for the gradient term of the particle swarms."""

import numpy as np
from scipy.optimize import nnls

from evolve.population import Population
from evolve.problem import Box

STEP = 1e-6  # The finite-difference step, as a fraction of a variable's range.
MAX_PROBE_NUMBERS = 2_000_000


def descent(gradients: np.ndarray, points: np.ndarray, box: Box) -> np.ndarray:
    """Return for each point a direction that worsens no objective, to first order.

    It is 0 where the objectives are opposed. `gradients` is (point, objective, variable), with each
    range scaled to 1.
    """
    slopes = np.nan_to_num(gradients)
    blocked = np.where(slopes > 0, (points <= box.lower)[:, None], (points >= box.upper)[:, None])
    slopes[blocked] = 0
    slopes /= abs(slopes).max(axis=2, keepdims=True).clip(min=1e-300)
    units = slopes / np.linalg.norm(slopes, axis=2, keepdims=True).clip(min=1e-300)
    if units.shape[1] <= 2:
        return -units.mean(axis=1)
    return -np.array([_min_norm_point(each[each.any(axis=1)]) for each in units])


def _min_norm_point(vectors: np.ndarray) -> np.ndarray:
    """The point of the rows' convex hull that is nearest to 0 (Desideri 2012)."""
    if not len(vectors):
        return np.zeros(vectors.shape[1])
    system = np.vstack([vectors.T, np.ones(len(vectors))])
    weights = nnls(system, np.append(np.zeros(vectors.shape[1]), 1), maxiter=100 * len(vectors))[0]
    return weights @ vectors / weights.sum()


class FiniteDifferences:
    """One-sided differences round some scored points: a probe for each variable that can change."""

    def __init__(self, centres: Population, box: Box) -> None:
        self.centres, self.box, self.done = centres, box, 0
        self.rows, self.columns = np.nonzero((centres.violation < np.inf)[:, None] & (box.span > 0))
        self.gradients = np.zeros((*centres.objectives.shape, len(box.lower)))
        """The gradients, with each range scaled to 1. A slope is 0 where its probe failed."""

    @property
    def remaining(self) -> int:
        return len(self.rows) - self.done

    def probes(self) -> np.ndarray:
        batch = slice(self.done, self.done + MAX_PROBE_NUMBERS // len(self.box.lower))
        points, columns = self.centres.variables[self.rows[batch]], self.columns[batch]
        moved = np.arange(len(points)), columns
        steps = STEP * self.box.span[columns]
        self._signs = np.where(points[moved] + steps <= self.box.upper[columns], 1, -1)
        points[moved] += self._signs * steps
        return self.box.clip(points)

    def record(self, scored: Population) -> None:
        """Store the scores of the latest probes, or of their first rows if the budget ran out."""
        batch = slice(self.done, self.done + len(scored))
        with np.errstate(over="ignore"):
            rises = scored.objectives - self.centres.objectives[self.rows[batch]]
            slopes = rises * self._signs[: len(scored), None] / STEP
        slopes[scored.violation == np.inf] = 0
        self.gradients[self.rows[batch], :, self.columns[batch]] = slopes
        self.done += len(scored)
