"""C01 to C20 of the CEC2017 constrained suite, as in the organisers' code of September 2024.

`moved(x, data, 1)` rotates only where the problem has a matrix, so C12 to C19 are also C21 to C28.
"""

from math import e, exp, floor, pi, sqrt

from evolve.compiled.trigonometry import cos, cos_pi, sin, sin_pi
from evolve.compiled_problem import Vector
from evolve.problems.cec2017_terms import (
    differences,
    largest,
    magnitudes,
    moved,
    product,
    rastrigin,
    rippled,
    rosenbrock,
    running_squares,
    sine_weighted,
    squares,
    total,
    valley,
)


def c01(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    """C02 too."""
    f[0] = running_squares(moved(x, data, 0))
    c[0] = rippled(moved(x, data, 1), 5000.0, 0.1, -4000.0)


def c03(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 0)
    f[0], c[0], c[1] = running_squares(z), rippled(z, 5000.0, 0.1, -4000.0), -sine_weighted(z, 0.1)


def c04(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 0)
    f[0], c[0], c[1] = rastrigin(z), -sine_weighted(z, 2 / pi), sine_weighted(z, 1 / pi)


def c05(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    f[0] = rosenbrock(moved(x, data, 0))
    for k in range(2):
        c[k] = rippled(moved(x, data, k + 1), 50.0, 2.0, -40.0)


def c06(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z, slow, fast, root = moved(x, data, 0), 0.0, 0.0, 0.0
    for i in range(len(z)):
        t = z[i]
        slow, fast, root = slow + t * cos(t), fast + t * cos_pi(t), root + t * sin(2 * sqrt(abs(t)))
    f[0], c[0], c[1] = rastrigin(z), -sine_weighted(z, 1 / pi), sine_weighted(z, 1.0)
    c[2], c[3], c[4], c[5] = -slow, fast, root, -root


def c07(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z, h = moved(x, data, 0), 0.0
    for i in range(len(z)):
        h += z[i] - 100 * cos(z[i] / 2) + 100
    f[0], c[0], c[1] = sine_weighted(z, 1 / pi), h, -h


def c08(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 0)
    f[0], c[0], c[1] = largest(z), running_squares(z[0::2]), running_squares(z[1::2])


def c09(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 0)
    f[0], c[0], c[1] = largest(z), product(z[1::2]), valley(z[0::2])


def c10(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 0)
    f[0], c[0], c[1] = largest(z), running_squares(z), differences(z)


def c11(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 0)
    f[0], c[0], c[1] = total(z), product(z), differences(z)


def c12(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 1)
    f[0], c[0], c[1] = rastrigin(z), 4 - magnitudes(z), squares(z) - 4


def c13(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 1)
    f[0], c[0], c[1], c[2] = rosenbrock(z), rastrigin(z) - 100, total(z) - 2 * len(z), 5 - total(z)


def c14(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z, waves = moved(x, data, 1), 0.0
    for i in range(len(z)):
        waves += cos_pi(2 * z[i])
    f[0] = 20 - 20 * exp(-0.2 * sqrt(squares(z) / len(z))) - exp(waves / len(z)) + e
    c[0], c[1] = squares(z[1:]) + 1 - abs(z[0]), squares(z) - 4


def c15(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z, widest = moved(x, data, 1), 0.0
    for t in z:
        widest = max(widest, abs(t))
    f[0], c[0], c[1] = widest, squares(z) - 100 * len(z), cos(widest) + sin(widest)


def c16(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 1)
    f[0] = magnitudes(z)
    wave = cos(f[0]) + sin(f[0])
    c[0], c[1] = squares(z) - 100 * len(z), wave * wave - exp(wave) - 1 + e


def c17(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z = moved(x, data, 1)
    square, waves, signs = squares(z), 1.0, 0
    for i in range(len(z)):
        waves *= cos(z[i] / sqrt(i + 1))
        margin = abs(z[i]) - (square - z[i] * z[i]) - 1
        signs += int(margin > 0) - int(margin < 0)
    f[0], c[0], c[1] = square / 4000 - waves + 1, 1 - signs, square - 4 * len(z)


def c18(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z, waves = moved(x, data, 1), 1.0
    for i in range(len(z)):
        waves *= sin_pi(z[i] - 1) ** 2
    c[0], c[1], c[2] = 1 - magnitudes(z), squares(z) - 100 * len(z), 100 * valley(z) + waves
    for i in range(len(z)):  # Rastrigin's function is even, so the signs can be dropped.
        z[i] = abs(z[i]) if abs(z[i]) < 0.5 else floor(2 * abs(z[i]) + 0.5) / 2
    f[0] = rastrigin(z)


def c19(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z, value, waves, closeness = moved(x, data, 1), 0.0, 0.0, 0.0
    for i in range(len(z)):
        value, waves = value + sqrt(abs(z[i])) + 2 * sin(z[i] ** 3), waves + sin(2 * z[i]) ** 2
    for i in range(len(z) - 1):
        closeness += exp(-0.2 * sqrt(z[i] ** 2 + z[i + 1] ** 2))
    f[0], c[0], c[1] = value, 10 * (len(z) - 1) * exp(5.0) - 10 * closeness, waves - len(z) / 2


def c20(x: Vector, data: Vector, f: Vector, c: Vector) -> None:
    z, value = moved(x, data, 0), 0.0
    for i in range(len(z)):
        radius = sqrt(z[i - 1] ** 2 + z[i] ** 2)
        value += 0.5 + (sin(radius) ** 2 - 0.5) / (1 + 0.001 * radius) ** 2
    wave = cos(total(z))
    f[0], c[0], c[1] = value, wave * wave - 0.25 * wave - 0.125, exp(wave) - exp(0.25)
