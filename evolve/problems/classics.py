"""The small problems of the NSGA-II paper (Deb, Pratap, Agarwal and Meyarivan 2002)."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from evolve.analysis.fronts import by_sampling, curve, grid, some_of
from evolve.compiled.compiling import helper
from evolve.compiled_problem import CompiledProblem, Formula, Vector
from evolve.problem import Box
from evolve.settings import SettingError, whole


def _sch(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    f[0], f[1] = x[0] * x[0], (x[0] - 2) * (x[0] - 2)


def _fon(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + 1
    along = 2 * (x[0] + x[1] + x[2]) / math.sqrt(3.0)
    f[0], f[1] = 1 - math.exp(along - square), 1 - math.exp(-along - square)


@helper
def _poloni(a: float, b: float) -> tuple[float, float]:
    return (
        0.5 * math.sin(a) - 2 * math.cos(a) + math.sin(b) - 1.5 * math.cos(b),
        1.5 * math.sin(a) - math.cos(a) + 2 * math.sin(b) - 0.5 * math.cos(b),
    )


def _pol(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    (p0, q0), (p, q) = _poloni(1.0, 2.0), _poloni(x[0], x[1])
    f[0] = 1 + (p0 - p) ** 2.0 + (q0 - q) ** 2.0
    f[1] = (x[0] + 3) ** 2.0 + (x[1] + 1) ** 2.0


def _kur(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    f[0] = f[1] = 0.0
    for j in range(3):
        f[1] += abs(x[j]) ** 0.8 + 5 * math.sin(x[j] * x[j] * x[j])
        if j < 2:
            f[0] -= 10 * math.exp(-0.2 * math.hypot(x[j], x[j + 1]))


def _constr(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    f[0], f[1] = x[0], (1 + x[1]) / x[0]
    c[0], c[1] = 6 - x[1] - 9 * x[0], 1 + x[1] - 9 * x[0]


def _srn(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    f[0], f[1] = (x[0] - 2) ** 2.0 + (x[1] - 1) ** 2.0 + 2, 9 * x[0] - (x[1] - 1) ** 2.0
    c[0], c[1] = x[0] * x[0] + x[1] * x[1] - 225, x[0] - 3 * x[1] + 10


def _tnk(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    f[0], f[1] = x[0], x[1]
    c[0] = 1 + 0.1 * math.cos(16 * math.atan2(x[0], x[1])) - x[0] * x[0] - x[1] * x[1]
    c[1] = (x[0] - 0.5) ** 2.0 + (x[1] - 0.5) ** 2.0 - 0.5


def _water(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    x1, x2, x3 = x[0], x[1], x[2]
    d = 1 / (x1 * x2)
    f[0] = 106780.37 * (x2 + x3) + 61704.67
    f[1] = 3000 * x1
    f[2] = 305700 * 2289 * x2 / (0.06 * 2289) ** 0.65
    f[3] = 250 * 2289 * math.exp(-39.75 * x2 + 9.9 * x3 + 2.74)
    f[4] = 25 * (1.39 * d + 4940 * x3 - 80)
    c[0] = 0.00139 * d + 4.94 * x3 - 0.08 - 1
    c[1] = 0.000306 * d + 1.082 * x3 - 0.0986 - 1
    c[2] = 12.307 * d + 49408.24 * x3 + 4051.02 - 50000
    c[3] = 2.098 * d + 8046.33 * x3 - 696.71 - 16000
    c[4] = 2.138 * d + 7883.39 * x3 - 705.04 - 10000
    c[5] = 0.417 * x1 * x2 + 1721.26 * x3 - 136.54 - 2000
    c[6] = 0.164 * d + 631.13 * x3 - 54.48 - 550


def _rotated(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    g = 1.0
    for row in range(len(x)):
        y = 0.0
        for j in range(len(x)):
            y += data[row * len(x) + j] * x[j]
        if row == 0:
            f[0] = y
        else:
            g += y * y + 10 - 10 * math.cos(4 * math.pi * y)
    f[1], c[0] = g * math.exp(-f[0] / g), abs(f[0]) - 0.3


def sch() -> CompiledProblem:
    front = curve(lambda x: (x**2, (x - 2) ** 2), 0, 2)
    return CompiledProblem(formula=_sch, bounds=Box(-1000, 1000), front=front)


def fon() -> CompiledProblem:
    front = curve(lambda t: (1 - np.exp(-((t - 1) ** 2)), 1 - np.exp(-((t + 1) ** 2))), -1, 1)
    return CompiledProblem(formula=_fon, bounds=Box.cube(-4, 4, 3), front=front)


def sampled(formula: Formula, bounds: Box, inequalities: int = 0) -> CompiledProblem:
    """A problem of two objectives whose front has no handy closed form."""
    problem = CompiledProblem(formula=formula, bounds=bounds, inequalities=inequalities)
    problem.front = partial(by_sampling, problem)
    return problem


def water() -> CompiledProblem:
    bounds = Box([0.01, 0.01, 0.01], [0.45, 0.1, 0.1])

    def front(points: int) -> np.ndarray:
        # No objective or constraint gains from x3, so it sits on its lower bound.
        fractions = np.pad(grid(2 * points, 2), ((0, 0), (0, 1)))
        scores = water().evaluate(bounds.lower + fractions * bounds.span)
        return some_of(scores.objectives[scores.violation == 0], points)

    return CompiledProblem(formula=_water, bounds=bounds, objectives=5, inequalities=7, front=front)


def rotated(*, dimension: int = 5, rotation: ArrayLike | None = None) -> CompiledProblem:
    """The paper gives no matrix. Ours is that of the orthonormal type-IV cosine transform."""
    halves = np.arange(whole("dimension", dimension, 2, 1000)) + 0.5
    ours = np.sqrt(2 / dimension) * np.cos(np.pi / dimension * np.outer(halves, halves))
    matrix = ours if rotation is None else np.asarray(rotation)
    if matrix.shape != ours.shape or not np.allclose(matrix @ matrix.T, np.eye(dimension)):
        raise SettingError(f"rotation must be an orthogonal {dimension} by {dimension} matrix")
    return CompiledProblem(
        formula=_rotated,
        data=matrix.astype(float).ravel(),
        bounds=Box.cube(-0.3, 0.3, dimension),
        inequalities=1,
        front=curve(lambda t: (t, np.exp(-t)), -0.3, 0.3),
        budget=50_000,
        note="the paper's rotation is unpublished, so this is another" if rotation is None else "",
    )


PROBLEMS = {
    "sch": sch,
    "fon": fon,
    "pol": partial(sampled, _pol, Box.cube(-math.pi, math.pi, 2)),
    "kur": partial(sampled, _kur, Box.cube(-5, 5, 3)),
    "rotated": rotated,
    "constr": partial(sampled, _constr, Box([0.1, 0], [1, 5]), 2),
    "srn": partial(sampled, _srn, Box.cube(-20, 20, 2), 2),
    "tnk": partial(sampled, _tnk, Box.cube(0, math.pi, 2), 2),
    "water": water,
}
