"""What is fixed in an episode. One scenario serves any number of episodes and threads."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arenas.arena import Arena
from arenas.geometry.distance import WallField, build_wall_field
from arenas.geometry.routes import Routes, build_routes
from arenas.geometry.wall_index import WallIndex, build_wall_index
from sim.backend.lanes import WIDTH
from sim.robots.conditions import Conditions
from sim.world.cells import CELL_LISTS_FROM
from sim.world.placement import StartSpots

NEIGHBOUR_RANGE = 6.0  # radii; more if two robots can close that gap in one step
SHORTLIST_EVERY = 3  # steps between looks at every pair of robots


class Rules(NamedTuple):
    robots: int
    radius: float
    max_speed: float
    time_step: float
    standoff: float
    min_distance: float
    max_distance: float
    clearance: float
    settle_steps: int
    neighbour_range: float
    shortlist_range: float  # robots further apart cannot become neighbours before the next look
    skin: float  # the gap that contacts leave, wider than float32's rounding of a position
    realistic: bool


class Patrols(NamedTuple):
    tracks: np.ndarray  # (mover, step, xy)
    radii: np.ndarray


class World(NamedTuple):
    """A scenario as compiled code reads it."""

    rules: Rules
    field: WallField
    near_walls: WallIndex  # reaches past a step and past the clearance
    seen_walls: WallIndex  # reaches past the furthest guard and the furthest sensor
    routes: Routes
    tracks: np.ndarray  # (step, target, [x, y, vx, vy])
    flights: np.ndarray  # (target, [speed, wall margin]), should it flee
    patrols: Patrols


class Start(NamedTuple):
    """All that a seed decides about an episode."""

    places: np.ndarray  # (robot, xy)
    headings: np.ndarray
    fail_steps: np.ndarray  # the first step that each robot does not take
    noise_key: int


class Scenario:
    """An arena and its conditions, made ready to run. No conditions means ideal ones."""

    def __init__(self, arena: Arena, conditions: Conditions | None = None) -> None:
        self.arena, self.conditions = arena, conditions
        self.steps = arena.steps
        self.start_spots = StartSpots(arena)
        self.uses_cell_lists = arena.robots.count >= CELL_LISTS_FROM

    def blocks_of(self, episodes: int) -> list[range]:
        """The episodes of a batch that step together."""
        size = 1 if self.uses_cell_lists else WIDTH
        return [range(first, min(first + size, episodes)) for first in range(0, episodes, size)]

    def most_robots_within(self, reach: float) -> int:
        """Of one robot, itself included, in all the lanes of a block."""
        robots = self.arena.robots
        packed = math.ceil((1.01 * reach / robots.radius + 2) ** 2)
        return min(packed, robots.count) if self.uses_cell_lists else robots.count

    def start(self, seed: int | np.random.SeedSequence) -> Start:
        places, robots = self.start_spots.draw(seed), self.arena.robots.count
        if not self.conditions:
            return Start(places, np.zeros(robots), np.full(robots, np.inf), 0)
        rng = np.random.Generator(np.random.PCG64(seed).jumped())  # apart from the places' stream
        headings, noise_key = rng.uniform(0, math.tau, robots), int(rng.integers(2**32))
        fail_steps = rng.integers(self.arena.settle_steps + 1, self.steps + 1, robots).astype(float)
        failing = int(self.conditions.failures * robots + 1e-9)
        fail_steps[rng.permutation(robots)[failing:]] = np.inf
        return Start(places, headings, fail_steps, noise_key)

    @cached_property
    def world(self) -> World:
        arena, rules, field = (
            self.arena,
            rules_of(self.arena, self.conditions),
            build_wall_field(self.arena),
        )
        stride = max(rules.max_speed * rules.time_step, 4 * field.cell)
        near = max(rules.radius + stride + 4 * rules.skin, rules.clearance)
        seen = 1.25 * rules.max_distance + rules.radius
        if sensors := self.conditions:
            seen = max(seen, sensors.target_range, sensors.neighbour_range, sensors.ray_range)

        times = np.arange(self.steps + 2) * rules.time_step
        places = arena.target_positions(times)
        tracks = np.concatenate([places[:-1], np.diff(places, axis=0) / rules.time_step], axis=-1)
        patrols = np.array([mover.positions(times) for mover in arena.movers], np.float32)
        radii = np.array([mover.radius for mover in arena.movers], np.float32)
        return World(
            rules,
            field,
            build_wall_index(arena, near, 10 * field.cell),
            build_wall_index(arena, seen, 20 * field.cell),
            build_routes(arena, field),
            tracks.astype(np.float32),
            np.array([(target.speed, target.wall_margin) for target in arena.targets]),
            Patrols(patrols.reshape(len(radii), len(times), 2), radii),
        )


def rules_of(arena: Arena, conditions: Conditions | None) -> Rules:
    robots, task = arena.robots, arena.task
    closing = 2.02 * robots.max_speed * task.time_step
    neighbour_range = max(NEIGHBOUR_RANGE * robots.radius, 2.02 * robots.radius + closing)
    return Rules(
        robots.count,
        robots.radius,
        robots.max_speed,
        task.time_step,
        task.standoff,
        task.min_distance,
        task.max_distance,
        task.clearance,
        arena.settle_steps,
        neighbour_range,
        shortlist_range=neighbour_range + (SHORTLIST_EVERY - 1) * closing,
        skin=1e-4 + 4 * float(np.spacing(np.float32(np.abs(arena.walls).max()))),
        realistic=conditions is not None,
    )
