"""Scoring one step of a shape: which robots are on it, and how much of it they cover."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, TINY
from sim.backend.lanes import (
    Lanes,
    Mask,
    broadcast,
    lane_value,
    load,
    maximum,
    minimum,
    store,
    where,
)
from sim.backend.stages import stage
from sim.missions.conduct import is_scored
from sim.missions.shape.edges import nearest_edge
from sim.missions.shape.figure import FILL, RADIUS, TARGET, WEIGHT, ShapeTables, X, Y
from sim.state import OWN_TOTALS, State, accumulate
from sim.world.cells import near
from sim.world.movers import nearer_mover
from sim.world.nearby_walls import is_near_wall
from sim.world.sight import nearest_obstacle
from sim.world.tables import World
from sim.world.walls import sample

(
    WORKING,
    FORMED,
    COVERAGE,
    DISTANCE,  # The sum of working robots' distances from the shape, in standoffs, each at most 1.
    GAPS,  # The sum of squared distances from points to robots, in spacings, each at most 1.
    TOTALS,
) = range(OWN_TOTALS, OWN_TOTALS + 6)

TOLERANCE = 0.1  # A robot within this many standoffs of the shape is on it.


class ShapeProgress(NamedTuple):
    """The robots on the shape, and its coverage, at the last scored step."""

    formed: np.ndarray  # (robot, lane): 1 if it works and is on the shape
    counted: np.ndarray  # (target, lane): the weight of its points that are clear of obstacles
    covered: np.ndarray  # (target, lane): of those, the weight that has a robot near
    near_x: np.ndarray  # (robot, lane): scratch, for the robots near one tile
    near_y: np.ndarray


@stage
def score(
    world: World,
    state: State,
    figure: ShapeTables,
    progress: ShapeProgress,
    score_every: int,
    step: int,
) -> None:
    """Update `progress`, and after `settle` the totals."""
    if not is_scored(world.rules, step, score_every):
        return
    working = formed = distances = broadcast(0.0)
    for robot in range(len(state.bodies.x)):
        works = 1.0 - load(state.bodies.failed, robot)
        distance = _distance(state, figure, robot, world.rules.standoff) / world.rules.standoff
        store(progress.formed, robot, where(distance <= TOLERANCE, works, 0.0))
        working, formed = working + works, formed + load(progress.formed, robot)
        distances += works * distance

    robots, length = maximum(working, 1.0), figure.length
    spacing = (length + math.sqrt(length * length + 4 * figure.area * robots)) / (2.0 * robots)
    gaps = _cover(world, state, figure, progress, spacing)
    counted = covered = broadcast(0.0)
    for target in range(len(progress.counted)):
        counted += load(progress.counted, target)
        covered += load(progress.covered, target)
    if step > world.rules.settle_steps:
        accumulate(state.totals, WORKING, working)
        accumulate(state.totals, FORMED, formed)
        accumulate(state.totals, DISTANCE, distances)
        accumulate(state.totals, COVERAGE, where(counted > 0.0, covered / counted, 0.0))
        accumulate(state.totals, GAPS, gaps / (counted + TINY))


@inlined
def _distance(state: State, figure: ShapeTables, robot: int, limit: float) -> Lanes:
    """Return a robot's distance to the nearest outline or area, capped at `limit`."""
    least, circles = broadcast(limit), figure.part_circles
    for part in range(len(figure.parts)):
        x = load(state.bodies.x, robot) - load(state.targets.x, figure.parts[part, TARGET])
        y = load(state.bodies.y, robot) - load(state.targets.y, figure.parts[part, TARGET])
        dx, dy, reach = x - circles[part, X], y - circles[part, Y], least + circles[part, RADIUS]
        if dx * dx + dy * dy < reach * reach:
            signed = nearest_edge(figure.edges, part, x, y)[0]
            least = minimum(
                least, maximum(signed, 0.0) if figure.parts[part, FILL] else abs(signed)
            )
    return least


