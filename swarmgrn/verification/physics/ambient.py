"""What the robots read of the paint and of the lamps."""

import math
from collections import deque

import numpy as np
import shapely

from arenas.geometry.regions import free_floor
from arenas.zones import SHADES
from sim.robots.conditions import Conditions
from swarmgrn.verification.physics.bodies import MujocoBodies
from swarmgrn.verification.physics.sensors import Sensors

FLOOR_SENSORS = 3
SHADOW = 0.1  # Only obstacles within this fraction of the distance to a lamp shade a robot.


class AmbientSensors:
    def __init__(
        self,
        bodies: MujocoBodies,
        sensors: Sensors,
        conditions: Conditions,
        rng: np.random.Generator,
    ) -> None:
        self._bodies, self._sensors, self._conditions, self._rng = bodies, sensors, conditions, rng
        arena = bodies.arena
        self._paint = [(z.region.area, SHADES[z.colour]) for z in arena.zones if z.colour]
        grey = np.zeros((len(bodies.ids), FLOOR_SENSORS))
        self._samples = deque([grey] * conditions.floor_votes, conditions.floor_votes)
        self._lamps = np.reshape([lamp.at for lamp in arena.lamps], (-1, 2))
        self._ranges = np.array([lamp.range or math.inf for lamp in arena.lamps])
        # The outer wall shades nothing.
        self._indoors = free_floor(arena).convex_hull.buffer(-arena.robots.radius / 10)

    def read(self) -> np.ndarray:
        """Read rows (floor, light_x, light_y). Call it once a step, as the floor is filtered."""
        return np.column_stack([self._floor(), self._light()])

    def _floor(self) -> np.ndarray:
        bodies, conditions = self._bodies, self._conditions
        ahead = np.array([np.cos(bodies.headings), np.sin(bodies.headings)])
        x, y = bodies.positions.T + conditions.floor_offset * ahead
        samples = np.zeros((len(x), FLOOR_SENSORS))
        for area, shade in self._paint:
            samples[shapely.contains_xy(area, x, y)] = shade
        samples[(samples < 0) & (self._rng.random(samples.shape) < conditions.floor_misses)] = 0
        self._samples.append(samples)
        votes = np.hstack(self._samples)
        black, white = (3 * (votes == s).sum(axis=1) > 2 * votes.shape[1] for s in (-1, 1))
        return 1.0 * white - black

    def _light(self) -> np.ndarray:
        bodies = self._bodies
        if not len(self._lamps):
            return np.zeros((len(bodies.ids), 2))
        offsets = (self._lamps - bodies.positions[:, None]) @ (1, 1j)  # (robot, lamp), as x + iy
        distances, angles = np.maximum(np.abs(offsets), 1e-9), np.angle(offsets)
        seen = distances <= self._ranges
        free, _ = self._sensors.cast(angles, seen, True, SHADOW * distances.max())
        ends = (bodies.positions @ (1, 1j))[:, None] + free * np.exp(1j * angles)
        is_indoors = shapely.contains_xy(self._indoors, ends.real, ends.imag)
        shaded = (free < SHADOW * distances) & is_indoors
        light = (offsets / distances**2 * (seen & ~shaded)).sum(axis=1)
        error = self._rng.normal(0, math.radians(self._conditions.light_noise), len(light))
        light = (light != 0) * np.exp(1j * (np.angle(light) + error - bodies.headings))
        return np.column_stack([light.real, light.imag])
