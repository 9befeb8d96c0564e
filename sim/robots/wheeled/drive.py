"""Differential drive: from wheel speeds to the velocity that a body tries to take."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import clip, direction
from sim.backend.lanes import Lanes, load, store, where
from sim.backend.stages import stage
from sim.robots.readings import MESSAGE_WORDS
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.noise import WHEEL, normal
from sim.state import State
from sim.world.tables import Rules


@stage
def drive(rules: Rules, devices: Devices, state: State, hardware: Hardware, step: int) -> None:
    """Apply the controllers' commands and send their messages, with no delay."""
    for robot in range(len(state.bodies.x)):
        command = hardware.commands[robot]
        left, right = allowed(rules, command.left), allowed(rules, command.right)
        roll(rules, devices, state, hardware, step, robot, left, right)
        for word in range(MESSAGE_WORDS):
            store(hardware.on_air, (robot, word), load(hardware.outbox, (robot, word)))


@inlined
def allowed(rules: Rules, command: Lanes) -> Lanes:
    return where(command == command, clip(command, -rules.max_speed, rules.max_speed), 0.0)


@inlined
def roll(
    rules: Rules,
    devices: Devices,
    state: State,
    hardware: Hardware,
    step: int,
    robot: int,
    left: Lanes,
    right: Lanes,
) -> None:
    """Move one robot at these mean wheel speeds, with slip."""
    bodies, key = state.bodies, load(hardware.noise_key, 0)
    failed = load(hardware.fail_step, robot) <= step
    left *= 1.0 + devices.wheel_noise * normal(key, step, robot, WHEEL, 0)
    right *= 1.0 + devices.wheel_noise * normal(key, step, robot, WHEEL, 1)
    speed = where(failed, 0.0, 0.5 * (left + right))
    rate = (right - left) * (1 / (2 * devices.half_base))
    rate = clip(rate, -devices.max_turn_rate, devices.max_turn_rate)
    turn = where(failed, 0.0, rate * rules.time_step)

    heading = load(hardware.heading, robot)
    cos, sin = direction(heading + 0.5 * turn)
    heading += turn
    store(hardware.heading, robot, heading - math.tau * math.floor(heading * (1 / math.tau)))
    store(bodies.wanted_vx, robot, speed * cos)
    store(bodies.wanted_vy, robot, speed * sin)
    store(bodies.failed, robot, where(failed, 1.0, 0.0))
