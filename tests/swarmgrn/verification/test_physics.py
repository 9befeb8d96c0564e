"""The robots in MuJoCo, against closed forms and Shapely."""

import math

import numpy as np
import pytest
import shapely

from swarmgrn import Arena, Conditions, Disc, Lamp, Mover, Polygon, Robots, Target, Task, Zone

pytest.importorskip("mujoco")

from swarmgrn.verification.physics.ambient import AmbientSensors
from swarmgrn.verification.physics.bodies import MujocoBodies
from swarmgrn.verification.physics.landmarks import nearest_edges
from swarmgrn.verification.physics.scene import SERVO_TIME
from swarmgrn.verification.physics.sensors import Sensors

NOISES = [name for name in vars(Conditions()) if name.endswith("_noise")]
OBSTACLES = Polygon(((6, 1), (8, 1), (8, 4), (7, 2), (6, 4))), Disc((4, 6), 0.5)


def bodies_at(poses, parts=None, **settings):
    robots, task = Robots(len(poses), ((1, 1), (2, 2))), Task(duration=20)
    arena = Arena("yard", (10, 8), robots, (Target(((5, 5),), 0),), OBSTACLES, task, **parts or {})
    conditions, rng = Conditions(**dict.fromkeys(NOISES, 0) | settings), np.random.default_rng(0)
    bodies = MujocoBodies(arena, conditions, np.array(poses, float), rng)
    return bodies, Sensors(bodies, conditions, rng)


def drive(bodies, commands, steps, failed=False):
    for _ in range(steps):
        bodies.drive(np.array(commands, float), np.full(len(commands), failed))


def test_a_late_slow_robot_covers_the_distance_that_kinematics_gives():
    bodies, _ = bodies_at([(1, 1, 0)], delay=0.25, max_acceleration=1)
    drive(bodies, [(0.8, 0.8)], 2)
    assert bodies.positions[0] == pytest.approx((1, 1), abs=1e-6)
    drive(bodies, [(0.8, 0.8)], 18)
    assert bodies.positions[0, 0] - 1 == pytest.approx(0.8 * (1.75 - 0.4 - SERVO_TIME), rel=0.01)
    assert bodies.odometry[0] == pytest.approx((0.8, 0.8), rel=0.01)
    drive(bodies, [(0.8, 0.8)], 3, failed=True)
    assert bodies.odometry[0] == pytest.approx((0, 0), abs=1e-3)


def test_turning_follows_the_wheel_base_up_to_its_limit():
    bodies, _ = bodies_at([(1, 1, 0), (2, 2, 0)], wheel_base=0.1, max_turn_rate=3)
    drive(bodies, [(-0.1, 0.1), (5, -5)], 20)
    assert bodies.headings == pytest.approx((4, -6), rel=0.02)


def test_robots_differ_under_variation_and_their_odometry_does_not_know():
    bodies, _ = bodies_at([(1, 1 + k / 2, 0) for k in range(8)], variation=0.1)
    drive(bodies, [(0.1, 0.1)] * 8, 5)
    assert bodies.headings.std() > 0.02
    assert bodies.odometry == pytest.approx(0.1, rel=0.02)


def test_walls_and_robots_stop_a_robot_and_a_mover_waits_for_one():
    movers = (Mover(((3, 4), (5, 4)), 1, 0.2),)
    bodies, _ = bodies_at([(9, 5, 0), (1, 7, 0), (2, 7, math.pi), (4, 4, 0)], {"movers": movers})
    drive(bodies, [(1, 1)] * 3 + [(0, 0)], 15)
    assert bodies.positions[:3, 0] == pytest.approx((9.93, 1.43, 1.57), abs=0.01)
    assert bodies.touching().tolist() == [[True, False, False, False], [False, True, True, False]]
    assert bodies.movers[0] == pytest.approx((3.7, 4))


