"""Moving obstacles. One shoves a robot aside, and waits if the robot has nowhere to go."""

import math

import numpy as np

from sim.backend.compiling import inlined, subroutine
from sim.backend.lanes import Lanes, Mask, gather_pairs, load, maximum, store, where
from sim.state import Movers
from sim.world.tables import Patrols, Rules
from sim.world.walls import offset_from_way


@subroutine
def advance_movers(
    rules: Rules, patrols: Patrols, movers: Movers, x: np.ndarray, y: np.ndarray
) -> None:
    for m in range(len(movers.x)):
        mx, my = load(movers.x, m), load(movers.y, m)
        dx, dy = load(movers.next_x, m) - mx, load(movers.next_y, m) - my
        limit = patrols.radii[m] + rules.radius + rules.skin / 2
        held_up = mx < mx
        for robot in range(len(x)):
            ex, ey = offset_from_way(load(x, robot) - mx, load(y, robot) - my, dx, dy)
            held_up = held_up | (ex * ex + ey * ey < limit * limit)
        store(movers.progress, m, load(movers.progress, m) + where(held_up, 0.0, 1.0))
    place_movers(patrols, movers)


@inlined
def place_movers(patrols: Patrols, movers: Movers) -> None:
    for m in range(len(movers.x)):
        x, y = gather_pairs(patrols.tracks[m], 2 * load(movers.progress, m), 0)
        next_x, next_y = gather_pairs(patrols.tracks[m], 2 * load(movers.progress, m), 2)
        store(movers.x, m, x)
        store(movers.y, m, y)
        store(movers.next_x, m, next_x)
        store(movers.next_y, m, next_y)


@subroutine
def meet_movers(
    rules: Rules,
    radii: np.ndarray,
    movers: Movers,
    x: Lanes,
    y: Lanes,
    dx: Lanes,
    dy: Lanes,
    shoving: bool,
) -> tuple[Lanes, Lanes, Mask]:
    """Keep a step out of the movers.

    If `shoving`, it bends clear of their next positions. If not, it stops short of where they are.
    """
    hit = x < x
    xs, ys = (movers.next_x, movers.next_y) if shoving else (movers.x, movers.y)
    for m in range(len(xs)):
        nx, ny = x - load(xs, m), y - load(ys, m)
        limit = radii[m] + rules.radius + rules.skin
        ex, ey = offset_from_way(-nx, -ny, dx, dy)
        distance = maximum(math.sqrt(nx * nx + ny * ny), 1e-9)
        approach, gap = -(dx * nx + dy * ny) / distance, distance - (limit + rules.skin)
        touches = (ex * ex + ey * ey < limit * limit) & (
            approach > (gap if shoving else maximum(gap, 0.0))
        )
        hit = hit | touches
        if shoving:
            back = where(touches, (approach - gap) / distance, 0.0)
            dx, dy = dx + back * nx, dy + back * ny
        else:
            share = where(touches, maximum(gap, 0.0) / approach, 1.0)
            dx, dy = dx * share, dy * share
    return dx, dy, hit


@inlined
def nearer_mover(
    radii: np.ndarray, movers: Movers, x: Lanes, y: Lanes, distance: Lanes, nx: Lanes, ny: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The given distance to an obstacle and its gradient, or a mover's where that is nearer."""
    for m in range(len(radii)):
        dx, dy = x - load(movers.x, m), y - load(movers.y, m)
        length = maximum(math.sqrt(dx * dx + dy * dy), 1e-9)
        nearer = length - radii[m] < distance
        distance = where(nearer, length - radii[m], distance)
        nx, ny = where(nearer, dx / length, nx), where(nearer, dy / length, ny)
    return distance, nx, ny


@inlined
def is_behind_mover(
    radii: np.ndarray, movers: Movers, x: Lanes, y: Lanes, dx: Lanes, dy: Lanes
) -> Mask:
    hidden = x < x
    for m in range(len(radii)):
        ex, ey = offset_from_way(load(movers.x, m) - x, load(movers.y, m) - y, dx, dy)
        hidden = hidden | (ex * ex + ey * ey <= radii[m] ** 2)
    return hidden
