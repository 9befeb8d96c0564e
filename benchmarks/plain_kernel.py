"""A baseline for speed: the simple two-layer controller as one would first write it in Numba.

It is scalar float64 with fast maths, runs one episode at a time, has contacts only with walls, and
scores every fifth step. It gets the same distance grid as the product. Like any kernel that serves
an evolution, it takes its network as data; `wired_in` uses the same network written as code.
"""

import math

import numba
import numpy as np

_compiled = numba.njit(fastmath=True, error_model="numpy", cache=True, inline="always")

P1, P2, POS, NEG, AND, NAND, OR, NOR, ANDN, ORN, XOR, XNOR = range(12)

# ANDN(p1, OR(p2, p2; 0.8); 0.3), inputs first.
SYMBOLS = np.array([P1, P2, P2, OR, ANDN])
THETAS = np.array([0.0, 0.0, 0.0, 0.8, 0.3])


@_compiled
def _wall(grid: np.ndarray, cell: float, x: float, y: float) -> tuple[float, float, float]:
    """Interpolate the distance to the nearest wall, and return it with its gradient."""
    i, j = int(x / cell), int(y / cell)
    u, v = x / cell - i, y / cell - j
    a, b, c, d = grid[j, i], grid[j, i + 1], grid[j + 1, i], grid[j + 1, i + 1]
    low, high = a + u * (b - a), c + u * (d - c)
    return low + v * (high - low), ((b - a) * (1 - v) + (d - c) * v) / cell, (high - low) / cell


@_compiled
def _sigmoid(x: float) -> float:
    return 1 / (1 + math.exp(-x))


@_compiled
def _wired_network(p1: float, p2: float, thetas: np.ndarray) -> tuple[float, float, float]:
    gene = _sigmoid(5 * (p2 + p2 - thetas[3]))
    m = _sigmoid(5 * (p1 * (1 - gene) - thetas[4]))
    slope = 5 * m * (1 - m)
    return m, slope * (1 - gene), -slope * p1 * 10 * gene * (1 - gene)


@_compiled
def _gene(motif: int, theta: float, a: float, b: float) -> tuple[float, float, float]:
    """Return the output of a motif, and its derivatives by its two inputs."""
    if motif <= NEG:
        drive, by_a, by_b = a, 1.0, 0.0
    elif motif <= NAND:
        drive, by_a, by_b = a * b, b, a
    elif motif <= NOR:
        drive, by_a, by_b = a + b, 1.0, 1.0
    elif motif == ORN:
        drive, by_a, by_b = a + 1 - b, 1.0, -1.0
    else:
        drive, by_a, by_b = a * (1 - b), 1 - b, -a
    s = _sigmoid(5 * (drive - theta))
    by_a, by_b = by_a * 5 * s * (1 - s), by_b * 5 * s * (1 - s)
    if motif >= XOR:
        t = _sigmoid(5 * ((1 - a) * b - theta))
        s, by_a, by_b = s + t, by_a - b * 5 * t * (1 - t), by_b + (1 - a) * 5 * t * (1 - t)
    return (1 - s, -by_a, -by_b) if motif % 2 and motif != ORN else (s, by_a, by_b)


@_compiled
def _network(
    p1: float, p2: float, symbols: np.ndarray, thetas: np.ndarray, stack: np.ndarray
) -> tuple[float, float, float]:
    """Return the output of a network in postfix order, and its derivatives by p1 and p2."""
    top = -1
    for node in range(len(symbols)):
        symbol = symbols[node]
        if symbol <= P2:
            top += 1
            stack[top, 0] = p2 if symbol == P2 else p1
            stack[top, 1], stack[top, 2] = symbol == P1, symbol == P2
        else:
            b = top
            top -= symbol > NEG
            stack[top, 0], by_a, by_b = _gene(symbol, thetas[node], stack[top, 0], stack[b, 0])
            stack[top, 1] = by_a * stack[top, 1] + by_b * stack[b, 1]
            stack[top, 2] = by_a * stack[top, 2] + by_b * stack[b, 2]
    return stack[0, 0], stack[0, 1], stack[0, 2]


