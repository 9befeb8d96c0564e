"""Decomposition: scalar subproblems, and which of them a child takes over."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from evolve.analysis.fronts import weights
from evolve.compiled.compiling import helper, kernel
from evolve.compiled.draws import below, uniform
from evolve.population import Arrays
from evolve.selection.constraints import Terms, judge_one
from evolve.selection.sorting import copy_row

DECOMPOSITIONS = ("tchebycheff", "weighted-sum", "pbi")
TCHEBYCHEFF, WEIGHTED_SUM, PBI = range(3)
MIN_WEIGHT = 1e-6


class Subproblems(NamedTuple):
    decomposition: int
    factors: np.ndarray  # The weights, in the form that the decomposition multiplies by.
    pbi_penalty: float
    ideal: np.ndarray
    scale: np.ndarray
    replacements: int
    scratch: np.ndarray  # One integer of workspace for each member.
    stream: np.ndarray


def factors(decomposition: int, count: int, objectives: int) -> np.ndarray:
    vectors = weights(count, objectives)
    if decomposition == TCHEBYCHEFF:  # Dividing puts each optimum on its weight's own ray.
        return 1 / np.maximum(vectors, MIN_WEIGHT)
    if decomposition == WEIGHTED_SUM:
        return vectors
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def neighbourhoods(count: int, objectives: int, size: int) -> np.ndarray:
    """Return the indices of the `size` nearest weight vectors to each weight vector.

    With one objective all weights are equal, so two-objective weights put them in a line.
    """
    vectors = weights(count, max(objectives, 2))
    return np.ascontiguousarray(KDTree(vectors).query(vectors, size)[1], dtype=np.int64)


@helper
def _value(parts: Subproblems, j: int, f: np.ndarray) -> float:
    """Return g_j(f), the scalar value of the objectives `f` on subproblem `j`."""
    largest = along = square = 0.0
    for k in range(len(f)):
        offset = (f[k] - parts.ideal[k]) * parts.scale[k]
        largest = max(largest, offset * parts.factors[j, k])
        along, square = along + offset * parts.factors[j, k], square + offset * offset
    if parts.decomposition == PBI:
        return along + parts.pbi_penalty * math.sqrt(max(square - along * along, 0.0))
    return largest if parts.decomposition == TCHEBYCHEFF else along


@helper
def _within(parts: Subproblems, f: np.ndarray, other: np.ndarray, cosine: float) -> bool:
    """Test whether the angle between two points, seen from the ideal point, is within a limit."""
    inner = square = other_square = 0.0
    for k in range(len(f)):
        a = (f[k] - parts.ideal[k]) * parts.scale[k]
        b = (other[k] - parts.ideal[k]) * parts.scale[k]
        inner, square, other_square = inner + a * b, square + a * a, other_square + b * b
    return inner * inner >= cosine * cosine * square * other_square


@helper
def _beats(
    parts: Subproblems,
    terms: Terms,
    cosine: float,
    f: np.ndarray,
    phi: float,
    members: Arrays,
    j: int,
) -> bool:
    held, held_phi = members[1][j], members[2][j]
    if held_phi == np.inf:
        return True
    excess, value = judge_one(terms, _value(parts, j, f), phi)
    held_excess, held_value = judge_one(terms, _value(parts, j, held), held_phi)
    _, _, leniency, angle = terms
    if angle > 0 and (excess > 0 or held_excess > 0):
        if _within(parts, f, held, cosine):
            return excess < held_excess
        return value <= held_value and uniform(parts.stream) < leniency
    if excess == held_excess or (leniency > 0 and uniform(parts.stream) < leniency):
        return value <= held_value
    return excess < held_excess


@helper
def _lower_ideal(parts: Subproblems, f: np.ndarray) -> None:
    for k in range(len(f)):
        parts.ideal[k] = min(parts.ideal[k], f[k])


@helper
def offer(
    parts: Subproblems, terms: Terms, children: Arrays, row: int, members: Arrays, pool: np.ndarray
) -> None:
    """Let a child replace a few of the pool's members that it beats, chosen at random.

    That is the same as going through the pool in random order until enough are replaced.
    """
    f, phi = children[1][row], children[2][row]
    if phi == np.inf:
        return
    _lower_ideal(parts, f)
    count, cosine = 0, math.cos(terms[3])
    for j in pool:
        parts.scratch[count] = j
        count += _beats(parts, terms, cosine, f, phi, members, j)
    for left in range(count, max(count - parts.replacements, 0), -1):
        pick = below(parts.stream, left)
        copy_row(children, row, members, parts.scratch[pick])
        parts.scratch[pick] = parts.scratch[left - 1]


@kernel
def match(
    parts: Subproblems, terms: Terms, children: Arrays, members: Arrays, order: np.ndarray
) -> None:
    """Each subproblem in turn takes the best child that has not been taken too often.

    Children bred together cannot build on each other. Offering them one by one would also waste
    the good ones on subproblems that a later child takes over, and converge many times slower.
    """
    (_, f, phi), uses, cosine = children, parts.scratch, math.cos(terms[3])
    for row in range(len(phi)):
        _lower_ideal(parts, f[row])
        uses[row] = 0 if phi[row] < np.inf else parts.replacements
    for j in order:
        winner = -1
        for row in range(len(phi)):
            free = uses[row] < parts.replacements
            if free and _beats(parts, terms, cosine, f[row], phi[row], members, j):
                copy_row(children, row, members, j)
                winner = row
        if winner >= 0:
            uses[winner] += 1
