"""Telling each robot the direction in which its target should be herded."""

from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, direction, pick
from sim.backend.lanes import Lanes, broadcast, load, store, where
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.missions.herd.flock import Flock
from sim.robots.model import Equipment
from sim.robots.readings import TARGETS, Readings
from sim.robots.wheeled import noise
from sim.robots.wheeled.robots import WheeledEquipment
from sim.robots.wheeled.surroundings import Surroundings
from sim.state import State


class Homeward(LaneStruct):
    """A unit vector along the nearest target's route to its goal, or zero once it is home."""

    x: Lanes  # ahead
    y: Lanes  # to the left


class _HeadingNoise(NamedTuple):
    headings: np.ndarray  # (robot, lane)
    noise: float  # radians


def guidance_stages(flock: Flock, equipment: Equipment, homeward: Homeward) -> list[Call]:
    """Robot stages that fill `homeward`: in the arena's frame, or a wheeled robot's in its own."""
    stages = [_read_route_direction(equipment.state, flock, homeward)]
    if isinstance(equipment, WheeledEquipment):
        sensor = _HeadingNoise(equipment.hardware.heading, equipment.devices.target_bearing_noise)
        stages.append(_turn_to_own_frame(flock, sensor, homeward))
    return stages


@robot_stage
def _read_route_direction(state: State, flock: Flock, homeward: Homeward, robot: int) -> None:
    target = load(state.senses.target, robot)
    homeward.x, homeward.y = pick(flock.way_x, target), pick(flock.way_y, target)


@robot_stage
def _turn_to_own_frame(
    flock: Flock, sensor: _HeadingNoise, homeward: Homeward, step: int, robot: int
) -> None:
    error = sensor.noise * noise.normal(load(flock.noise_key, 0), step, robot, 1, 0)
    cos, sin = direction(load(sensor.headings, robot) - error)
    x, y = homeward.x, homeward.y
    homeward.x, homeward.y = cos * x + sin * y, cos * y - sin * x


def undelivered_target_stages(flock: Flock, equipment: Equipment, readings: Readings) -> list[Call]:
    """Hide targets that are home from a wheeled robot, and assign it the nearest of the others."""
    assert isinstance(equipment, WheeledEquipment)
    return [_ignore_delivered(equipment.state, flock, equipment.around, readings)]


@robot_stage
def _ignore_delivered(
    state: State, flock: Flock, around: Surroundings, readings: Readings, robot: int
) -> None:
    for slot in range(readings.counts[TARGETS]):
        undelivered = 1.0 - load(flock.home, around.sighted[slot])
        store(readings.targets.seen, slot, undelivered * load(readings.targets.seen, slot))
    store(state.bodies.errand, robot, _nearest_undelivered(state, flock, robot))


@robot_stage
def assign_next_target(state: State, flock: Flock, robot: int) -> None:
    """Give an ideal robot whose target is home the nearest target that is not."""
    idle, errands = pick(flock.home, load(state.senses.target, robot)) > 0.0, state.bodies.errand
    if idle:
        store(
            errands,
            robot,
            where(idle, _nearest_undelivered(state, flock, robot), load(errands, robot)),
        )


@inlined
def _nearest_undelivered(state: State, flock: Flock, robot: int) -> Lanes:
    """Return 1 + the nearest undelivered target's index, or 0 if all are home."""
    bodies, targets = state.bodies, state.targets
    least, errand = broadcast(HUGE), broadcast(0.0)
    for t in range(len(targets.x)):
        dx = load(targets.x, t) - load(bodies.x, robot)
        dy = load(targets.y, t) - load(bodies.y, robot)
        nearer = (load(flock.home, t) == 0.0) & (dx * dx + dy * dy < least)
        least, errand = where(nearer, dx * dx + dy * dy, least), where(nearer, t + 1.0, errand)
    return errand
