"""`mean-shift`: shape assembly by Sun and others, Nature Communications 14, 3476 (2023).

A robot adds four velocities: into the shape; towards the mean of its cells in range, and of those
that no neighbour occupies; away from near neighbours and walls; and towards its neighbours' mean
velocity. Its ranges are in spacings, so that one tuning suits any shape.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena
from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import TINY, clip, direction, inverse_length
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, store, where
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.missions.shape.parts import ShapePart, even_points
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern import lower_layer
from swarmgrn.control.pattern.shapes import spreading
from swarmgrn.control.pattern.shapes.facing import Footing
from swarmgrn.control.pattern.shapes.fix import SAID_NOTE, Fix, Report, to_own_frame, to_plan_axes
from swarmgrn.control.pattern.shapes.perceiving import perceive_shape
from swarmgrn.control.pattern.shapes.plan import layout_of
from swarmgrn.control.rivals.rival import MANNERS, Manners, Rival, inwards

CELL = 0.4  # The side of a shape's cells, in robot spacings.
# Each component of a velocity is sent as one of this many levels either side of zero.
LEVELS = 512.0


class MeanShift(Manners):
    push_range: Lanes
    enter: Lanes
    sense_range: Lanes
    to_mean: Lanes
    to_free: Lanes
    align: Lanes
    wall_push: Lanes
    wall_range: Lanes


BOUNDS = MANNERS | {
    "push_range": (0.3, 2.0),
    "enter": (0.5, 12.0),
    "sense_range": (0.8, 3.0),
    "to_mean": (0.0, 8.0),
    "to_free": (0.0, 8.0),
    "align": (0.0, 0.9),
    "wall_push": (0.0, 20.0),
    "wall_range": (0.1, 1.0),
}


class ShapeCells(NamedTuple):
    """`centres[ends[k]:ends[k + 1]]` are the cells of part k, in the plan."""

    centres: np.ndarray
    ends: np.ndarray
    near: np.ndarray  # (slot, xy, lane): scratch, for the neighbours that may occupy a cell


class Drawn(LaneStruct):
    """The velocity towards the cells."""

    x: Lanes
    y: Lanes


@robot_stage
def _explore(
    own: MeanShift, cells: ShapeCells, readings: Readings, fix: Fix, footing: Footing, drawn: Drawn
) -> None:
    """Move towards the mean of the shape's cells in range, and of those that are unoccupied."""
    reach, occupied = own.sense_range * footing.spacing, 0.5 * own.push_range * footing.spacing
    listed = _list_neighbours(cells, readings, fix, reach + occupied)
    weights = sum_x = sum_y = free_weights = free_x = free_y = broadcast(0.0)
    for part in range(len(cells.ends) - 1):
        is_own = fix.part == part
        for cell in range(cells.ends[part], cells.ends[part + 1] if is_own else 0):
            x, y = cells.centres[cell, 0] - fix.x, cells.centres[cell, 1] - fix.y
            in_range = is_own & (x * x + y * y < reach * reach)
            if not in_range:
                continue
            cos = direction(math.pi * math.sqrt(x * x + y * y) / reach)[0]
            weight, least = where(in_range, 0.5 + 0.5 * cos, 0.0), reach * reach
            weights, sum_x, sum_y = weights + weight, sum_x + weight * x, sum_y + weight * y
            for k in range(listed):
                dx, dy = load(cells.near, (k, 0)) - x, load(cells.near, (k, 1)) - y
                least = minimum(dx * dx + dy * dy, least)
            weight = where(least < occupied * occupied, 0.0, weight)
            free_weights += weight
            free_x, free_y = free_x + weight * x, free_y + weight * y
    of_all, of_free = own.to_mean / (weights + 1e-6), own.to_free / (free_weights + 1e-6)
    x, y = of_all * sum_x + of_free * free_x, of_all * sum_y + of_free * free_y
    drawn.x, drawn.y = to_own_frame(fix, x, y)


@inlined
def _list_neighbours(cells: ShapeCells, readings: Readings, fix: Fix, reach: Lanes) -> int:
    """List the neighbours within reach. A silent one may have failed, so it occupies no cell."""
    listed = 0
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        counts = (load(readings.heard, slot) > 0.0) & (x * x + y * y < reach * reach)
        if counts:
            x, y = to_plan_axes(fix, x, y)
            store(cells.near, (listed, 0), where(counts, x, 1e9))
            store(cells.near, (listed, 1), y)
            listed += 1
    return listed


