"""Elementary functions of Lanes, to about float32 precision and with no library call."""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lanes import (
    Lanes,
    add_to_exponent,
    first_lane,
    inverse_root,
    lane_value,
    load,
    maximum,
    minimum,
    where,
)

HUGE = 1e30
TINY = 1e-30
LOG2_E = 1 / math.log(2)
ROUNDER = 1.5 * 2**23  # adding it rounds a float32 to a whole number


@inlined
def clip(x: Lanes, low: float, high: float) -> Lanes:
    """Limit x to this range. NaN becomes `low`."""
    return minimum(maximum(x, low), high)


@inlined
def exp2(x: Lanes) -> Lanes:
    """2 ** x, for x within 120 of 0."""
    shifted = x + ROUNDER
    f = x - (shifted - ROUNDER)
    series = 0.055507133 + f * (0.0096755413 + f * 0.0013276472)
    return add_to_exponent(1.0 + f * (0.69314697 + f * (0.24022120 + f * series)), shifted)


@inlined
def decay(x: Lanes, length: float) -> Lanes:
    """exp(-x / length). It stops at 1e-9, so that products never become subnormal and slow."""
    return exp2(maximum(x * (-LOG2_E / length), -30.0))


@inlined
def sigmoid(x: Lanes) -> Lanes:
    return 1.0 / (1.0 + exp2(clip(x * -LOG2_E, -60.0, 60.0)))


@inlined
def inverse_length(x: Lanes, y: Lanes) -> Lanes:
    """1 / hypot(x, y), finite even for a zero vector."""
    return inverse_root(x * x + (y * y + TINY))


@inlined
def quick_root(x: Lanes) -> Lanes:
    """The square root, to within a few bits. A loop is often bound by the exact one's speed."""
    return x * inverse_root(x + TINY)


@inlined
def bearing(x: Lanes, y: Lanes) -> Lanes:
    """The angle of (x, y), from 0 to 2 pi (Abramowitz and Stegun, 4.4.49)."""
    across, up = abs(x), abs(y)
    t = minimum(across, up) / maximum(maximum(across, up), TINY)
    s = t * t
    series = -0.0752896400 + s * (0.0429096138 + s * (-0.0161657367 + s * 0.0028662257))
    series = 0.1999355085 + s * (-0.1420889944 + s * (0.1065626393 + s * series))
    angle = t * (1.0 + s * (-0.3333314528 + s * series))
    angle = where(up > across, math.pi / 2 - angle, angle)
    angle = where(x < 0.0, math.pi - angle, angle)
    return where(y < 0.0, math.tau - angle, angle)


@inlined
def direction(angle: Lanes) -> tuple[Lanes, Lanes]:
    """The cosine and the sine: Taylor series of half the angle, doubled."""
    x = (angle - math.tau * math.floor(angle * (1 / math.tau) + 0.5)) * 0.5
    s = x * x
    sin = 1 / 120 + s * (-1 / 5040 + s * (1 / 362880 + s * (-1 / 39916800)))
    cos = 1 / 24 + s * (-1 / 720 + s * (1 / 40320 + s * (-1 / 3628800 + s * (1 / 479001600))))
    sin, cos = x * (1.0 + s * (-1 / 6 + s * sin)), 1.0 + s * (-1 / 2 + s * cos)
    return 1.0 - 2.0 * sin * sin, 2.0 * sin * cos


@inlined
def pick(rows: np.ndarray, which: Lanes) -> Lanes:
    """`rows[which[lane], lane]` in each lane. It is quick when most lanes agree."""
    result, pending = which, which == which
    while pending:
        row = lane_value(which, first_lane(pending))
        result = where(which == row, load(rows, int(row)), result)
        pending = pending & ~(which == row)
    return result


@inlined
def locate(
    grid: np.ndarray, scale: float, x: Lanes, y: Lanes, span: int
) -> tuple[Lanes, Lanes, Lanes]:
    """The flat index of the square of `span` entries about a point, and the point's position in it.
    The index is always in bounds."""
    rows, columns = grid.shape
    i = clip(math.floor(x * scale), 0.0, columns - span)
    j = clip(math.floor(y * scale), 0.0, rows - span)
    return j * columns + i, x * scale - i, y * scale - j
