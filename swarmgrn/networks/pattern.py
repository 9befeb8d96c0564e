"""The pattern that a network draws, in NumPy: for pictures, and to check the compiled form."""

import math

import numpy as np
from numpy.typing import ArrayLike

from swarmgrn.networks.morphogens import P2
from swarmgrn.networks.network import Network

WALL_RANGE = P2.length  # p2's length, in standoffs; p1's is one standoff
P1_AT_STANDOFF = math.exp(-1)


def morphogens(
    to_target: ArrayLike, to_wall: ArrayLike, standoff: float
) -> tuple[np.ndarray, np.ndarray]:
    """p1 and p2, at these distances from the nearest target and the nearest obstacle."""
    p1 = np.exp(-np.divide(to_target, standoff))
    return p1, np.exp(-np.divide(to_wall, WALL_RANGE * standoff))


def contour(network: Network) -> tuple[float, float]:
    """Return the output's level on the pattern, and 1 if it is higher inside or -1 if lower."""
    below, level, above = network.steady_state(P1_AT_STANDOFF * np.array([0.9999, 1, 1.0001]), 0.0)
    return float(level), math.copysign(1, above - below)


def pattern_depth(
    network: Network, p1: ArrayLike, p2: ArrayLike, **others: ArrayLike
) -> np.ndarray:
    """Return the output minus its level on the pattern, signed so that inside is positive."""
    level, sign = contour(network)
    return (network.steady_state(p1, p2, **others) - level) * sign
