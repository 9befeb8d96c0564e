"""Ways of keeping particles within their bounds (the 2025 PSO thesis, equations 3.15 to 3.23)."""

from collections.abc import Collection

import numpy as np
from scipy.special import expit, logit

from evolve.problem import Box
from evolve.settings import one_of

Motion = tuple[np.ndarray, np.ndarray]
"""Rows of positions, and of velocities."""

SATURATION = 30.0  # At this coordinate, the sigmoid is within 1e-13 of its bound.


class Clamp:
    """A coordinate that crosses a bound is put on it, and keeps its velocity."""

    def __init__(self, box: Box, rng: np.random.Generator) -> None:
        self.box, self.rng = box, rng
        self.extent = box.span
        """How far a particle goes to cross the box."""

    def confine(self, positions: np.ndarray, velocities: np.ndarray) -> Motion:
        return self.box.clip(positions), velocities

    def points(self, positions: np.ndarray) -> np.ndarray:
        """Return the points to evaluate for these positions. They always lie in the box."""
        return positions

    def positions(self, points: np.ndarray) -> np.ndarray:
        return points.copy()

    def excess(self, positions: np.ndarray) -> np.ndarray:
        """A column: how far each particle is outside the box."""
        return np.zeros((len(positions), 1))


class Reflect(Clamp):
    """A coordinate that crosses a bound is put on it, and its velocity is reversed."""

    def confine(self, positions: np.ndarray, velocities: np.ndarray) -> Motion:
        inside = self.box.clip(positions)
        return inside, np.where(inside == positions, velocities, -velocities)


class Redraw(Clamp):
    """A coordinate that crosses a bound is drawn afresh, as in Wang's path planner."""

    def confine(self, positions: np.ndarray, velocities: np.ndarray) -> Motion:
        fresh = self.box.sample(len(positions), self.rng)
        return np.where(self.box.clip(positions) == positions, positions, fresh), velocities


class PenaltyBoundary(Clamp):
    """A particle may leave. It is scored at the nearest point of the box, plus its `excess`."""

    def confine(self, positions: np.ndarray, velocities: np.ndarray) -> Motion:
        return positions, velocities

    def points(self, positions: np.ndarray) -> np.ndarray:
        return self.box.clip(positions)

    def excess(self, positions: np.ndarray) -> np.ndarray:
        return abs(positions - self.box.clip(positions)).sum(axis=1, keepdims=True)


class Transform(Clamp):
    """Particles move without bounds, and a sigmoid maps them into the box."""

    def __init__(self, box: Box, rng: np.random.Generator) -> None:
        super().__init__(box, rng)
        self.extent = np.full(len(box.lower), 4.0)  # The sigmoid's slope at 0 is 1/4.

    def confine(self, positions: np.ndarray, velocities: np.ndarray) -> Motion:
        return positions, velocities

    def points(self, positions: np.ndarray) -> np.ndarray:
        shares = expit(positions.clip(-SATURATION, SATURATION))
        return self.box.clip(self.box.lower + shares * self.box.span)

    def positions(self, points: np.ndarray) -> np.ndarray:
        shares = (points - self.box.lower) / np.where(self.box.span > 0, self.box.span, 1)
        return logit(shares).clip(-SATURATION, SATURATION)


BOUNDARIES = {
    "clamp": Clamp,
    "reflect": Reflect,
    "redraw": Redraw,
    "penalty": PenaltyBoundary,
    "transform": Transform,
}


def make_boundary(name: str, choices: Collection[str], box: Box, rng: np.random.Generator) -> Clamp:
    return BOUNDARIES[one_of("boundary", name, choices)](box, rng)
