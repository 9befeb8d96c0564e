"""What a robot takes to be true: told to it under ideal conditions, else worked out by itself."""

from typing import NamedTuple

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, Mask, load
from sim.state import State


class Belief(NamedTuple):
    """Vectors start at the robot. They share one frame, which may be the robot's own."""

    target_x: Lanes
    target_y: Lanes
    distance: Lanes
    target_vx: Lanes
    target_vy: Lanes
    wall_distance: Lanes
    wall_nx: Lanes
    wall_ny: Lanes
    blocked: Mask  # it cannot go straight to the target, and should head along `way`
    way_x: Lanes
    way_y: Lanes


@inlined
def exact_belief(state: State, i: int) -> Belief:
    senses = state.senses
    return Belief(
        load(senses.target_dx, i),
        load(senses.target_dy, i),
        load(senses.target_distance, i),
        load(senses.target_vx, i),
        load(senses.target_vy, i),
        load(senses.wall_distance, i),
        load(senses.wall_nx, i),
        load(senses.wall_ny, i),
        load(senses.blocked, i) > 0.0,
        load(senses.waypoint_x, i) - load(state.bodies.x, i),
        load(senses.waypoint_y, i) - load(state.bodies.y, i),
    )