@inlined
def _cover(
    world: World, state: State, figure: ShapeTables, progress: ShapeProgress, spacing: Lanes
) -> Lanes:
    """Fill in the weights of `progress`, and return the weighted sum for `GAPS`."""
    for target in range(len(progress.counted)):
        store(progress.counted, target, 0.0)
        store(progress.covered, target, 0.0)
    points, circles, gaps = figure.points, figure.tile_circles, broadcast(0.0)
    for tile in range(len(circles)):
        target, radius = figure.tile_targets[tile], circles[tile, RADIUS]
        anchor_x, anchor_y = load(state.targets.x, target), load(state.targets.y, target)
        x, y = anchor_x + circles[tile, X], anchor_y + circles[tile, Y]
        listed = _list_robots(state, progress, x, y, spacing + radius)
        to_obstacle = nearest_obstacle(world, state, x, y)[0] - world.field.cell
        is_tight = bool((to_obstacle < radius + world.rules.clearance) | _is_off_floor(world, x, y))
        counted = covered = broadcast(0.0)
        for point in range(figure.tile_ends[tile], figure.tile_ends[tile + 1]):
            x, y = anchor_x + points[point, X], anchor_y + points[point, Y]
            weight, least = broadcast(points[point, WEIGHT]), broadcast(HUGE)
            if is_tight:
                weight = where(_is_by_obstacle(world, state, x, y), 0.0, weight)
            for k in range(listed):
                dx, dy = load(progress.near_x, k) - x, load(progress.near_y, k) - y
                least = minimum(dx * dx + dy * dy, least)
            share = least / (spacing * spacing)
            counted, covered = counted + weight, covered + where(share <= 1.0, weight, 0.0)
            gaps += weight * minimum(share, 1.0)
        store(progress.counted, target, load(progress.counted, target) + counted)
        store(progress.covered, target, load(progress.covered, target) + covered)
    return gaps


@inlined
def _list_robots(state: State, progress: ShapeProgress, x: Lanes, y: Lanes, reach: Lanes) -> int:
    """List the robots within reach in any lane. A failed robot is moved far away."""
    bodies, cells, listed = state.bodies, state.robot_cells, 0
    for k in range(near(cells, x, y, lane_value(reach, 0), len(bodies.x))):
        robot = cells.found[k]
        robot_x = where(load(bodies.failed, robot) > 0.0, 1e9, load(bodies.x, robot))
        dx, dy = robot_x - x, load(bodies.y, robot) - y
        store(progress.near_x, listed, robot_x)  # This stays only if `listed` then rises.
        store(progress.near_y, listed, load(bodies.y, robot))
        listed += bool(dx * dx + dy * dy <= reach * reach)
    return listed


@inlined
def _is_off_floor(world: World, x: Lanes, y: Lanes) -> Mask:
    rows, columns = world.field.distance.shape
    right, top = (columns - 1) * world.field.cell, (rows - 1) * world.field.cell
    return (x < 0.0) | (y < 0.0) | (x > right) | (y > top)


@inlined
def _is_by_obstacle(world: World, state: State, x: Lanes, y: Lanes) -> Mask:
    """Test whether a point is within `clearance` of an obstacle, or inside one."""
    clearance, cell, to_wall = world.rules.clearance, world.field.cell, sample(world.field, x, y)[0]
    to_mover = nearer_mover(world.patrols.radii, state.movers, x, y, broadcast(HUGE), x, y)[0]
    close = (to_wall < max(clearance - cell, 0.0)) | (to_mover < clearance)
    close = close | _is_off_floor(world, x, y)
    unsure = ~close & (to_wall < clearance + cell)
    if unsure:  # This borrows the first robot's list of walls, which is remade as needed.
        close = close | (unsure & is_near_wall(world, state.close_walls, 0, x, y, clearance))
    return close
