"""ZDT1 to 4 and 6 (Zitzler, Deb and Thiele 2000)."""

import math
from functools import partial

import numpy as np

from evolve.analysis.fronts import curve
from evolve.compiled.trigonometry import cos_pi, sin_pi
from evolve.compiled_problem import CompiledProblem, Vector
from evolve.problem import Box

TINY = 1e-12  # A root has no slope at 0, so gradients are taken this far from it.


def _formula(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    number, total = data[0], 0.0
    for j in range(1, len(x)):
        total += x[j] * x[j] + 10 - 10 * cos_pi(4 * x[j]) if number == 4 else x[j]
    if number == 6:
        f[0] = 1 - math.exp(-4 * x[0]) * sin_pi(6 * x[0]) ** 6.0
        g = 1 + 9 * (total / (len(x) - 1)) ** 0.25
    else:
        f[0] = x[0]
        g = 1 + (total if number == 4 else 9 * total / (len(x) - 1))
    ratio = f[0] / g
    f[1] = g * (1 - (ratio * ratio if number == 2 or number == 6 else math.sqrt(ratio)))
    if number == 3:
        f[1] -= f[0] * sin_pi(10 * f[0])


def _first_objective(number: int, x: Vector) -> tuple[Vector, Vector]:
    """f1 and its slope."""
    if number != 6:
        return x, np.ones_like(x)
    fading, sine = np.exp(-4 * x), np.sin(6 * np.pi * x)
    slope = fading * sine**5 * (4 * sine - 36 * np.pi * np.cos(6 * np.pi * x))
    return 1 - fading * sine**6, slope


def _distance(number: int, rest: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """g, as a column, and its slopes."""
    if number == 4:
        g = 1 + (rest**2 + 10 - 10 * np.cos(4 * np.pi * rest)).sum(axis=1, keepdims=True)
        return g, 2 * rest + 40 * np.pi * np.sin(4 * np.pi * rest)
    mean, power = rest.mean(axis=1, keepdims=True).clip(min=TINY), 0.25 if number == 6 else 1
    return 1 + 9 * mean**power, 9 * power * mean ** (power - 1) / rest.shape[1]


def _gradients(number: int, variables: np.ndarray) -> np.ndarray:
    f1, f1_slope = _first_objective(number, variables[:, :1])
    g, g_slopes = _distance(number, variables[:, 1:])
    ratio, power = f1.clip(min=TINY) / g, 2 if number in (2, 6) else 0.5
    by_f1 = -power * ratio ** (power - 1)
    if number == 3:
        by_f1 -= np.sin(10 * np.pi * f1) + 10 * np.pi * f1 * np.cos(10 * np.pi * f1)
    result = np.zeros((len(variables), 2, variables.shape[1]))
    result[:, 0, :1], result[:, 1, :1] = f1_slope, by_f1 * f1_slope
    result[:, 1, 1:] = (1 + (power - 1) * ratio**power) * g_slopes
    return result


def _front(number: int, x: Vector) -> tuple[Vector, Vector]:
    f1 = _first_objective(number, x)[0]
    f2 = 1 - (f1**2 if number in (2, 6) else np.sqrt(f1))
    return f1, f2 - f1 * np.sin(10 * np.pi * f1) if number == 3 else f2


def _zdt(number: int, *, dimension: int) -> CompiledProblem:
    bounds = Box.cube(0, 1, dimension, fewest=2)
    if number == 4:
        bounds.lower[1:], bounds.upper[1:] = -5, 5
    return CompiledProblem(
        formula=_formula,
        data=np.array([float(number)]),
        bounds=bounds,
        front=curve(partial(_front, number)),
        gradients=partial(_gradients, number),
    )


PROBLEMS = {f"zdt{k}": partial(_zdt, k, dimension=30 if k < 4 else 10) for k in (1, 2, 3, 4, 6)}
