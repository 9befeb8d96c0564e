"""Counter-based noise: each draw hashes the episode's key with the step, robot and sensor."""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, Mask, bit_field, byte_sum, rescramble, scramble, split_bits

WHEEL, RAY, TARGET_RANGE, TARGET_BEARING, RADIO = 0, 1, 2, 3, 6
FLOOR, LIGHT, INFRARED, FALSE_RAY = range(8, 12)
_GOLDEN = 0x9E3779B9  # Its multiples differ from one another in many bits.
_BYTE_SUM_DEVIATION = math.sqrt(4 * (256**2 - 1) / 12)


@inlined
def random_bits(key: Lanes, step: int, robot: int, kind: int, item: int) -> Lanes:
    # Kinds from 8 up use the highest bits, so that the first eight keep the values they had.
    occasion = np.uint64(kind >> 3 << 56 | ((step << 3 | kind & 7) << 16 | robot) << 16 | item)
    occasion *= np.uint64(0x9E3779B97F4A7C15)
    occasion = (occasion ^ (occasion >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return scramble(key, occasion >> np.uint64(32))


@inlined
def link_bits(radio_bits: Lanes, sender: int) -> Lanes:
    """The random bits of one radio link, from the receiver's `random_bits` for RADIO."""
    return split_bits(radio_bits, sender * _GOLDEN)


@inlined
def uniform(key: Lanes, step: int, robot: int, kind: int, item: int) -> Lanes:
    """Draw a uniform number from [0, 1)."""
    return bit_field(random_bits(key, step, robot, kind, item), 8, 24) * 2.0**-24


@inlined
def escapes(bits: Lanes, chance: Lanes) -> Mask:
    """Draw whether an event of this chance fails to happen."""
    return bit_field(bits, 8, 24) >= chance * 2.0**24


@inlined
def uniforms(key: Lanes, step: int, robot: int, kind: int, item: int) -> tuple[Lanes, ...]:
    """Draw four uniform numbers of 8 bits each from one hash."""
    bits = random_bits(key, step, robot, kind, item)
    return _byte(bits, 0), _byte(bits, 8), _byte(bits, 16), _byte(bits, 24)


@inlined
def _byte(bits: Lanes, shift: int) -> Lanes:
    return bit_field(bits, shift, 8) * (1 / 256) + 1 / 512


@inlined
def normal(key: Lanes, step: int, robot: int, kind: int, item: int) -> Lanes:
    """Draw a near-normal number: a sum of four uniforms, with deviation 1 and limits of 3.45."""
    return _as_normal(random_bits(key, step, robot, kind, item), 1.0)


@inlined
def further_normal(bits: Lanes, number: int, deviation: float) -> Lanes:
    """Draw one of many near-normal numbers from the same `random_bits`, which is cheaper.

    Among the first 32, no two have a correlation of more than 0.03.
    """
    return _as_normal(rescramble(bits, (number + 1) * _GOLDEN), deviation)


@inlined
def _as_normal(bits: Lanes, deviation: float) -> Lanes:
    scale = deviation / _BYTE_SUM_DEVIATION
    return byte_sum(bits) * scale - 510 * scale
