"""Sines and cosines for compiled code, several times faster than the C library's.

The angle is in half-turns, so reducing it is exact, and the error stays under 1e-15.
"""

import math

import numpy as np

from evolve.compiled.compiling import helper

_TAYLOR = [(-1) ** (k // 2) * math.pi**k / math.factorial(k) for k in range(22)]
_COSINE, _SINE = np.array(_TAYLOR[-2::-2]), np.array(_TAYLOR[::-2])


@helper
def _series(coefficients: np.ndarray, square: float) -> float:
    total = coefficients[0]
    for k in range(1, 11):
        total = total * square + coefficients[k]
    return total


@helper
def _sign(half_turns: float) -> float:
    return 1 - 2 * abs(half_turns - 2 * np.rint(half_turns / 2))


@helper
def sin_pi(t: float) -> float:
    """sin(pi t)"""
    whole = np.rint(t)
    return _sign(whole) * (t - whole) * _series(_SINE, (t - whole) * (t - whole))


@helper
def cos_pi(t: float) -> float:
    """cos(pi t)"""
    whole = np.rint(t)
    return _sign(whole) * _series(_COSINE, (t - whole) * (t - whole))


@helper
def sin(angle: float) -> float:
    return sin_pi(angle * (1 / math.pi))


@helper
def cos(angle: float) -> float:
    return cos_pi(angle * (1 / math.pi))
