"""CIMOP1 to 7, reconstructed: their definition was not found.

The objectives are MOP1 to 7 of Liu, Gu and Zhang (2014); the constraint is sin(20 pi x1) >= 0.
"""

import math
from functools import partial

import numpy as np

from evolve.analysis.fronts import DENSE, evenly, lattice, sphere
from evolve.compiled.trigonometry import cos_pi, sin_pi
from evolve.compiled_problem import CompiledProblem, Vector
from evolve.problem import Box


def _formula(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    number, x1, total = data[0], x[0], 0.0
    best, gentle = sin_pi(x1 / 2) if number <= 5 else x1 * x[1], 2 <= number <= 4
    for i in range(len(f) - 1, len(x)):
        t = abs(x[i] - best)
        total += 10 * t / (1 + math.exp(5 * t)) if gentle else 2 * (t**0.6 - 0.9 * t * t)
    weight = abs(cos_pi(x1)) if number == 5 else sin_pi(x1 / 2 if number == 3 else x1)
    if number == 3:
        f[0], f[1] = cos_pi(x1 / 2), sin_pi(x1 / 2)
    elif number <= 5:
        fall = x1 * x1 if number == 2 else math.sqrt(x1)
        f[0], f[1] = x1, 1 - fall * (cos_pi(2 * x1) ** 2 if number == 4 else 1.0)
    elif number == 6:
        f[0], f[1], f[2] = x1 * x[1], x1 * (1 - x[1]), 1 - x1
    else:
        level = cos_pi(x1 / 2)
        f[0], f[1], f[2] = level * cos_pi(x[1] / 2), level * sin_pi(x[1] / 2), sin_pi(x1 / 2)
    for k in range(len(f)):
        f[k] *= 1 + weight * total
    c[0] = -sin_pi(20 * x1)


def _front(number: int, points: int) -> np.ndarray:
    if number <= 5:
        x1 = np.linspace(0, 1, DENSE) ** 2
        scores = _problem(number, dimension=3).evaluate(
            np.column_stack([x1, np.sin(np.pi * x1 / 2), np.sin(np.pi * x1 / 2)])
        )
        return evenly(scores.objectives[scores.violation == 0], points)
    surface = (lattice if number == 6 else sphere)(2 * points, 3)
    x1 = 1 - surface[:, 2] if number == 6 else np.arcsin(surface[:, 2]) * 2 / np.pi
    return surface[np.sin(20 * np.pi * x1) >= -1e-9]


def _problem(number: int, *, dimension: int = 10) -> CompiledProblem:
    return CompiledProblem(
        formula=_formula,
        data=np.array([float(number)]),
        bounds=Box.cube(0, 1, dimension, fewest=3),
        objectives=2 if number <= 5 else 3,
        inequalities=1,
        front=partial(_front, number),
        budget=300_000,
        note="a reconstruction, since the published definition was not found",
    )


PROBLEMS = {f"cimop{number}": partial(_problem, number) for number in range(1, 8)}
