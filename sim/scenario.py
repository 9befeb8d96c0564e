"""What is fixed in an episode. One scenario serves any number of episodes and threads."""

import math
from functools import cached_property

import numpy as np

from arenas.arena import Arena
from sim.backend.lanes import WIDTH
from sim.backend.records import pack
from sim.missions.catalog import mission_for
from sim.robots.catalog import robots_for
from sim.robots.conditions import Conditions, check_delay, with_body
from sim.state import Start
from sim.world.cells import CELL_LISTS_FROM
from sim.world.placement import StartSpots
from sim.world.tables import World, build_world

Seed = int | np.random.SeedSequence
_JUMP = 0x9E3779B97F4A7C15F39CC0605CEDC835


class Scenario:
    """An arena, its mission and a model of its robots, ready to run. No conditions means ideal."""

    def __init__(self, arena: Arena, conditions: Conditions | None = None) -> None:
        check_delay(arena, conditions)
        arena = with_body(arena, conditions)
        self.arena, self.conditions = arena, conditions
        self.mission, self.robots = mission_for(arena), robots_for(conditions)
        self.steps = arena.steps
        self.start_spots = StartSpots(arena)
        self.uses_cell_lists = arena.robots.count >= CELL_LISTS_FROM

    def blocks_of(self, episodes: int) -> list[range]:
        """The episodes of a batch that step together."""
        size = 1 if self.uses_cell_lists else WIDTH
        return [range(first, min(first + size, episodes)) for first in range(0, episodes, size)]

    def start(self, seed: Seed) -> Start:
        bits, robots = np.random.PCG64(seed), self.arena.robots.count
        rng, fresh = np.random.Generator(bits), bits.state
        positions = self.start_spots.draw(rng)
        bits.state = fresh
        bits.advance(_JUMP)  # This separates it from the positions' stream, faster than `jumped`.
        headings, noise_key = math.tau * rng.random(robots), int(rng.integers(2**32))
        if (given := self.start_spots.headings) is not None:
            headings = np.where(np.isnan(given), headings, given)
        return Start(positions, headings, self.robots.fail_steps(self.arena, rng), noise_key)

    @cached_property
    def world(self) -> World:
        return pack(build_world(self.arena, self.robots.sensor_range, self.robots.follows_routes))
