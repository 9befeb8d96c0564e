"""Counter-based noise: each draw hashes the episode's key with the step, robot and sensor."""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, bit_field, byte_sum, scramble

WHEEL, RAY, TARGET_RANGE, TARGET_BEARING, NEIGHBOUR_RANGE, NEIGHBOUR_BEARING, RADIO = range(7)
FLOOR, LIGHT, INFRARED, FALSE_RAY = range(8, 12)
_BYTE_SUM_DEVIATION = math.sqrt(4 * (256**2 - 1) / 12)


@inlined
def _bits(key: Lanes, step: int, robot: int, kind: int, item: int) -> Lanes:
    # Kinds from 8 up use the highest bits, so that the first eight keep the values they had.
    occasion = np.uint64(kind >> 3 << 56 | ((step << 3 | kind & 7) << 16 | robot) << 16 | item)
    occasion *= np.uint64(0x9E3779B97F4A7C15)
    occasion = (occasion ^ (occasion >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return scramble(key, occasion >> np.uint64(32))


@inlined
def uniform(key: Lanes, step: int, robot: int, kind: int, item: int) -> Lanes:
    """Draw a uniform number from [0, 1)."""
    return bit_field(_bits(key, step, robot, kind, item), 8, 24) * 2.0**-24


@inlined
def uniforms(key: Lanes, step: int, robot: int, kind: int, item: int) -> tuple[Lanes, ...]:
    """Draw four uniform numbers of 8 bits each from one hash."""
    bits = _bits(key, step, robot, kind, item)
    return _byte(bits, 0), _byte(bits, 8), _byte(bits, 16), _byte(bits, 24)


@inlined
def _byte(bits: Lanes, shift: int) -> Lanes:
    return bit_field(bits, shift, 8) * (1 / 256) + 1 / 512


@inlined
def normal(key: Lanes, step: int, robot: int, kind: int, item: int) -> Lanes:
    """Draw a near-normal number: a sum of four uniforms, with deviation 1 and limits of 3.45."""
    total = byte_sum(_bits(key, step, robot, kind, item))
    return total * (1 / _BYTE_SUM_DEVIATION) - 510 / _BYTE_SUM_DEVIATION
