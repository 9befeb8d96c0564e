"""What the robots read, by MuJoCo's rays."""

import math

import mujoco
import numpy as np

from sim.robots.conditions import Conditions
from swarmgrn.verification.physics import scene
from swarmgrn.verification.physics.bodies import MujocoBodies, variation_factors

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
        self._ray_scale, self._target_scale, self._neighbour_scale = variation_factors(
            conditions, rng, 3, robots, 1
        )
        self._later = np.triu(np.ones((robots, robots), bool), 1)
        self._origins = np.full((robots, 3), bodies.arena.robots.radius)

    def read(self, sought: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the rays' lengths, the target camera's sightings, and the sightings of robots.

        `sought` (robot, point, xy) holds the offsets of the points that the camera looks for.
        """
        bodies, conditions = self._bodies, self._conditions
        robots, points = sought.shape[:2]
        headings = bodies.headings[:, None]
        offsets = np.concatenate([sought, bodies.positions - bodies.positions[:, None]], axis=1)
        ranges = np.hypot(offsets[..., 0], offsets[..., 1])
        angles = np.arctan2(offsets[..., 1], offsets[..., 0])
        bearings = (angles - headings + math.pi) % math.tau - math.pi
        in_view = np.abs(bearings[:, :points]) <= math.radians(conditions.target_field_of_view / 2)
        # Sight between robots is mutual, so one ray serves both.
        wanted = np.hstack(
            [
                in_view & (ranges[:, :points] <= conditions.target_range),
                self._later & (ranges[:, points:] <= conditions.neighbour_range),
            ]
        )
        rays, every = headings + self._angles, np.ones((robots, conditions.rays), bool)
        sight = max(conditions.target_range, conditions.neighbour_range)
        if conditions.ray_origins:
            lengths = self._cast_off_centre(rays)
            free, met = self.cast(angles, wanted, conditions.robots_block_sight, sight)
        elif conditions.rays_see_robots == conditions.robots_block_sight:
            both = np.hstack([rays, angles]), np.hstack([every, wanted])
            free, met = self.cast(
                *both, conditions.rays_see_robots, max(sight, conditions.ray_range)
            )
            lengths, free, met = (
                free[:, : conditions.rays],
                free[:, conditions.rays :],
                met[:, conditions.rays :],
            )
        else:
            lengths = self.cast(rays, every, conditions.rays_see_robots, conditions.ray_range)[0]
            free, met = self.cast(angles, wanted, conditions.robots_block_sight, sight)
        seen = wanted & (free >= ranges)
        seen[:, points:] |= wanted[:, points:] & (met[:, points:] == bodies.shells)
        seen[:, points:] |= seen[:, points:].T.copy()

        ranges[~seen] = np.nan
        return (
            self._ranges(lengths),
            self._noisy_sightings(
                ranges[:, :points] * self._target_scale,
                bearings[:, :points],
                conditions.target_range_noise,
                conditions.target_bearing_noise,
            ),
            self._noisy_sightings(
                ranges[:, points:] * self._neighbour_scale,
                bearings[:, points:],
                conditions.neighbour_range_noise,
                conditions.neighbour_bearing_noise,
            ),
        )

    def compass(self) -> np.ndarray:
        """Read rows (cosine, sine) of the robots' headings, with noise."""
        noise = math.radians(self._conditions.compass_noise)
        headings = self._rng.normal(self._bodies.headings, noise)
        return np.column_stack([np.cos(headings), np.sin(headings)])

    def cast(
        self, angles: np.ndarray, wanted: np.ndarray, meets_robots: bool, reach: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return how far each wanted ray (robot, ray) runs, and the geom that it hits."""
        bodies, chosen = self._bodies, angles[wanted]
        directions = np.zeros(3 * len(chosen))
        directions[0::3], directions[1::3] = np.cos(chosen), np.sin(chosen)
        lengths, geoms = np.empty(len(chosen)), np.empty(len(chosen), np.int32)
        groups = np.zeros(mujoco.mjNGROUP, np.uint8)
        groups[[scene.WALLS, scene.SHELLS]] = True, meets_robots
        self._origins[:, :2], first = bodies.positions, 0
        for origin, body, count in zip(
            self._origins, bodies.ids, wanted.sum(axis=1).tolist(), strict=True
        ):
            last = first + count
            if count:
                mujoco.mj_multiRay(
                    *(
                        bodies.model,
                        bodies.data,
                        origin,
                        directions[3 * first : 3 * last],
                        groups,
                        True,
                    ),
                    *(body, geoms[first:last], lengths[first:last], None, count, reach),
                )
            first = last
        free, met = np.zeros(angles.shape), np.full(angles.shape, -1)
        free[wanted], met[wanted] = np.where(geoms < 0, 2 * reach, lengths), geoms
        return free, met

    def _cast_off_centre(self, angles: np.ndarray) -> np.ndarray:
        """Return the distance from each robot's centre to where each of its rays ends.

        A ray is cast from abreast of the centre, since a sensor that juts out might be in a wall.
        """
        bodies, conditions = self._bodies, self._conditions
        asides = (np.array(conditions.ray_origins) @ (1, 1j) * np.exp(-1j * self._angles)).imag
        groups, met = np.zeros(mujoco.mjNGROUP, np.uint8), np.zeros(1, np.int32)
        groups[[scene.WALLS, scene.SHELLS]] = True, conditions.rays_see_robots
        lengths, height = np.empty(angles.shape), bodies.arena.robots.radius
        for (robot, ray), angle in np.ndenumerate(angles):
            (x, y), cos, sin = bodies.positions[robot], math.cos(angle), math.sin(angle)
            origin, direction = np.array(
                [(x - asides[ray] * sin, y + asides[ray] * cos, height), (cos, sin, 0)]
            )
            lengths[robot, ray] = mujoco.mj_ray(
                bodies.model, bodies.data, origin, direction, groups, True, bodies.ids[robot], met
            )
        return np.where(lengths < 0, 2 * conditions.ray_range, np.hypot(lengths, asides))

    def _ranges(self, lengths: np.ndarray) -> np.ndarray:
        """Convert the rays' true lengths to noisy sensor readings."""
        conditions, radius = self._conditions, self._bodies.arena.robots.radius
        if conditions.infrared:
            gaps = np.linspace(radius, conditions.ray_range, len(PROXIMITIES))
            error = self._rng.uniform(-conditions.ray_noise, conditions.ray_noise, lengths.shape)
            levels = np.interp(lengths, gaps, PROXIMITIES).clip(0, 1) + error
            lengths = np.interp(-levels.clip(0, 1), -PROXIMITIES, gaps)
            met = levels > 0
        else:
            met = lengths < conditions.ray_range
            lengths = lengths * self._noise_factors(conditions.ray_noise, lengths.shape)
        ranges = np.where(
            met, np.minimum(lengths * self._ray_scale, conditions.ray_range), conditions.ray_range
        )
        if conditions.ray_dropouts or conditions.ray_outliers:
            draws = self._rng.random(ranges.shape)
            is_outlier = draws < conditions.ray_outliers
            ranges[draws < conditions.ray_outliers + conditions.ray_dropouts] = conditions.ray_range
            ranges[is_outlier] = conditions.ray_range - self._rng.random(is_outlier.sum()) * (
                conditions.ray_range - radius
            )
        return ranges

    def _noise_factors(self, noise: float, shape: tuple[int, ...]) -> np.ndarray:
        return np.maximum(self._rng.normal(1, noise, shape), 0)

    def _noisy_sightings(
        self, ranges: np.ndarray, bearings: np.ndarray, range_noise: float, degrees: float
    ) -> np.ndarray:
        sightings = np.empty((*ranges.shape, 2))
        sightings[..., 0] = ranges * self._noise_factors(range_noise, ranges.shape)
        sightings[..., 1] = bearings + self._rng.normal(0, math.radians(degrees), ranges.shape)
        return sightings
