"""A target that flees heads for the widest gap between its guards."""

from typing import NamedTuple

import numpy as np

from sim.backend.lane_math import direction
from sim.backend.lanes import load, where
from sim.backend.stages import stage
from sim.missions.encircle.guards import RingWatch, find_guards, widest_gap
from sim.state import IS_STEERED, State
from sim.world.tables import World
from sim.world.targets import steer_target


class Flights(NamedTuple):
    """The settings of fleeing targets. Each array is (target,)."""

    speeds: np.ndarray
    wall_margins: np.ndarray


@stage
def flee(world: World, state: State, flights: Flights, watch: RingWatch, step: int) -> None:
    targets = state.targets
    for t in range(len(targets.x)):
        if state.target_modes[t] == IS_STEERED and step >= world.rules.settle_steps:
            gap = widest_gap(watch, find_guards(world, state, watch, t)[0])
            speed, (cos, sin) = flights.speeds[t], direction(gap)
            # With no guard left, it runs on as it was going.
            vx = where(gap < 0.0, load(targets.vx, t), speed * cos)
            vy = where(gap < 0.0, load(targets.vy, t), speed * sin)
            steer_target(world, state, t, vx, vy, speed, flights.wall_margins[t])
