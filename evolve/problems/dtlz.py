"""DTLZ1 to 7, for any number of objectives (Deb, Thiele, Laumanns and Zitzler 2005)."""

from functools import partial

import numpy as np

from evolve.analysis.fronts import DENSE, grid, lattice, sphere
from evolve.compiled.compiling import helper
from evolve.compiled.trigonometry import cos_pi, sin_pi
from evolve.compiled_problem import CompiledProblem, Vector
from evolve.problem import Box
from evolve.settings import whole

MAX_OBJECTIVES = 30


@helper
def _distance(number: float, rest: Vector) -> float:
    g = 0.0
    for t in rest:
        if number == 1 or number == 3:
            g += 100 * (1 + (t - 0.5) ** 2 - cos_pi(20 * (t - 0.5)))
        else:
            g += t**0.1 if number == 6 else (t - 0.5) ** 2
    return g


def _formula(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    """Problems 1 to 6: each of the first variables splits off one objective, from the last."""
    number, last = data[0], len(f) - 1
    g = _distance(number, x[last:])
    left = (1 + g) / 2 if number == 1 else 1 + g
    for i in range(last):
        t = x[i] ** 100.0 if number == 4 else x[i]
        if number >= 5 and i > 0:
            t = (1 + 2 * g * t) / (2 * (1 + g))
        f[last - i] = left * (1 - t if number == 1 else sin_pi(t / 2))
        left *= t if number == 1 else cos_pi(t / 2)
    f[0] = left


def _seventh(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    last, g, dips = len(f) - 1, 1.0, 0.0
    for t in x[last:]:
        g += 9 * t / (len(x) - last)
    for i in range(last):
        f[i], dips = x[i], dips + x[i] * (1 + sin_pi(3 * x[i]))
    f[last] = (1 + g) * len(f) - dips


def _front(number: int, objectives: int, points: int) -> np.ndarray:
    if number == 1:
        return lattice(points, objectives) / 2
    if number <= 4 or (number < 7 and objectives == 2):
        return sphere(points, objectives)
    if number < 7:
        angles = np.linspace(0, np.pi / 2, points)
        return np.column_stack([*[np.cos(angles) / np.sqrt(2)] * 2, np.sin(angles)])
    t = np.linspace(0, 1, DENSE)
    dip = t * (1 + np.sin(3 * np.pi * t))
    worthwhile = np.flatnonzero(dip == np.maximum.accumulate(dip))
    indices = worthwhile[(grid(points, objectives - 1) * (len(worthwhile) - 1)).astype(int)]
    return np.column_stack([t[indices], 2 * objectives - dip[indices].sum(axis=1)])


def _problem(number: int, *, objectives: int = 3, dimension: int | None = None) -> CompiledProblem:
    objectives = whole("objectives", objectives, 2, MAX_OBJECTIVES)
    default = objectives - 1 + {1: 5, 7: 20}.get(number, 10)
    known = number not in (5, 6) or objectives <= 3  # Beyond three, the front is not a curve.
    return CompiledProblem(
        formula=_seventh if number == 7 else _formula,
        data=np.array([float(number)]),
        bounds=Box.cube(0, 1, default if dimension is None else dimension, fewest=objectives),
        objectives=objectives,
        front=partial(_front, number, objectives) if known else None,
    )


PROBLEMS = {f"dtlz{number}": partial(_problem, number) for number in range(1, 8)}
