"""The design problems of Fang's thesis (Shantou 2018), with its misprints put right."""

import math

import numpy as np

from evolve.compiled_problem import CompiledProblem, Vector
from evolve.problem import Box
from evolve.problems.classics import sampled

SOFT, HARD = 0.192, 0.345  # The car's x8 and x9 choose between these two steels.


def _pressure_vessel(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    shell, head, radius, length = x[0], x[1], x[2], x[3]
    f[0] = 0.6224 * shell * radius * length + 1.7781 * head * radius * radius
    f[0] += shell * shell * (3.1661 * length + 19.84 * radius)
    c[0], c[1] = 0.0193 * radius - shell, 0.00954 * radius - head
    c[2], c[3] = 1296000 - math.pi * radius * radius * (length + 4 / 3 * radius), length - 240


def _car(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    x1, x2, x3, x4, x5, x6, x7, x10, x11 = x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[9], x[10]
    x8, x9 = SOFT if 2 * x[7] < SOFT + HARD else HARD, SOFT if 2 * x[8] < SOFT + HARD else HARD
    f[0] = 1.98 + 4.9 * x1 + 6.67 * x2 + 6.98 * x3 + 4.01 * x4 + 1.78 * x5 + 1e-5 * x6 + 2.73 * x7
    c[0] = 1.16 - 0.3717 * x2 * x4 - 0.00931 * x2 * x10 - 0.484 * x3 * x9 + 0.01343 * x6 * x10 - 1
    c[1] = 0.261 - 0.0159 * x1 * x2 - 0.188 * x1 * x8 - 0.019 * x2 * x7 + 0.0144 * x3 * x5
    c[1] += 0.0008757 * x5 * x10 + 0.08045 * x6 * x9 + 0.00139 * x8 * x11
    c[1] += 0.00001575 * x10 * x11 - 0.32
    c[2] = 0.214 + 0.00817 * x5 - 0.131 * x1 * x8 - 0.0704 * x1 * x9 + 0.03099 * x2 * x6
    c[2] += -0.018 * x2 * x7 + 0.0208 * x3 * x8 + 0.121 * x3 * x9 - 0.00364 * x5 * x6
    c[2] += 0.0007715 * x5 * x10 - 0.0005354 * x6 * x10 + 0.00121 * x8 * x11
    c[2] += 0.00184 * x9 * x10 - 0.018 * x2 * x2 - 0.32
    c[3] = 0.74 - 0.61 * x2 - 0.163 * x3 * x8 + 0.001232 * x3 * x10 - 0.166 * x7 * x9
    c[3] += 0.227 * x2 * x2 - 0.32
    c[4] = 28.98 + 3.818 * x3 - 4.2 * x1 * x2 + 0.0207 * x5 * x10 + 6.63 * x6 * x9
    c[4] += -7.7 * x7 * x8 + 0.32 * x9 * x10 - 32
    c[5] = 33.86 + 2.95 * x3 + 0.1792 * x10 - 5.057 * x1 * x2 - 11 * x2 * x8
    c[5] += -0.0215 * x5 * x10 - 9.98 * x7 * x8 + 22 * x8 * x9 - 32
    c[6] = 46.36 - 9.9 * x2 - 12.9 * x1 * x8 + 0.1107 * x3 * x10 - 32
    c[7] = 4.72 - 0.5 * x4 - 0.19 * x2 * x3 - 0.0122 * x4 * x10 + 0.009325 * x6 * x10
    c[7] += 0.000191 * x11 * x11 - 4
    c[8] = 10.58 - 0.674 * x1 * x2 - 1.95 * x2 * x8 + 0.02054 * x3 * x10 - 0.0198 * x4 * x10
    c[8] += 0.028 * x6 * x10 - 9.9
    c[9] = 16.45 - 0.489 * x3 * x7 - 0.843 * x5 * x6 + 0.0432 * x9 * x10 - 0.0556 * x9 * x11
    c[9] += -0.000786 * x11 * x11 - 15.7


def _with_steels(variables: np.ndarray) -> np.ndarray:
    designs = variables.copy()
    designs[:, 7:9] = np.where(2 * variables[:, 7:9] < SOFT + HARD, SOFT, HARD)
    return designs


def _i_beam(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    height, width, web, flange = x[0], x[1], x[2], x[3]
    inner = height - 2 * flange
    stiffness = web * inner**3 + 2 * width * flange * (4 * flange**2 + 3 * height * inner)
    f[0], f[1] = 2 * width * flange + web * inner, 60000 / stiffness
    sideways = 15000 * width / (inner * web**3 + 2 * flange * width**3)
    c[0] = 180000 * height / stiffness + sideways - 16


def pressure_vessel() -> CompiledProblem:
    bounds = Box([0.0625, 0.0625, 10, 10], [6.1875, 6.1875, 200, 240])
    return CompiledProblem(formula=_pressure_vessel, bounds=bounds, objectives=1, inequalities=4)


def car_side_impact() -> CompiledProblem:
    bounds = Box(
        [0.5, 0.45, 0.5, 0.5, 0.875, 0.4, 0.4, SOFT, SOFT, 0.5, 0.5],
        [1.5, 1.35, 1.5, 1.5, 2.625, 1.2, 1.2, HARD, HARD, 1.5, 1.5],
    )
    return CompiledProblem(
        formula=_car, bounds=bounds, objectives=1, inequalities=10, decode=_with_steels
    )


def i_beam() -> CompiledProblem:
    return sampled(_i_beam, Box([10, 10, 0.9, 0.9], [80, 50, 5, 5]), inequalities=1)


PROBLEMS = {
    "pressure-vessel": pressure_vessel,
    "car-side-impact": car_side_impact,
    "i-beam": i_beam,
}
