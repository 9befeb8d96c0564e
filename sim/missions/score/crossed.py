"""`crossed`: crossings of a line from its left to its right, less those back."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError
from sim.backend import lanes
from sim.backend.lanes import broadcast, load, store, where
from sim.backend.stages import stage
from sim.measures import Measure
from sim.missions.marks import Mark
from sim.missions.score.gauge import BoundGauge, Gauge, Meter
from sim.state import State, accumulate
from sim.world.tables import World


class Crossed(Gauge):
    required = ("line",)
    measure = Measure("crossed", "crossings from left to right, less those back", True, True)

    def __init__(self, arena: Arena, keys: Mapping[str, Any]) -> None:
        super().__init__(arena, keys)
        self._ends = values.points("line", keys["line"], 2)
        if len(set(self._ends)) != 2:
            raise InputError("line must be two different points, [[x, y], [x, y]]")

    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        (ax, ay), (bx, by) = self._ends
        line = _Line(ax, ay, bx - ax, by - ay, *lanes.zeros(2, world.rules.robots))
        return BoundGauge([_count_crossings(state, line, meter)])

    def floor_marks(self) -> list[Mark]:
        return [Mark((self._ends[0], self._ends[1]), "green", meaning="line to cross")]

    def why_idle(self) -> str | None:
        if shapely.LineString(self._ends).intersects(self.reachable):
            return None
        return "no robot can get to its line"


class _Line(NamedTuple):
    x: float
    y: float
    dx: float
    dy: float
    sides: np.ndarray  # (robot, lane), at the last step: positive on the left
    shares: np.ndarray  # how far along the line each robot was then, from 0 to 1


@stage
def _count_crossings(state: State, line: _Line, meter: Meter, step: int) -> None:
    bodies, net = state.bodies, broadcast(0.0)
    for robot in range(len(bodies.x)):
        x, y = load(bodies.x, robot) - line.x, load(bodies.y, robot) - line.y
        side = line.dx * y - line.dy * x
        share = (line.dx * x + line.dy * y) * (1 / (line.dx**2 + line.dy**2))
        old_side, old_share = load(line.sides, robot), load(line.shares, robot)
        change = where(old_side > 0.0, 1.0, 0.0) - where(side > 0.0, 1.0, 0.0)
        met = old_share + (share - old_share) * old_side / (old_side - side)
        net += where((met >= 0.0) & (met <= 1.0), change, 0.0)
        store(line.sides, robot, side)
        store(line.shares, robot, share)
    if step >= meter.first:
        accumulate(state.totals, meter.row, net)
