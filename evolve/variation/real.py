"""Breeding real vectors: SBX or a differential step, then polynomial mutation."""

from typing import NamedTuple, TypedDict, Unpack

import numpy as np

from evolve.compiled.compiling import helper, kernel
from evolve.compiled.draws import below, new_stream, uniform
from evolve.problem import ORDERED, REAL, UNORDERED, Box, MixedBox
from evolve.settings import SettingError, one_of, real


class Operators(TypedDict, total=False):
    """The settings of variation, which several algorithms share."""

    variation: str  # "sbx" or "de"
    crossover_rate: float  # For each pair under SBX (default 0.9), or each variable under DE (1).
    crossover_eta: float  # The default is 20.
    weight: float  # DE's F; the default is 0.5.
    mutation_rate: float  # For each variable; the default is 1 / the number of variables.
    mutation_eta: float  # The default is 20.


class Variation(NamedTuple):
    differential: bool
    crossover_rate: float
    crossover_eta: float
    weight: float
    mutation_rate: float
    mutation_eta: float
    lower: np.ndarray
    upper: np.ndarray
    kinds: np.ndarray  # REAL, ORDERED or UNORDERED for each variable.
    stream: np.ndarray


def make_variation(
    box: Box, rng: np.random.Generator, default: str, **given: Unpack[Operators]
) -> Variation:
    if unknown := given.keys() - Operators.__annotations__.keys():
        meant = one_of("setting", min(unknown), Operators.__annotations__)
        raise SettingError(f"unknown setting {min(unknown)!r}; did you mean {meant!r}?")
    differential = one_of("variation", given.get("variation", default), ["sbx", "de"]) == "de"
    numbers = (
        real("crossover_rate", given.get("crossover_rate", 1 if differential else 0.9), 0, 1),
        real("crossover_eta", given.get("crossover_eta", 20), 0),
        real("weight", given.get("weight", 0.5), 0, 2),
        real("mutation_rate", given.get("mutation_rate", 1 / len(box.lower)), 0, 1),
        real("mutation_eta", given.get("mutation_eta", 20), 0),
    )
    kinds = box.kinds if isinstance(box, MixedBox) else np.full(len(box.lower), REAL, np.int64)
    return Variation._make(
        [differential, *map(float, numbers), box.lower, box.upper, kinds, new_stream(rng)]
    )


@helper
def _clipped(how: Variation, j: int, value: float) -> float:
    return min(max(value, how.lower[j]), how.upper[j])


@helper
def _spread(to_bound: float, gap: float, u: float, eta: float) -> float:
    """Return SBX's spread factor for the draw `u`, limited so that the child stays in bounds."""
    alpha = 2 - (1 + 2 * to_bound / gap) ** -(eta + 1)
    return (u * alpha if u * alpha <= 1 else 1 / (2 - u * alpha)) ** (1 / (eta + 1))


@helper
def _cross(how: Variation, a: np.ndarray, b: np.ndarray, both: bool) -> None:
    """Simulated binary crossover (Deb and Agrawal 1995), in place. `b` changes only if `both`."""
    if uniform(how.stream) >= how.crossover_rate:
        return
    for j in range(len(a)):
        low, high = min(a[j], b[j]), max(a[j], b[j])
        gap = high - low
        if uniform(how.stream) < 0.5 and gap > 1e-14:
            u, middle = uniform(how.stream), low + gap / 2
            down = _spread(low - how.lower[j], gap, u, how.crossover_eta) * gap / 2
            up = _spread(how.upper[j] - high, gap, u, how.crossover_eta) * gap / 2
            low, high = _clipped(how, j, middle - down), _clipped(how, j, middle + up)
            a[j], other = (high, low) if uniform(how.stream) < 0.5 else (low, high)
            if both:
                b[j] = other


@helper
def _step(how: Variation, x: np.ndarray, a: np.ndarray, b: np.ndarray) -> None:
    """x + F (a - b) in place, with binomial crossover."""
    certain = below(how.stream, len(x))
    for j in range(len(x)):
        if how.crossover_rate == 1 or j == certain or uniform(how.stream) < how.crossover_rate:
            x[j] = _clipped(how, j, x[j] + how.weight * (a[j] - b[j]))


@helper
def _mutate(how: Variation, x: np.ndarray) -> None:
    """Polynomial mutation in place (Deb and Goyal 1996, bounded form).

    Its small steps would seldom change a discrete variable. So an integer moves by 1 or more, and a
    choice goes to any other option.
    """
    power = how.mutation_eta + 1
    for j in range(len(x)):
        if uniform(how.stream) < how.mutation_rate and how.lower[j] < how.upper[j]:
            span, u = how.upper[j] - how.lower[j], uniform(how.stream)
            if how.kinds[j] == UNORDERED:
                shifted = x[j] - how.lower[j] + 1 + int(u * (span - 1))
                x[j] = _clipped(how, j, how.lower[j] + shifted % span)
                continue
            v, to_bound = (u, x[j] - how.lower[j]) if u < 0.5 else (1 - u, how.upper[j] - x[j])
            size = 1 - (2 * v + (1 - 2 * v) * (1 - to_bound / span) ** power) ** (1 / power)
            if how.kinds[j] == ORDERED:
                size = max(size, 1 / span)
            x[j] = _clipped(how, j, x[j] + (-size if u < 0.5 else size) * span)


@helper
def vary(how: Variation, x: np.ndarray, a: np.ndarray, b: np.ndarray) -> None:
    """Turn `x` into a child: by a step along a - b, or by crossing with `a`."""
    if how.differential:
        _step(how, x, a, b)
    else:
        _cross(how, x, a, False)
    _mutate(how, x)


@kernel
def breed_pairs(how: Variation, parents: np.ndarray) -> None:
    """Turn each pair of neighbouring rows into two children."""
    for row in range(len(parents)):
        if row % 2 == 0 and row + 1 < len(parents):
            _cross(how, parents[row], parents[row + 1], True)
        _mutate(how, parents[row])


@kernel
def breed_with_mates(
    how: Variation, parents: np.ndarray, mates: np.ndarray, a: np.ndarray, b: np.ndarray
) -> None:
    """Turn each row into a child, with the rows of `mates` that `a` and `b` name."""
    for row in range(len(parents)):
        vary(how, parents[row], mates[a[row]], mates[b[row]])


def two_different(counts: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """For each count, two different whole numbers below it."""
    first, gap = (rng.random((2, len(counts))) * [counts, counts - 1]).astype(np.int64)
    return first, (first + gap + 1) % counts
