"""`visited`: the share of the floor that has been within reach of a robot."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.geometry.regions import free_floor
from arenas.inputs import values
from arenas.inputs.errors import InputError
from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lanes import WIDTH, load
from sim.backend.stages import stage
from sim.measures import Measure
from sim.missions.score.gauge import BoundGauge, Gauge, Meter, add_reading, area_of, is_due
from sim.state import State
from sim.world.tables import World

CELLS_PER_REACH, MIN_CELLS, MAX_CELLS = 5, 2_500, 1_000_000  # These set the grid's resolution.


class Visited(Gauge):
    wants_trails = True
    required, optional = ("reach",), ("zone",)

    def __init__(self, arena: Arena, keys: Mapping[str, Any]) -> None:
        super().__init__(arena, keys)
        self._reach = values.number("reach", keys["reach"], 0.001, 1e4)
        self._region, region_name = free_floor(arena), "the floor"
        if "zone" in keys:
            self._region, region_name = self._region & area_of(self.zones()), self.zones()[0].name
        if not self._region.area:
            raise InputError(f"obstacles cover all of {region_name}")
        self._corner, far = np.reshape(self._region.bounds, (2, 2))
        self._sides = far - self._corner
        finest = math.sqrt(self._sides.prod() / MAX_CELLS)
        if self._reach < finest:
            raise InputError(f"on a floor of this size, reach must be at least {finest:.2g} m")
        coarsest = min(self._reach / CELLS_PER_REACH, math.sqrt(self._region.area / MIN_CELLS))
        self._cell = max(coarsest, finest)
        meaning = f"share of {region_name} that has been within {self._reach:g} m of a robot"
        self.measure = Measure("visited", meaning, True)

    @cached_property
    def _cells(self) -> np.ndarray:
        """(row, column): 1 where the cell's centre is in the region."""
        columns, rows = np.ceil(self._sides / self._cell).astype(int)
        y, x = (np.mgrid[:rows, :columns] + 0.5) * self._cell + self._corner[::-1, None, None]
        return shapely.contains_xy(self._region, x, y).astype(np.uint8)

    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        rules, cells = world.rules, self._cells
        # A search may skip steps, as long as the discs about a robot's track still overlap well.
        every = int(np.clip(self._reach / (rules.max_speed * rules.time_step), 1, meter.every))
        episodes = 1 if state.robot_cells.side else WIDTH
        left, bottom = map(float, self._corner + self._cell / 2)
        unvisited, seen = np.tile(cells, (episodes, 1, 1)), lanes.zeros(1)
        share = 1 / max(int(cells.sum()), 1)
        grid = _VisitGrid(unvisited, seen, left, bottom, self._cell, self._reach, share, every)
        return BoundGauge([_sweep(state, grid, meter)])

    def why_idle(self) -> str | None:
        if self._region.distance(self.reachable) > self._reach:
            return "no robot can get within reach of it"
        if self._reach >= math.hypot(*self.arena.size):
            return "its reach spans the whole floor"
        return None


class _VisitGrid(NamedTuple):
    unvisited: np.ndarray  # (lane, row, column): 1 for a cell of the region that is not yet visited
    seen: np.ndarray  # (1, lane): the number of visited cells
    left: float  # the centre of the first cell
    bottom: float
    cell: float
    reach: float
    share: float  # One cell's fraction of the region.
    every: int


@stage
def _sweep(state: State, grid: _VisitGrid, meter: Meter, step: int) -> None:
    bodies = state.bodies
    for lane in range(len(grid.unvisited) if (meter.last - step) % grid.every == 0 else 0):
        found = 0
        for robot in range(len(bodies.x)):
            x, y = bodies.x[robot, lane] - grid.left, bodies.y[robot, lane] - grid.bottom
            found += _clear_disc(
                grid.unvisited[lane], x / grid.cell, y / grid.cell, grid.reach / grid.cell
            )
        grid.seen[0, lane] += found
    if is_due(meter, step):
        add_reading(meter, state, load(grid.seen, 0) * grid.share)


@inlined
def _clear_disc(unvisited: np.ndarray, x: float, y: float, radius: float) -> int:
    """Mark a disc as visited, and return how many cells were new. Lengths are in cells."""
    rows, columns = unvisited.shape
    found = 0
    for row in range(max(math.ceil(y - radius), 0), min(math.floor(y + radius) + 1, rows)):
        half = math.sqrt(max(radius * radius - (row - y) ** 2, 0.0))
        for column in range(max(math.ceil(x - half), 0), min(math.floor(x + half) + 1, columns)):
            found += unvisited[np.uint64(row), np.uint64(column)]
            unvisited[np.uint64(row), np.uint64(column)] = 0
    return found
