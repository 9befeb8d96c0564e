"""What the robots read, by MuJoCo's rays."""

import math

import mujoco
import numpy as np

from sim.robots.conditions import Conditions
from swarmgrn.verification.physics import scene
from swarmgrn.verification.physics.bodies import MujocoBodies, spread

# What an infrared sensor of ARGoS's e-puck reads, from the body to the end of its reach.
PROXIMITIES = np.polyval([298.7, -36.9, 1.082], np.linspace(0, 0.05, 200))


class Sensors:
    """The robots' sensors. Sightings are (robot, thing, [range, bearing]), and NaN if unseen."""

    def __init__(
        self, bodies: MujocoBodies, conditions: Conditions, rng: np.random.Generator
    ) -> None:
        self._bodies, self._conditions, self._rng = bodies, conditions, rng
        robots = len(bodies.ids)
        even = np.arange(conditions.rays) * (360 / conditions.rays)
        self._angles = np.radians(conditions.true_ray_angles or conditions.ray_angles or even)
        self._ray_scale, self._target_scale, self._neighbour_scale = spread(
            conditions, rng, 3, robots, 1
        )
        self._later = np.triu(np.ones((robots, robots), bool), 1)
        self._origins = np.full((robots, 3), bodies.arena.robots.radius)

    def read(self, sought: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the rays' lengths, the target camera's sightings, and the sightings of robots.

        `sought` (robot, point, xy) holds the offsets of the points that the camera looks for.
        """
        bodies, own = self._bodies, self._conditions
        robots, points = sought.shape[:2]
        headings = bodies.headings[:, None]
        offsets = np.concatenate([sought, bodies.places - bodies.places[:, None]], axis=1)
        ranges = np.hypot(offsets[..., 0], offsets[..., 1])
        angles = np.arctan2(offsets[..., 1], offsets[..., 0])
        bearings = (angles - headings + math.pi) % math.tau - math.pi
        in_view = np.abs(bearings[:, :points]) <= math.radians(own.target_field_of_view / 2)
        # Sight between robots is mutual, so one ray serves both.
        wanted = np.hstack(
            [
                in_view & (ranges[:, :points] <= own.target_range),
                self._later & (ranges[:, points:] <= own.neighbour_range),
            ]
        )
        rays, every = headings + self._angles, np.ones((robots, own.rays), bool)
        sight = max(own.target_range, own.neighbour_range)
        if own.ray_origins:
            lengths = self._cast_off_centre(rays)
            free, met = self.cast(angles, wanted, own.robots_block_sight, sight)
        elif own.rays_see_robots == own.robots_block_sight:
            both = np.hstack([rays, angles]), np.hstack([every, wanted])
            free, met = self.cast(*both, own.rays_see_robots, max(sight, own.ray_range))
            lengths, free, met = free[:, : own.rays], free[:, own.rays :], met[:, own.rays :]
        else:
            lengths = self.cast(rays, every, own.rays_see_robots, own.ray_range)[0]
            free, met = self.cast(angles, wanted, own.robots_block_sight, sight)
        seen = wanted & (free >= ranges)
        seen[:, points:] |= wanted[:, points:] & (met[:, points:] == bodies.shells)
        seen[:, points:] |= seen[:, points:].T.copy()

        ranges[~seen] = np.nan
        return (
            self._ranges(lengths),
            self._blurred(
                ranges[:, :points] * self._target_scale,
                bearings[:, :points],
                own.target_range_noise,
                own.target_bearing_noise,
            ),
            self._blurred(
                ranges[:, points:] * self._neighbour_scale,
                bearings[:, points:],
                own.neighbour_range_noise,
                own.neighbour_bearing_noise,
            ),
        )

    def compass(self) -> np.ndarray:
        """Rows (cosine, sine) of the robots' headings, as they read them."""
        headings = self._rng.normal(
            self._bodies.headings, math.radians(self._conditions.compass_noise)
        )
        return np.column_stack([np.cos(headings), np.sin(headings)])

    def cast(
        self, angles: np.ndarray, wanted: np.ndarray, meets_robots: bool, reach: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """How far each wanted ray (robot, ray) runs, and the geom that it meets."""
        bodies, chosen = self._bodies, angles[wanted]
        ways = np.zeros(3 * len(chosen))
        ways[0::3], ways[1::3] = np.cos(chosen), np.sin(chosen)
        lengths, geoms = np.empty(len(chosen)), np.empty(len(chosen), np.int32)
        groups = np.zeros(mujoco.mjNGROUP, np.uint8)
        groups[[scene.WALLS, scene.SHELLS]] = True, meets_robots
        self._origins[:, :2], first = bodies.places, 0
        for origin, body, count in zip(
            self._origins, bodies.ids, wanted.sum(axis=1).tolist(), strict=True
        ):
            last = first + count
            if count:
                mujoco.mj_multiRay(
                    *(bodies.model, bodies.data, origin, ways[3 * first : 3 * last], groups, True),
                    *(body, geoms[first:last], lengths[first:last], None, count, reach),
                )
            first = last
        free, met = np.zeros(angles.shape), np.full(angles.shape, -1)
        free[wanted], met[wanted] = np.where(geoms < 0, 2 * reach, lengths), geoms
        return free, met

    def _cast_off_centre(self, angles: np.ndarray) -> np.ndarray:
        """From each robot's centre to where each ray ends. A ray is cast from abreast of the
        centre, since a sensor that juts out might be inside a wall."""
        bodies, own = self._bodies, self._conditions
        asides = (np.array(own.ray_origins) @ (1, 1j) * np.exp(-1j * self._angles)).imag
        groups, met = np.zeros(mujoco.mjNGROUP, np.uint8), np.zeros(1, np.int32)
        groups[[scene.WALLS, scene.SHELLS]] = True, own.rays_see_robots
        lengths, height = np.empty(angles.shape), bodies.arena.robots.radius
        for (robot, ray), angle in np.ndenumerate(angles):
            (x, y), cos, sin = bodies.places[robot], math.cos(angle), math.sin(angle)
            origin, way = np.array(
                [(x - asides[ray] * sin, y + asides[ray] * cos, height), (cos, sin, 0)]
            )
            lengths[robot, ray] = mujoco.mj_ray(
                bodies.model, bodies.data, origin, way, groups, True, bodies.ids[robot], met
            )
        return np.where(lengths < 0, 2 * own.ray_range, np.hypot(lengths, asides))

    def _ranges(self, lengths: np.ndarray) -> np.ndarray:
        """Convert the rays' true lengths to noisy sensor readings."""
        own, radius = self._conditions, self._bodies.arena.robots.radius
        if own.infrared:
            gaps = np.linspace(radius, own.ray_range, len(PROXIMITIES))
            error = self._rng.uniform(-own.ray_noise, own.ray_noise, lengths.shape)
            levels = np.interp(lengths, gaps, PROXIMITIES).clip(0, 1) + error
            lengths = np.interp(-levels.clip(0, 1), -PROXIMITIES, gaps)
            met = levels > 0
        else:
            met = lengths < own.ray_range
            lengths = lengths * self._stretch(own.ray_noise, lengths.shape)
        ranges = np.where(met, np.minimum(lengths * self._ray_scale, own.ray_range), own.ray_range)
        if own.ray_dropouts or own.ray_outliers:
            fate = self._rng.random(ranges.shape)
            false = fate < own.ray_outliers
            ranges[fate < own.ray_outliers + own.ray_dropouts] = own.ray_range
            ranges[false] = own.ray_range - self._rng.random(false.sum()) * (own.ray_range - radius)
        return ranges

    def _stretch(self, noise: float, shape: tuple[int, ...]) -> np.ndarray:
        return np.maximum(self._rng.normal(1, noise, shape), 0)

    def _blurred(
        self, ranges: np.ndarray, bearings: np.ndarray, range_noise: float, degrees: float
    ) -> np.ndarray:
        sightings = np.empty((*ranges.shape, 2))
        sightings[..., 0] = ranges * self._stretch(range_noise, ranges.shape)
        sightings[..., 1] = bearings + self._rng.normal(0, math.radians(degrees), ranges.shape)
        return sightings
