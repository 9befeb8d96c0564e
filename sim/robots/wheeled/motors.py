"""Motors with a command delay, limited acceleration or unequal wheels."""

from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import clip, pick
from sim.backend.lanes import Lanes, load, store, where
from sim.backend.records import pack
from sim.backend.stages import robot_stage, stage
from sim.robots.conditions import Conditions
from sim.robots.readings import MESSAGE_WORDS, Readings, Wheels
from sim.robots.wheeled.drive import allowed, roll
from sim.robots.wheeled.hardware import Devices, Hardware
from sim.robots.wheeled.variation import Biases, draw_quirks, longest_delay
from sim.state import Start, Starts, State
from sim.world.tables import Rules

LEFT, RIGHT, MESSAGE = range(3)  # The fields of a controller's output in one step.
_WHOLE_STEPS, _REST, _ACCELERATION = range(3)  # the rows of `Motors.lag`


class Motors(NamedTuple):
    lag: np.ndarray  # (row, lane)
    said: np.ndarray  # (robot, word, slot, lane): a ring buffer of recent outputs
    speeds: Wheels  # The speeds at the end of the last step.
    odometry: Wheels  # The mean speeds over the last step.
    biases: Biases


def split_delay(delay: float | np.ndarray, time_step: float) -> tuple[np.ndarray, np.ndarray]:
    """Split a delay into whole steps and the remaining seconds."""
    steps = np.floor(np.divide(delay, time_step) + 1e-6)
    return steps, np.maximum(delay - steps * time_step, 0.0)


def new_motors(rules: Rules, conditions: Conditions, starts: Starts) -> Motors:
    def lag_of(start: Start) -> tuple[np.ndarray, np.ndarray, float]:
        quirks = draw_quirks(conditions, start)
        return *split_delay(quirks.delay, rules.time_step), quirks.acceleration

    lag, biases = lanes.zeros(3), Biases(rules.robots)
    starts.fill(lag, lag_of)
    starts.fill(biases.array, lambda start: draw_quirks(conditions, start).biases)
    slots = int(split_delay(longest_delay(conditions), rules.time_step)[0]) + 2
    said = lanes.zeros(rules.robots, MESSAGE + MESSAGE_WORDS, slots)
    return pack(Motors(lag, said, Wheels(rules.robots), Wheels(rules.robots), biases))


@stage
def drive_motors(
    rules: Rules, devices: Devices, state: State, hardware: Hardware, motors: Motors, step: int
) -> None:
    """Queue the controllers' commands and messages, and carry out those that are due."""
    said, slots = motors.said, motors.said.shape[2]
    now = step % slots
    due = now - load(motors.lag, _WHOLE_STEPS)
    due = where(due < 0.0, due + slots, due)
    before = where(due == 0.0, slots - 1.0, due - 1.0)
    for robot in range(len(said)):
        store(said, (robot, LEFT, now), allowed(rules, hardware.commands[robot].left))
        store(said, (robot, RIGHT, now), allowed(rules, hardware.commands[robot].right))
        for word in range(MESSAGE_WORDS):
            store(said, (robot, MESSAGE + word, now), load(hardware.outbox, (robot, word)))
            store(hardware.on_air, (robot, word), pick(said[robot, MESSAGE + word], due))

        speeds, odometry, biases = (
            motors.speeds[robot],
            motors.odometry[robot],
            motors.biases[robot],
        )
        speeds.left, odometry.left = _turn(
            rules, motors, said[robot, LEFT], before, due, speeds.left
        )
        speeds.right, odometry.right = _turn(
            rules, motors, said[robot, RIGHT], before, due, speeds.right
        )
        left, right = odometry.left * biases.left, odometry.right * biases.right
        roll(rules, devices, state, hardware, step, robot, left, right)


@inlined
def _turn(
    rules: Rules, motors: Motors, commands: np.ndarray, before: Lanes, due: Lanes, speed: Lanes
) -> tuple[Lanes, Lanes]:
    """Return a wheel's final and mean speeds over a step during which a new command arrives."""
    rest, acceleration = load(motors.lag, _REST), load(motors.lag, _ACCELERATION)
    speed, first = ramp(speed, pick(commands, before), acceleration, rest)
    speed, second = ramp(speed, pick(commands, due), acceleration, rules.time_step - rest)
    return speed, (first + second) * (1 / rules.time_step)


@inlined
def ramp(speed: Lanes, command: Lanes, acceleration: float, seconds: float) -> tuple[Lanes, Lanes]:
    """Return a wheel's speed after `seconds` under a command, and the distance rolled."""
    change = clip(command - speed, -acceleration * seconds, acceleration * seconds)
    return speed + change, (speed + change) * seconds - change * abs(change) * (0.5 / acceleration)


@robot_stage
def read_odometry(odometry: Wheels, readings: Readings) -> None:
    readings.odometry.left, readings.odometry.right = odometry.left, odometry.right
