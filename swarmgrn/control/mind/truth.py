"""An ideal robot's mind: it is told the truth, and its velocity is its command."""

from typing import NamedTuple

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, load, store
from sim.backend.stages import robot_stage
from sim.state import State
from swarmgrn.control.mind.belief import Belief, Velocity


class Truth(NamedTuple):
    """A `Belief` as a plain tuple, for the loop that runs over all robots at once."""

    target_x: Lanes
    target_y: Lanes
    distance: Lanes
    target_vx: Lanes
    target_vy: Lanes
    wall_distance: Lanes
    wall_nx: Lanes
    wall_ny: Lanes
    blocked: Lanes
    way_x: Lanes
    way_y: Lanes


@inlined
def truth_for(state: State, robot: int) -> Truth:
    senses = state.senses
    return Truth(
        load(senses.target_dx, robot),
        load(senses.target_dy, robot),
        load(senses.target_distance, robot),
        load(senses.target_vx, robot),
        load(senses.target_vy, robot),
        load(senses.wall_distance, robot),
        load(senses.wall_nx, robot),
        load(senses.wall_ny, robot),
        load(senses.blocked, robot),
        load(senses.waypoint_x, robot) - load(state.bodies.x, robot),
        load(senses.waypoint_y, robot) - load(state.bodies.y, robot),
    )


@robot_stage
def tell_truth(state: State, belief: Belief, velocity: Velocity, robot: int) -> None:
    truth = truth_for(state, robot)
    belief.target_x, belief.target_y = truth.target_x, truth.target_y
    belief.target_vx, belief.target_vy = truth.target_vx, truth.target_vy
    belief.distance, belief.wall_distance = truth.distance, truth.wall_distance
    belief.wall_nx, belief.wall_ny = truth.wall_nx, truth.wall_ny
    belief.blocked, belief.way_x, belief.way_y = truth.blocked, truth.way_x, truth.way_y
    velocity.x, velocity.y = load(state.bodies.vx, robot), load(state.bodies.vy, robot)


@robot_stage
def take_velocity(state: State, velocity: Velocity, robot: int) -> None:
    store(state.bodies.wanted_vx, robot, velocity.x)
    store(state.bodies.wanted_vy, robot, velocity.y)