@pytest.mark.parametrize("meets_robots", [False, True])
def test_rays_end_where_shapely_says(meets_robots):
    poses = [(5, 3, 0.3), (7, 3, 2), (3.2, 5.5, -1), (5.2, 3.1, 4), (0.5, 7.5, 1)]
    angles = np.arange(-180, 180, 7)
    bodies, sensors = bodies_at(poses, ray_angles=angles, rays_see_robots=meets_robots)
    rays = sensors.read(np.zeros((len(poses), 0, 2)))[0]
    walls = [bodies.arena.edge.core.boundary, *(o.core.buffer(o.radius, 64) for o in OBSTACLES)]
    for own, (x, y, heading) in zip(rays, poses, strict=True):
        others = [shapely.Point(p[:2]).buffer(0.07, 64) for p in poses if p[:2] != (x, y)]
        solid = shapely.union_all(walls + others * meets_robots)
        ways = heading + np.radians(angles)
        lines = shapely.linestrings(
            [[(x, y), (x + 2 * np.cos(a), y + 2 * np.sin(a))] for a in ways]
        )
        lengths = shapely.distance(shapely.Point(x, y), shapely.intersection(lines, solid))
        assert own == pytest.approx(np.nan_to_num(lengths, nan=2), abs=0.005)


def test_rays_off_centre_run_beside_the_centre_and_some_are_false():
    settings = {"ray_angles": (0, 0), "ray_origins": ((0.05, 0.04), (0.05, -0.04))}
    faults = {"ray_dropouts": 0.2, "ray_outliers": 0.1}
    sensors = bodies_at([(5, 1, 0)], **settings, **faults)[1]  # in line with an obstacle's side
    rays = np.vstack([sensors.read(np.zeros((1, 0, 2)))[0] for _ in range(400)])
    assert np.median(rays, axis=0) == pytest.approx((1, 2), abs=2e-3)
    assert ((rays[:, 0] == 2).mean(), (rays[:, 1] < 2).mean()) == pytest.approx(
        (0.2, 0.1), abs=0.05
    )


def test_sight_is_cut_by_walls_range_the_cameras_edge_and_other_robots():
    poses = [(2, 4, 0), (3, 4, 0), (4, 4, 0), (5, 5, math.pi / 2), (7, 3, 0)]
    sought = np.array([(4.5, 4)]) - np.array(poses)[:, None, :2]

    def seen(**settings):
        _, targets, others = bodies_at(poses, **settings)[1].read(sought)
        assert targets[2, 0] == pytest.approx((0.5, 0))
        assert others[2, 1] == pytest.approx((1, -math.pi))
        return [np.flatnonzero(each[:, 0] >= 0).tolist() for each in (targets[:, 0], others[0])]

    assert seen() == [[0, 1, 2, 3], [1, 2]]
    assert seen(target_field_of_view=180, target_range=2) == [[1, 2], [1, 2]]
    assert seen(robots_block_sight=True) == [[2, 3], [1]]


def test_a_zones_edge_is_found_from_outside_and_inside():
    zones = Zone("wet", Polygon(((2, 2), (4, 2), (4, 4), (2, 4)))), Zone("wet", Disc((8, 6), 1))
    arena, places = bodies_at([(1, 1, 0)], {"zones": zones})[0].arena, [(1, 3), (3, 3.8), (8, 5.5)]
    distances, away = nearest_edges(arena, "wet", np.array(places), np.empty((0, 2)))
    assert distances == pytest.approx((1, -0.2, -0.5))
    assert away == pytest.approx(np.array([(-1, 0), (0, 1), (0, -1)]))


def test_paint_is_read_ahead_by_a_vote_and_a_lamp_is_shaded_only_from_near():
    zones = (
        Zone("dark", Disc((1, 1), 0.3), colour="black"),
        Zone("pale", Disc((3, 1), 1), colour="white"),
    )
    poses = [(0.6, 1, 0), (3, 1, math.pi / 2), (2.8, 1, 0), (5.8, 1.5, 0), (9.9, 1, 0)]
    settings = {"floor_offset": 0.2, "floor_votes": 5, "floor_misses": 0}
    bodies, sensors = bodies_at(poses, {"zones": zones, "lamps": (Lamp((20, 1)),)}, **settings)
    conditions = Conditions(**settings, light_noise=0)
    ambience = AmbientSensors(bodies, sensors, conditions, np.random.default_rng(0))
    read = np.array([ambience.read() for _ in range(4)])
    assert not read[2, :, 0].any()
    # The third is behind a robot, the fourth behind an obstacle, and the last by the outer wall.
    expected = [(-1, 1, 0), (1, 0, -1), (1, 0, 0), (0, 0, 0), (0, 1, 0)]
    assert read[3] == pytest.approx(np.array(expected), abs=1e-6)
