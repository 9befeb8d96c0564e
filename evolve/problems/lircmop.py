"""LIR-CMOP1 to 14, with large infeasible regions (Fan, Li, Cai and others 2019)."""

import math
from functools import partial

import numpy as np

from evolve.analysis.fronts import DENSE, evenly, sphere
from evolve.compiled.compiling import helper
from evolve.compiled.trigonometry import cos_pi, sin_pi
from evolve.compiled_problem import CompiledProblem, Vector
from evolve.problem import Box

BUDGET = 300_000
HALF = math.sqrt(0.5)  # the sine and cosine of 45 degrees
CONCAVE = (1, 3, 6, 8, 9, 12)

# Each ellipse is its centre (p, q) and axes (a, b).
_THREE = [(1.2, 1.2, 2, 6), (2.25, 2.25, 2.5, 12), (3.5, 3.5, 2.5, 10)]
ELLIPSES: dict[int, list] = {
    5: [(1.6, 1.6, 2, 4), (2.5, 2.5, 2, 8)],
    6: [(1.8, 1.8, 2, 8), (2.8, 2.8, 2, 8)],
    7: _THREE,
    8: _THREE,
    9: [(1.4, 1.4, 1.5, 6)],
    10: [(1.1, 1.2, 2, 4)],
    11: [(1.2, 1.2, 1.5, 5)],
    12: [(1.6, 1.6, 1.5, 6)],
}
WAVES = {9: 2, 10: 1, 11: 2.1, 12: 2.5}


@helper
def _distances(x: Vector, growing: bool) -> tuple[float, float]:
    """A and B: how far the odd and the even variables are from their best values."""
    odd = even = 0.0
    for i in range(2, len(x), 2):
        odd += (x[i] - sin_pi(x[0] / 2 * ((i + 1) / len(x) if growing else 1.0))) ** 2
    for i in range(1, len(x), 2):
        even += (x[i] - cos_pi(x[0] / 2 * ((i + 1) / len(x) if growing else 1.0))) ** 2
    return odd, even


def _strips(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    """Problems 1 to 4. `data` says whether the front is concave."""
    a, b = _distances(x, False)
    f[0], f[1] = x[0] + a, 1 - (x[0] * x[0] if data[0] else math.sqrt(x[0])) + b
    c[0], c[1] = (a - 0.5) * (a - 0.51), (b - 0.5) * (b - 0.51)
    if len(c) > 2:
        c[2] = 0.5 - sin_pi(20 * x[0])


def _barriers(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    """Problems 5 to 12. `data` goes on with the wave's place, or 0, and the ellipses."""
    (a, b), wave = _distances(x, True), data[1]
    shape = 1 - (x[0] * x[0] if data[0] else math.sqrt(x[0]))
    if wave:
        f[0], f[1] = 1.7057 * x[0] * (1 + 10 * a), 1.7057 * shape * (1 + 10 * b)
        c[1] = wave - HALF * (f[0] + f[1]) + sin_pi(4 * HALF * (f[0] - f[1]))
    else:
        f[0], f[1] = x[0] + 10 * a + 0.7057, shape + 10 * b + 0.7057
    for k in range(len(data) // 4):
        across, up = f[0] - data[4 * k + 2], f[1] - data[4 * k + 3]
        u, v = HALF * (across + up) / data[4 * k + 4], HALF * (up - across) / data[4 * k + 5]
        c[k] = 0.1 - u * u - v * v


def _shells(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    """Problems 13 and 14."""
    radius = 1.7057
    for i in range(2, len(x)):
        radius += 10 * (x[i] - 0.5) ** 2
    level, q = radius * cos_pi(x[0] / 2), radius * radius
    f[0], f[1], f[2] = level * cos_pi(x[1] / 2), level * sin_pi(x[1] / 2), radius * sin_pi(x[0] / 2)
    c[0], c[1] = -(q - 9) * (q - 4), -(q - 3.61) * (q - 3.24)
    if len(c) > 2:
        c[2] = -(q - 3.0625) * (q - 2.56)


def _shape(number: int, t: Vector) -> Vector:
    return 1 - (t**2 if number in CONCAVE else np.sqrt(t))


def _strip_front(number: int, points: int) -> np.ndarray:
    t = np.linspace(0, 1, DENSE) ** 2
    t = t[np.sin(20 * np.pi * t) >= 0.5] if number > 2 else t
    return evenly(np.column_stack([t, _shape(number, t)]) + 0.5, points)


def _barrier_front(number: int, points: int) -> np.ndarray:
    """The front lies on the edge of what the objectives can reach, or on a barrier's edge."""
    scale, shift = (1.7057, 0) if number in WAVES else (1, 0.7057)
    t = np.linspace(0, 1, DENSE)
    reach = [(t**2, _shape(number, t**2)), (0 * t, 1 + 2 * t), (1 + 2 * t, 0 * t)]
    edges = [np.array(edge) * scale + shift for edge in reach]
    turn = HALF * np.array([[1, -1], [1, 1]])
    for p, q, a, b in ELLIPSES[number]:
        circle = np.sqrt(0.1) * np.array([a * np.cos(2 * np.pi * t), b * np.sin(2 * np.pi * t)])
        edges.append(turn @ circle + [[p], [q]])
    if number in WAVES:
        along = 6 * t - 3
        edges.append(turn @ [WAVES[number] - np.sin(4 * np.pi * along), along])
    f = np.hstack(edges)
    f1, f2 = (f - shift) / scale
    kept = (f1 >= 0) & (f2 >= _shape(number, f1.clip(0, 1)) - 1e-12)
    for p, q, a, b in ELLIPSES[number]:
        u, v = turn.T @ (f - [[p], [q]])
        kept &= (u / a) ** 2 + (v / b) ** 2 >= 0.1 - 1e-12
    if number in WAVES:
        u, v = turn.T @ f
        kept &= WAVES[number] - u - np.sin(4 * np.pi * v) <= 1e-12
    return evenly(f.T[kept], points)


def _shell_front(number: int, points: int) -> np.ndarray:
    return sphere(points, 3) * (1.7057 if number == 13 else 1.75)


def _problem(number: int, *, dimension: int = 30) -> CompiledProblem:
    data = [number in CONCAVE, WAVES.get(number, 0), *np.ravel(ELLIPSES.get(number, []))]
    if number <= 4:
        count, formula, front = 2 + (number > 2), _strips, _strip_front
    elif number <= 12:
        count, formula, front = len(ELLIPSES[number]) + (number in WAVES), _barriers, _barrier_front
    else:
        count, formula, front = number - 11, _shells, _shell_front
    return CompiledProblem(
        formula=formula,
        data=np.array(data, dtype=float),
        bounds=Box.cube(0, 1, dimension, fewest=3),
        objectives=2 if number <= 12 else 3,
        inequalities=count,
        front=partial(front, number),
        budget=BUDGET,
    )


PROBLEMS = {f"lircmop{number}": partial(_problem, number) for number in range(1, 15)}