@_compiled
def _score(
    x: np.ndarray,
    y: np.ndarray,
    near: np.ndarray,
    room: np.ndarray,
    targets: np.ndarray,
    angles: np.ndarray,
) -> tuple[float, float]:
    cost = entrapped = 0.0
    for i in range(len(x)):
        terms = _sigmoid(50 * (near[i] - 2.5)) + _sigmoid(50 * (0.5 - near[i]))
        cost += (terms + _sigmoid(50 * (0.25 - room[i]))) / len(x)
    for t in range(len(targets)):
        guards = 0
        for i in range(len(x)):
            dx, dy = x[i] - targets[t, 0], y[i] - targets[t, 1]
            if 0.25 <= dx * dx + dy * dy <= 6.25:
                angle, k = math.atan2(dy, dx), guards
                while k > 0 and angles[k - 1] > angle:  # an insertion sort
                    angles[k] = angles[k - 1]
                    k -= 1
                angles[k] = angle
                guards += 1
        widest = angles[0] + math.tau - angles[guards - 1] if guards else math.tau
        for k in range(1, guards):
            widest = max(widest, angles[k] - angles[k - 1])
        cost += _sigmoid(10 * (widest - math.pi / 2)) / len(targets)
        entrapped += (widest <= math.pi / 2) / len(targets)
    return cost, entrapped


@_compiled
def episode(
    grid: np.ndarray,
    cell: float,
    tracks: np.ndarray,
    start: np.ndarray,
    settle: int,
    symbols: np.ndarray,
    thetas: np.ndarray,
    wired_in: bool,
) -> tuple[float, float, int]:
    """Run one episode. Return the cost, the share entrapped, and the wall contacts."""
    robots = len(start)
    x, y = start[:, 0].copy(), start[:, 1].copy()
    vx, vy, push_x, push_y, near, room, angles = np.zeros((7, robots))
    stack = np.zeros((len(symbols), 3))
    level, by_p1, _ = _network(math.exp(-1), 0.0, symbols, thetas, stack)
    sign = math.copysign(1.0, by_p1)
    cost = entrapped = 0.0
    contacts = scored = 0
    for step in range(len(tracks) - 2):
        push_x[:] = 0
        push_y[:] = 0
        for i in range(robots):
            for j in range(i):
                dx, dy = x[i] - x[j], y[i] - y[j]
                square = dx * dx + dy * dy
                if square < 1:
                    inverse = 1 / math.sqrt(square)
                    push = 0.35 * (inverse - 1) * inverse
                    push_x[i] += push * dx
                    push_y[i] += push * dy
                    push_x[j] -= push * dx
                    push_y[j] -= push * dy
        for i in range(robots):
            least, target = 1e30, 0
            for t in range(tracks.shape[1]):
                square = (tracks[step, t, 0] - x[i]) ** 2 + (tracks[step, t, 1] - y[i]) ** 2
                if square < least:
                    least, target = square, t
            d = math.sqrt(least)
            tx, ty = (tracks[step, target, 0] - x[i]) / d, (tracks[step, target, 1] - y[i]) / d
            w, wx, wy = _wall(grid, cell, x[i], y[i])
            near[i], room[i] = d, w
            if d > 2.5:
                away = max(0.5 - w, 0.0) * 4
                ux, uy = tx + away * wx + push_x[i], ty + away * wy + push_y[i]
            else:
                p1, p2 = math.exp(-d / 1.5), math.exp(-w / 0.5)
                if wired_in:
                    m, by_p1, by_p2 = _wired_network(p1, p2, thetas)
                else:
                    m, by_p1, by_p2 = _network(p1, p2, symbols, thetas, stack)
                gx = by_p1 * p1 / 1.5 * tx - by_p2 * p2 / 0.5 * wx
                gy = by_p1 * p1 / 1.5 * ty - by_p2 * p2 / 0.5 * wy
                scale = sign / math.sqrt(gx * gx + gy * gy + 1e-30)
                nx, ny = gx * scale, gy * scale
                error = min(max((m - level) * scale, -1.0), 1.0)
                normal = -4 * error - 0.7 * (push_x[i] * nx + push_y[i] * ny)
                ux = (
                    normal * nx
                    + push_x[i]
                    + 10 * (tracks[step + 1, target, 0] - tracks[step, target, 0])
                )
                uy = (
                    normal * ny
                    + push_y[i]
                    + 10 * (tracks[step + 1, target, 1] - tracks[step, target, 1])
                )
            cap = 0.7 / max(math.sqrt(ux * ux + uy * uy), 1.0)
            vx[i], vy[i] = 0.3 * vx[i] + cap * ux, 0.3 * vy[i] + cap * uy
            x[i] += 0.1 * vx[i]
            y[i] += 0.1 * vy[i]
            overlap = 0.07 - (w + 0.1 * (vx[i] * wx + vy[i] * wy))
            if overlap > 0:
                x[i] += overlap * wx
                y[i] += overlap * wy
                contacts += 1
        if step >= settle and step % 5 == 0:
            step_cost, step_entrapped = _score(x, y, near, room, tracks[step + 1], angles)
            cost, entrapped, scored = cost + step_cost, entrapped + step_entrapped, scored + 1
    return cost / scored, entrapped / scored, contacts
