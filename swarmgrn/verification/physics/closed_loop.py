"""One episode: the C reads MuJoCo's senses, and drives its wheels."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import mujoco
import numpy as np

from arenas.arena import Arena
from arenas.inputs.errors import InputError
from sim.robots.conditions import Conditions
from swarmgrn.verification.firmware import NEIGHBOUR, WORDS, Firmware, Senses
from swarmgrn.verification.physics.bodies import Bodies
from swarmgrn.verification.physics.landmarks import nearest_edges
from swarmgrn.verification.physics.sensors import Sensors

LANDMARK = "nearest_"  # such a sense's name goes on with the landmark's
COMPASS = "compass"
SHORT = 0.98  # of the way to a landmark's edge, which may be solid, or lie along a wall


class Robot(NamedTuple):
    firmware: Firmware
    conditions: Conditions
    further_senses: Sequence[str]  # the fields of `swarmgrn_readings` after `right`
    tags: np.ndarray | None  # the number that each target bears, if the C takes them


class Moment(NamedTuple):
    """It lasts until the next is taken."""

    places: np.ndarray
    headings: np.ndarray
    movers: np.ndarray
    failed: np.ndarray
    touching: np.ndarray  # ([wall, robot], robot)
    rays: np.ndarray
    heard: np.ndarray  # (receiver, sender)


def moments(
    robot: Robot, arena: Arena, poses: np.ndarray, fail_steps: np.ndarray, rng: np.random.Generator
) -> Iterator[Moment]:
    """The start, and then the end of each step."""
    conditions, robots = robot.conditions, len(poses)
    bodies, memories = Bodies(arena, conditions, poses, rng), robot.firmware.new_memories(robots)
    sensors = Sensors(bodies, conditions, rng)
    paths = arena.target_positions(np.arange(arena.steps + 1) * arena.task.time_step)
    landmarks = [name for name in robot.further_senses if name.startswith(LANDMARK)]
    said = deque([np.zeros((robots, WORDS))], bodies.late_steps + 1)
    neighbours = np.zeros((robots, robots), NEIGHBOUR)
    for step, targets in enumerate(paths):
        places, failed = bodies.places, fail_steps <= step
        edges = [
            nearest_edges(arena, name.removeprefix(LANDMARK), places, bodies.movers)
            for name in landmarks
        ]
        sought = [targets - places[:, None], *(_way_to(*edge) for edge in edges)]
        rays, sightings, others = sensors.read(np.concatenate(sought, axis=1))
        arrives = rng.random((robots, robots)) >= conditions.message_loss
        heard = arrives & (others[..., 0] >= 0) & ~failed & (step > bodies.late_steps)
        yield Moment(places, bodies.headings, bodies.movers, failed, bodies.touching(), rays, heard)
        if step == arena.steps:
            return

        neighbours["range"], neighbours["bearing"] = others[..., 0], others[..., 1]
        neighbours["heard"], neighbours["message"] = heard, said[0]
        further = {COMPASS: sensors.compass()} if COMPASS in robot.further_senses else {}
        for k, (name, edge) in enumerate(zip(landmarks, edges, strict=True), len(targets)):
            further[name] = _landmark(edge[0], sightings[:, k])
        extras = np.hstack([np.empty((robots, 0)), *(further[n] for n in robot.further_senses)])
        seen = sightings[:, : len(targets)]
        if robot.tags is not None:
            seen = np.dstack([seen, np.broadcast_to(robot.tags, seen.shape[:2])])
        senses = Senses(seen, neighbours, rays, bodies.odometry, extras)
        commands = robot.firmware.step(memories, senses)
        said.append(commands[:, 2:])
        bodies.drive(commands[:, :2], fail_steps <= step + 1)
        if bodies.data.warning[mujoco.mjtWarning.mjWARN_BADQACC].number:
            raise InputError(f"MuJoCo's physics became unstable in step {step + 1}")


def _way_to(distances: np.ndarray, away: np.ndarray) -> np.ndarray:
    return (-SHORT * np.minimum(distances, 1e9)[:, None] * away)[:, None]


def _landmark(distances: np.ndarray, sightings: np.ndarray) -> np.ndarray:
    """Rows (seen, distance, away_x, away_y). The C ignores one that holds a NaN."""
    ranges, bearings = sightings.T
    side = np.where(np.isfinite(distances), np.sign(distances), np.nan)
    away = -side * np.cos(bearings), -side * np.sin(bearings)
    return np.column_stack([np.ones(len(side)), side * ranges / SHORT, *away])
