"""The CEC2017 constrained suite, C01 to C28 (Wu, Mallipeddi and Suganthan 2017)."""

import os
from functools import partial

import numpy as np

from evolve.compiled_problem import CompiledProblem
from evolve.problem import Box
from evolve.problems import cec2017_formulas as formulas
from evolve.problems.cec2017_data import official_data, seeded_data
from evolve.settings import SettingError, whole

DIMENSIONS = (10, 30, 50, 100)
SEEDED = "seeded shifts and rotations stand in for the official data"

# The formula, the half-width of the box, and the numbers of inequalities and equalities.
_SUITE = [
    (formulas.c01, 100, 1, 0),
    (formulas.c01, 100, 1, 0),
    (formulas.c03, 100, 1, 1),
    (formulas.c04, 10, 2, 0),
    (formulas.c05, 10, 2, 0),
    (formulas.c06, 20, 0, 6),
    (formulas.c07, 50, 0, 2),
    (formulas.c08, 100, 0, 2),
    (formulas.c09, 10, 1, 1),
    (formulas.c10, 100, 0, 2),
    (formulas.c11, 100, 1, 1),
    (formulas.c12, 100, 2, 0),
    (formulas.c13, 100, 3, 0),
    (formulas.c14, 100, 1, 1),
    (formulas.c15, 100, 1, 1),
    (formulas.c16, 100, 1, 1),
    (formulas.c17, 100, 1, 1),
    (formulas.c18, 100, 2, 1),
    (formulas.c19, 50, 2, 0),
    (formulas.c20, 100, 2, 0),
]
_SUITE += _SUITE[11:19]


def _problem(
    number: int, *, dimension: int = 10, data: str | os.PathLike[str] | None = None
) -> CompiledProblem:
    """`data` is a folder with the official shifts and rotations."""
    if whole("dimension", dimension, 1) not in DIMENSIONS:
        raise SettingError(f"CEC2017 has the dimensions 10, 30, 50 and 100, not {dimension}")
    formula, reach, inequalities, equalities = _SUITE[number - 1]
    names = ("M1", "M2") if number == 5 else ("M",) if number == 2 or number > 20 else ()
    if data is None:
        shift, *matrices = seeded_data(number, dimension, names, reach)
    else:
        shift, *matrices = official_data(data, number, dimension, names)
    return CompiledProblem(
        formula=formula,
        data=np.concatenate([shift, *(matrix.T.ravel() for matrix in matrices)]),
        bounds=Box.cube(-reach, reach, dimension),
        objectives=1,
        inequalities=inequalities,
        equalities=equalities,
        budget=20_000 * dimension,
        note=SEEDED if data is None else "",
    )


def mean_violation(problem: CompiledProblem, x: np.ndarray) -> float:
    """The competition's measure: a mean, in which a broken equality counts in full."""
    breaches = problem.evaluate(x).breaches[0]
    broken = np.count_nonzero(breaches[problem.inequalities :])
    return float((breaches.sum() + broken * problem.equality_tolerance) / len(breaches))


PROBLEMS = {f"cec2017-c{number:02}": partial(_problem, number) for number in range(1, 29)}
