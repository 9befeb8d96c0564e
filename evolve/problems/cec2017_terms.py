"""The sums that the CEC2017 problems are built from."""

import numpy as np

from evolve.compiled.compiling import allocating_kernel, helper
from evolve.compiled.trigonometry import cos_pi, sin_pi
from evolve.compiled_problem import Vector


@allocating_kernel
def moved(x: Vector, data: Vector, matrix: int) -> Vector:
    """Return x - o, rotated by matrix 1 or 2 if present. `data` is o, then matrices by columns."""
    size = len(x)
    z, start = np.empty(size), size + (matrix - 1) * size * size
    rotated = matrix > 0 and start < len(data)
    for i in range(size):
        z[i] = 0.0 if rotated else x[i] - data[i]
    for j in range(0, size if rotated else 0, 2):  # D is even, so columns go in pairs.
        a, b, columns = x[j] - data[j], x[j + 1] - data[j + 1], data[start + j * size :]
        first, second = columns[:size], columns[size:]
        for i in range(size):
            z[i] += a * first[i] + b * second[i]
    return z


@helper
def total(z: Vector) -> float:
    result = 0.0
    for t in z:
        result += t
    return result


@helper
def magnitudes(z: Vector) -> float:
    result = 0.0
    for t in z:
        result += abs(t)
    return result


@helper
def squares(z: Vector, centre: float = 0.0) -> float:
    result = 0.0
    for t in z:
        result += (t - centre) * (t - centre)
    return result


@helper
def product(z: Vector) -> float:
    result = 1.0
    for t in z:
        result *= t
    return result


@helper
def largest(z: Vector) -> float:
    result = -np.inf
    for t in z:
        result = max(result, t)
    return result


@helper
def running_squares(z: Vector) -> float:
    result = running = 0.0
    for t in z:
        running += t
        result += running * running
    return result


@helper
def differences(z: Vector) -> float:
    result = 0.0
    for i in range(len(z) - 1):
        result += (z[i] - z[i + 1]) ** 2
    return result


@helper
def valley(z: Vector) -> float:
    result = 0.0
    for i in range(len(z) - 1):
        result += (z[i] * z[i] - z[i + 1]) ** 2
    return result


@helper
def rosenbrock(z: Vector) -> float:
    return 100 * valley(z) + squares(z[:-1], 1.0)


@helper
def rippled(z: Vector, height: float, pace: float, offset: float) -> float:
    """The sum of t^2 - height cos(pi pace t) + offset."""
    result = 0.0
    for i in range(len(z)):
        result += z[i] * z[i] - height * cos_pi(pace * z[i]) + offset
    return result


@helper
def rastrigin(z: Vector) -> float:
    return rippled(z, 10.0, 2.0, 10.0)


@helper
def sine_weighted(z: Vector, pace: float) -> float:
    """The sum of t sin(pi pace t)."""
    result = 0.0
    for i in range(len(z)):
        result += z[i] * sin_pi(pace * z[i])
    return result
