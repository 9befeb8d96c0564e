"""Random numbers for compiled code: SplitMix64 (Steele, Lea and Flood 2014).

A stream is an array of one word. Handing NumPy's generator to compiled code would cost more than
a small generation does.
"""

import math

import numpy as np

from evolve.compiled.compiling import helper
from evolve.compiled.trigonometry import cos_pi, sin_pi

_STEP, _MIX_1, _MIX_2 = np.array(
    [0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], dtype=np.uint64
)


def new_stream(rng: np.random.Generator) -> np.ndarray:
    return rng.bit_generator.random_raw(1)


@helper
def uniform(stream: np.ndarray) -> float:
    """Draw a uniform number from [0, 1)."""
    word = stream[0] + _STEP
    stream[0] = word
    word = (word ^ (word >> 30)) * _MIX_1
    word = (word ^ (word >> 27)) * _MIX_2
    return ((word ^ (word >> 31)) >> 11) * 2.0**-53


@helper
def normal(stream: np.ndarray) -> float:
    return math.sqrt(-2 * math.log(1 - uniform(stream))) * cos_pi(uniform(stream))


@helper
def cauchy(stream: np.ndarray) -> float:
    half_turns = uniform(stream)
    return sin_pi(half_turns) / cos_pi(half_turns)


@helper
def below(stream: np.ndarray, count: int) -> int:
    return int(uniform(stream) * count)


@helper
def below_except(stream: np.ndarray, count: int, a: int, b: int, c: int) -> int:
    """Draw an integer below `count` that is none of `a`, `b` and `c`."""
    while True:
        choice = below(stream, count)
        if choice != a and choice != b and choice != c:
            return choice
