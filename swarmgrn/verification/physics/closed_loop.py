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

LANDMARK = "nearest_"  # a further sense is this and a landmark's name
SHORT = 0.98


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
    firmware: Firmware,
    further_senses: Sequence[str],
    arena: Arena,
    conditions: Conditions,
    poses: np.ndarray,
    fail_steps: np.ndarray,
    rng: np.random.Generator,
) -> Iterator[Moment]:
    """The start, and then the end of each step."""
    bodies, robots = Bodies(arena, conditions, poses, rng), len(poses)
    sensors, memories = Sensors(bodies, conditions, rng), firmware.new_memories(robots)
    paths = arena.target_positions(np.arange(arena.steps + 1) * arena.task.time_step)
    landmarks = [name.removeprefix(LANDMARK) for name in further_senses]
    said = deque([np.zeros((robots, WORDS))], bodies.late_steps + 1)
    neighbours = np.zeros((robots, robots), NEIGHBOUR)
    for step, targets in enumerate(paths):
        places, failed = bodies.places, fail_steps <= step
        edges = [nearest_edges(arena, name, places, bodies.movers) for name in landmarks]
        sought = [targets - places[:, None], *(_way_to(*edge) for edge in edges)]
        rays, sightings, others = sensors.read(np.concatenate(sought, axis=1))
        arrives = rng.random((robots, robots)) >= conditions.message_loss
        heard = arrives & (others[..., 0] >= 0) & ~failed & (step > bodies.late_steps)
        yield Moment(places, bodies.headings, bodies.movers, failed, bodies.touching(), rays, heard)
        if step == arena.steps:
            return

        neighbours["range"], neighbours["bearing"] = others[..., 0], others[..., 1]
        neighbours["heard"], neighbours["message"] = heard, said[0]
        extras = [np.empty((robots, 0))]
        for k, (distances, _) in enumerate(edges, len(targets)):
            extras.append(_landmark(distances, sightings[:, k]))
        senses = sightings[:, : len(targets)], neighbours, rays, bodies.odometry, np.hstack(extras)
        commands = firmware.step(memories, Senses(*senses))
        said.append(commands[:, 2:])
        bodies.drive(commands[:, :2], fail_steps <= step + 1)
        if bodies.data.warning[mujoco.mjtWarning.mjWARN_BADQACC].number:
            raise InputError(f"MuJoCo's physics became unstable in step {step + 1}")


def _way_to(distances: np.ndarray, away: np.ndarray) -> np.ndarray:
    """To a point just short of the edge, which may be solid, or lie along a wall."""
    return (-SHORT * np.minimum(distances, 1e9)[:, None] * away)[:, None]


def _landmark(distances: np.ndarray, sightings: np.ndarray) -> np.ndarray:
    """Rows (seen, distance, away_x, away_y). The C ignores one that holds a NaN."""
    ranges, bearings = sightings.T
    side = np.where(np.isfinite(distances), np.sign(distances), np.nan)
    away = -side * np.cos(bearings), -side * np.sin(bearings)
    return np.column_stack([np.ones(len(side)), side * ranges / SHORT, *away])
