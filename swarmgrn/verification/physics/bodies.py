"""The robots' bodies and motors, and the movers, through one episode."""

import math
from collections import deque

import mujoco
import numpy as np

from arenas.arena import Arena
from sim.robots.conditions import Conditions
from swarmgrn.verification.physics import scene


def variation_factors(conditions: Conditions, rng: np.random.Generator, *shape: int) -> np.ndarray:
    """Draw the factors by which robots or episodes differ from the model."""
    return np.exp(conditions.variation * rng.normal(size=shape).clip(-3, 3))


class MujocoBodies:
    """The robots and movers in MuJoCo. `poses` has rows (x, y, heading)."""

    def __init__(
        self, arena: Arena, conditions: Conditions, poses: np.ndarray, rng: np.random.Generator
    ) -> None:
        self.arena, self._conditions, self._rng = arena, conditions, rng
        self._base = conditions.wheel_base or 2 * arena.robots.radius
        self._wheel = scene.WHEEL_RADIUS * arena.robots.radius
        xml = scene.scene_xml(arena, self._base, conditions.friction)
        self.model = mujoco.MjModel.from_xml_string(xml)
        self.data = mujoco.MjData(self.model)
        self.ids = [self.model.body(f"robot{k}").id for k in range(len(poses))]
        self._joints = self.data.qpos.reshape(len(poses), len(scene.JOINTS))
        self._joints[:, [scene.X, scene.Y, scene.HEADING]] = poses
        self.positions, self.headings = self._joints[:, :2], self._joints[:, scene.HEADING]
        self.movers = self.data.mocap_pos[:, :2]
        self.odometry = np.zeros((len(poses), 2))
        self.shells = self.model.body_geomadr[self.ids]
        self._robot_of = np.full(self.model.ngeom, -1)
        self._robot_of[self.shells] = range(len(poses))

        self._ticks, tick = scene.ticks_per_step(arena), self.model.opt.timestep
        delay, acceleration = variation_factors(conditions, rng, 2)
        self.late_steps, self._late_ticks = divmod(
            round(conditions.delay * delay / tick), self._ticks
        )
        unlimited = 2 * arena.robots.max_speed / tick
        self._ramp = (conditions.max_acceleration or unlimited) * acceleration / self._wheel
        self._wheel_gains = variation_factors(conditions, rng, len(poses), 2)
        self._servo_gain = self.model.actuator_gainprm[0, 0]
        queued = self.late_steps + 2
        self._queue = deque([np.zeros((len(poses), 2))] * queued, queued)
        self._patrolled = np.zeros(len(arena.movers))  # The seconds that each mover has moved.
        self.movers[:] = np.reshape([each.path[0] for each in arena.movers], (-1, 2))
        mujoco.mj_kinematics(self.model, self.data)

    def drive(self, commands: np.ndarray, failed: np.ndarray) -> None:
        """Take one step, with a command (left, right) from each robot, which may be late."""
        conditions, angles = self._conditions, self._joints[:, scene.LEFT :]
        self._queue.append(self._allowed(commands))
        # An encoder does not see slip, nor that a tyre is larger than it is thought to be.
        noise = conditions.wheel_noise * self._rng.normal(size=commands.shape)
        slip = np.maximum(self._wheel_gains * (1 + noise), 0.05)
        self.model.actuator_gainprm[:, 0] = self._servo_gain * slip.ravel()
        self.data.act.reshape(-1, 2)[failed] = 0
        before = angles.copy()
        self._patrol()
        # The delay may end within a step, which is then split between the two oldest commands.
        split = self._late_ticks, self._ticks - self._late_ticks
        for command, ticks in zip(self._queue, split, strict=False):
            if ticks:
                self._ramp_towards(command * ~failed[:, None])
                mujoco.mj_step(self.model, self.data, ticks)
        self.odometry = (angles - before) * (self._wheel / self.arena.task.time_step) / slip
        mujoco.mj_kinematics(self.model, self.data)

    def touching(self) -> np.ndarray:
        """Return flags ([wall, robot], robot) for the robots that now touch a wall or a robot."""
        flags = np.zeros((2, len(self.ids)), bool)
        pairs = self._robot_of[self.data.contact.geom]
        for first, second in pairs[pairs.max(axis=1, initial=-1) >= 0].tolist():
            both = min(first, second) >= 0
            flags[int(both), [first, second] if both else max(first, second)] = True
        return flags

    def _allowed(self, commands: np.ndarray) -> np.ndarray:
        """Limit the commands' speed and turn rate, and convert them to radians a second."""
        top = self.arena.robots.max_speed
        commands = commands.clip(-top, top)
        half = (commands[:, 1] - commands[:, 0]) / 2
        most = self._conditions.max_turn_rate * self._base / 2
        excess = half - half.clip(-most, most)
        return (commands + excess[:, None] * (1, -1)) / self._wheel

    def _ramp_towards(self, speeds: np.ndarray) -> None:
        """Ramp the servos' set points, which are their activations, until they meet a limit."""
        now, wanted = self.data.act, speeds.ravel()
        limits = self.model.actuator_actrange
        limits[:, 0], limits[:, 1] = np.minimum(now, wanted), np.maximum(now, wanted)
        self.data.ctrl[:] = np.sign(wanted - now) * self._ramp

    def _patrol(self) -> None:
        """Advance the movers. Each waits while a robot is in its way."""
        for k, mover in enumerate(self.arena.movers):
            time = self._patrolled[k] + self.arena.task.time_step
            position = mover.positions(np.array([time]))[0]
            room = min(math.dist(position, each) for each in self.positions.tolist())
            if room > mover.radius + self.arena.robots.radius:
                self._patrolled[k], self.movers[k] = time, position
