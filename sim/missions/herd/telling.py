"""Telling each robot the way that its target should take."""

from typing import NamedTuple

import numpy as np

from sim.backend.lane_math import HUGE, direction, pick
from sim.backend.lanes import Lanes, broadcast, load, store, where
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.missions.herd.flock import Flock
from sim.robots.model import Equipment
from sim.robots.wheeled import noise
from sim.robots.wheeled.robots import WheeledEquipment
from sim.state import State


class Homeward(LaneStruct):
    """The direction of the nearest target's way to its goal: 1 long, or zero once it is home."""

    x: Lanes  # ahead
    y: Lanes  # to the left


class _Bearings(NamedTuple):
    headings: np.ndarray  # (robot, lane)
    noise: float  # radians


def telling_stages(flock: Flock, equipment: Equipment, homeward: Homeward) -> list[Call]:
    """Robot stages that fill `homeward`: in the arena's frame, or a wheeled robot's in its own."""
    stages = [_tell_way(equipment.state, flock, homeward)]
    if isinstance(equipment, WheeledEquipment):
        bearings = _Bearings(equipment.hardware.heading, equipment.devices.target_bearing_noise)
        stages.append(_turn_to_own_frame(flock, bearings, homeward))
    return stages


@robot_stage
def _tell_way(state: State, flock: Flock, homeward: Homeward, robot: int) -> None:
    target = load(state.senses.target, robot)
    homeward.x, homeward.y = pick(flock.way_x, target), pick(flock.way_y, target)


@robot_stage
def _turn_to_own_frame(
    flock: Flock, bearings: _Bearings, homeward: Homeward, step: int, robot: int
) -> None:
    error = bearings.noise * noise.normal(load(flock.noise_key, 0), step, robot, 1, 0)
    cos, sin = direction(load(bearings.headings, robot) - error)
    x, y = homeward.x, homeward.y
    homeward.x, homeward.y = cos * x + sin * y, cos * y - sin * x


@robot_stage
def send_on(state: State, flock: Flock, robot: int) -> None:
    """An ideal robot whose target is home takes the nearest that is still out."""
    bodies, targets = state.bodies, state.targets
    idle = pick(flock.home, load(state.senses.target, robot)) > 0.0
    least, errand = broadcast(HUGE), where(idle, 0.0, load(bodies.errand, robot))
    for t in range(len(targets.x) if idle else 0):
        dx = load(targets.x, t) - load(bodies.x, robot)
        dy = load(targets.y, t) - load(bodies.y, robot)
        nearer = idle & (load(flock.home, t) == 0.0) & (dx * dx + dy * dy < least)
        least, errand = where(nearer, dx * dx + dy * dy, least), where(nearer, t + 1.0, errand)
    store(bodies.errand, robot, errand)
