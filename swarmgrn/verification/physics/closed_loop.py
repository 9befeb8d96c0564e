"""One episode: the C reads MuJoCo's senses, and drives its wheels."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import mujoco
import numpy as np

from arenas.arena import Arena
from arenas.inputs.errors import InputError
from sim.robots.conditions import Conditions
from swarmgrn.verification.firmware import NEIGHBOUR, WORDS, Firmware, SensorReadings
from swarmgrn.verification.physics.ambient import AmbientSensors
from swarmgrn.verification.physics.bodies import MujocoBodies
from swarmgrn.verification.physics.landmarks import nearest_edges
from swarmgrn.verification.physics.sensors import Sensors

LANDMARK = "nearest_"  # A landmark's sense is named with this prefix.
COMPASS = "compass"
ROUNDING = 1.001  # A command may exceed a limit by this factor.
SHORT = 0.98  # Rays stop at this fraction of the way to a landmark's edge, which may be solid.


class PhysicalRobot(NamedTuple):
    firmware: Firmware
    conditions: Conditions
    extra_senses: Sequence[str]  # The extra fields of `swarmgrn_readings`, after `right`.
    tags: np.ndarray | None  # Each target's tag, if the C takes tags.


class Snapshot(NamedTuple):
    """The state after one step. Its arrays are valid only until the next step."""

    positions: np.ndarray
    headings: np.ndarray
    movers: np.ndarray
    failed: np.ndarray
    touching: np.ndarray  # ([wall, robot], robot)
    rays: np.ndarray
    heard: np.ndarray  # (receiver, sender)
    glow: np.ndarray


def run_episode(
    robot: PhysicalRobot,
    arena: Arena,
    poses: np.ndarray,
    fail_steps: np.ndarray,
    rng: np.random.Generator,
) -> Iterator[Snapshot]:
    """Yield the state at the start and after each step."""
    conditions, robots = robot.conditions, len(poses)
    bodies = MujocoBodies(arena, conditions, poses, rng)
    memories = robot.firmware.new_memories(robots)
    sensors = Sensors(bodies, conditions, rng)
    ambience, glow = AmbientSensors(bodies, sensors, conditions, rng), np.zeros(robots)
    paths = arena.target_positions(np.arange(arena.steps + 1) * arena.task.time_step)
    landmarks = [name for name in robot.extra_senses if name.startswith(LANDMARK)]
    sent = deque([np.zeros((robots, WORDS))], bodies.late_steps + 1)
    neighbours = np.zeros((robots, robots), NEIGHBOUR)
    for step, targets in enumerate(paths):
        positions, failed = bodies.positions, fail_steps <= step
        edges = [
            nearest_edges(arena, name.removeprefix(LANDMARK), positions, bodies.movers)
            for name in landmarks
        ]
        sought = [targets - positions[:, None], *(_offset_to(*edge) for edge in edges)]
        rays, sightings, others = sensors.read(np.concatenate(sought, axis=1))
        arrives = rng.random((robots, robots)) >= conditions.message_loss
        arrives &= (others[..., 0] >= 0) & ~failed
        if not conditions.sees_neighbours:
            others[~arrives] = np.nan
        heard = arrives & (conditions.messages and step > bodies.late_steps)
        touching = bodies.touching()
        yield Snapshot(
            positions, bodies.headings, bodies.movers, failed, touching, rays, heard, glow
        )
        if step == arena.steps:
            return

        neighbours["range"], neighbours["bearing"] = others[..., 0], others[..., 1]
        neighbours["heard"], neighbours["message"] = heard, sent[0]
        sensed = {COMPASS: sensors.compass()} if COMPASS in robot.extra_senses else {}
        for k, (name, edge) in enumerate(zip(landmarks, edges, strict=True), len(targets)):
            is_sensed = conditions.sees_zones or name == f"{LANDMARK}mover"
            sensed[name] = _landmark(edge[0], sightings[:, k]) * is_sensed
        extras = np.hstack([np.empty((robots, 0)), *(sensed[n] for n in robot.extra_senses)])
        seen = sightings[:, : len(targets)]
        if robot.tags is not None:
            seen = np.dstack([seen, np.broadcast_to(robot.tags, seen.shape[:2])])
        senses = SensorReadings(seen, neighbours, rays, bodies.odometry, extras, ambience.read())
        commands = robot.firmware.step(memories, senses)
        _check_commands(commands, arena, conditions, step + 1)
        sent.append(commands[:, 2:-1])
        glow = commands[:, -1]
        bodies.drive(commands[:, :2], fail_steps <= step + 1)
        if bodies.data.warning[mujoco.mjtWarning.mjWARN_BADQACC].number:
            raise InputError(f"MuJoCo's physics became unstable in step {step + 1}")


def _check_commands(commands: np.ndarray, arena: Arena, conditions: Conditions, step: int) -> None:
    """Refuse a command beyond the limits. MuJoCo would clip it, but a real robot might obey it."""
    left, right = commands[:, :2].T
    turn_rate = np.abs(right - left) / (conditions.wheel_base or 2 * arena.robots.radius)
    safe = np.isfinite(commands).all(axis=1) & (turn_rate <= ROUNDING * conditions.max_turn_rate)
    safe &= np.maximum(np.abs(left), np.abs(right)) <= ROUNDING * arena.robots.max_speed
    if not safe.all():
        robot = int(safe.argmin())
        raise InputError(
            f"in step {step}, the C gave robot {robot} a command that is no number or is past its "
            f"limits: {left[robot]:g} and {right[robot]:g} m/s"
        )


def _offset_to(distances: np.ndarray, away: np.ndarray) -> np.ndarray:
    return (-SHORT * np.minimum(distances, 1e9)[:, None] * away)[:, None]


def _landmark(distances: np.ndarray, sightings: np.ndarray) -> np.ndarray:
    """Return rows (seen, distance, away_x, away_y). The C ignores one that holds a NaN."""
    ranges, bearings = sightings.T
    side = np.where(np.isfinite(distances), np.sign(distances), np.nan)
    away = -side * np.cos(bearings), -side * np.sin(bearings)
    return np.column_stack([np.ones(len(side)), side * ranges / SHORT, *away])
