"""`circling`: the robots' mean angular speed about the nearest target, anticlockwise."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from arenas.arena import Arena
from arenas.inputs.errors import InputError
from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, bearing
from sim.backend.lanes import Lanes, broadcast, load, store, where
from sim.backend.stages import stage
from sim.measures import Measure
from sim.missions.score.gauge import BoundGauge, Gauge, Meter, add_reading, is_due
from sim.state import State
from sim.world.tables import World


class Circling(Gauge):
    measure = Measure("circling", "mean angular speed about the target", True, unit="rad/s")

    def __init__(self, arena: Arena, keys: Mapping[str, Any]) -> None:
        super().__init__(arena, keys)
        if not arena.targets:
            raise InputError("circling is measured about a target, and the arena has none")

    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        before = _Positions(*lanes.zeros(2, len(self.arena.targets)))
        return BoundGauge([_measure_circling(world, state, before, meter)])


class _Positions(NamedTuple):
    """The targets' positions at the previous step. Each array is (target, lane)."""

    x: np.ndarray
    y: np.ndarray


@stage
def _measure_circling(
    world: World, state: State, before: _Positions, meter: Meter, step: int
) -> None:
    targets = state.targets
    if is_due(meter, step):
        turned = broadcast(0.0)
        for robot in range(world.rules.robots):
            turned += _angle_turned(state, before, robot)
        add_reading(meter, state, turned / (world.rules.robots * world.rules.time_step))
    for target in range(len(targets.x)):
        store(before.x, target, load(targets.x, target))
        store(before.y, target, load(targets.y, target))


@inlined
def _angle_turned(state: State, before: _Positions, robot: int) -> Lanes:
    bodies, targets = state.bodies, state.targets
    least, dot, cross = broadcast(HUGE), broadcast(1.0), broadcast(0.0)
    for target in range(len(targets.x)):
        x, y = load(bodies.x, robot), load(bodies.y, robot)
        old_x = x - load(bodies.step_x, robot) - load(before.x, target)
        old_y = y - load(bodies.step_y, robot) - load(before.y, target)
        x, y = x - load(targets.x, target), y - load(targets.y, target)
        nearer = x * x + y * y < least
        least = where(nearer, x * x + y * y, least)
        dot = where(nearer, old_x * x + old_y * y, dot)
        cross = where(nearer, old_x * y - old_y * x, cross)
    angle = bearing(dot, abs(cross))
    return where(cross < 0.0, -angle, angle)