@robot_stage
def _assemble(
    rules: Rules,
    gains: ScaledGains,
    own: MeanShift,
    belief: Belief,
    readings: Readings,
    drawn: Drawn,
    fix: Fix,
    footing: Footing,
    report: Report,
    velocity: Velocity,
) -> None:
    """Broadcast the last velocity, and add up the four terms of the new one."""
    last_x, last_y = velocity.x - belief.target_vx, velocity.y - belief.target_vy
    last_x, last_y = to_plan_axes(fix, last_x, last_y)
    report.note = 4 * LEVELS * _quantised(rules, last_x) + _quantised(rules, last_y)

    in_x, in_y = inwards(belief)
    outside = where(footing.fill > 0.0, maximum(footing.outside, 0.0), footing.outside)
    enter = clip(own.enter * outside, -rules.max_speed, rules.max_speed)
    to_wall = maximum(belief.wall_distance, rules.radius)
    away = own.wall_push * maximum(own.wall_range * rules.standoff - to_wall, 0.0)
    vx, vy = _interact(rules, own, readings, fix, footing)
    vx += enter * in_x + drawn.x + away * belief.wall_nx
    vy += enter * in_y + drawn.y + away * belief.wall_ny
    push_x, push_y = spreading.feel_bodies(rules, gains, footing, readings)
    vx, vy = spreading.travel_or_return(rules, gains, belief, vx, vy, push_x, push_y)
    velocity.x, velocity.y = lower_layer.damp(rules, own.inertia, vx, vy, velocity.x, velocity.y)


@inlined
def _quantised(rules: Rules, speed: Lanes) -> Lanes:
    return math.floor(LEVELS * clip(speed / rules.max_speed, -1.0, 1.0) + (LEVELS + 0.5))


@inlined
def _interact(
    rules: Rules, own: MeanShift, readings: Readings, fix: Fix, footing: Footing
) -> tuple[Lanes, Lanes]:
    """Return the neighbours' repulsion, plus a share of their mean velocity."""
    space, reach = own.push_range * footing.spacing, own.sense_range * footing.spacing
    push_x = push_y = count = sum_x = sum_y = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        seen = load(readings.neighbours.seen, slot) > 0.0
        push = where(seen, maximum(space * inverse_length(x, y) - 1.0, 0.0), 0.0)
        push_x, push_y = push_x - push * x, push_y - push * y
        counts = where(x * x + y * y < reach * reach, load(readings.heard, slot), 0.0)
        word = load(readings.messages, (slot, SAID_NOTE))
        level_x = math.floor(word * (0.25 / LEVELS))
        count += counts
        sum_x += counts * (level_x - LEVELS)
        sum_y += counts * (word - 4 * LEVELS * level_x - LEVELS)
    scale = own.align * (rules.max_speed / LEVELS) / (count + TINY)
    mean_x, mean_y = to_own_frame(fix, scale * sum_x, scale * sum_y)
    return own.push * push_x + mean_x, own.push * push_y + mean_y


@lru_cache(maxsize=64)
def _cells_of(arena: Arena) -> tuple[np.ndarray, np.ndarray]:
    layout = layout_of(arena)
    cells = [_grid(part, CELL * layout.plan.spacing) for part in layout.parts]
    return np.concatenate(cells).astype(np.float32), np.cumsum([0, *map(len, cells)])


def _grid(part: ShapePart, cell: float) -> np.ndarray:
    left, bottom, right, top = part.region.bounds
    if not part.fill or (right - left) * (top - bottom) > 50 * part.region.area:
        return even_points(part, cell)
    ticks = np.arange(left + cell / 2, right, cell), np.arange(bottom + cell / 2, top, cell)
    x, y = np.meshgrid(*ticks)
    inside = shapely.contains_xy(part.region, x, y)
    return np.column_stack([x[inside], y[inside]])


def _rule(mind: Mind, parameters: np.ndarray) -> list[Call]:
    own, readings, drawn = MeanShift.over(parameters), mind.readings, Drawn()
    percepts = perceive_shape(mind)
    cells = ShapeCells(*_cells_of(mind.block.scenario.arena), lanes.zeros(len(readings.heard), 2))
    known = mind.rules, mind.gains, own, mind.belief, readings
    return [
        _explore(own, cells, readings, percepts.fix, percepts.footing, drawn),
        _assemble(*known, drawn, *percepts, mind.velocity),
    ]


MEAN_SHIFT = Rival(BOUNDS, _rule, ("shape",))
