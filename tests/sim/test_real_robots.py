"""The keys that describe a real robot, held to `slow_robots`."""

import math
from dataclasses import asdict, fields, replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist
from slow_robots import rays_are_free, rolled, sight_margin, wheel_means
from slow_step import room

import swarmgrn
from sim.backend.stages import StagePlan
from sim.robots.conditions import PRESETS, name_of
from sim.scenario import Scenario
from sim.simulation import Simulation
from sim.world.landmarks import Landmark
from swarmgrn import Arena, Conditions, InputError, Mover, Polygon, Robots, Target, Task

EXACT = Conditions(
    **{f.name: 0 for f in fields(Conditions) if "noise" in f.name},
    message_loss=0,
    failures=0,
    radius=0.15,
    max_speed=0.8,
    wheel_base=0.4,
)
PEN = Arena(
    "pen",
    (4, 3),
    Robots(9, ((0.2, 0.2), (3.8, 2.8))),
    (Target(((1, 1.5),), 0), Target(((3.2, 2),), 0)),
    (Polygon(((1.9, 0), (2.1, 0), (2.1, 1.4), (1.9, 1.4))),),
    Task(settle=1, duration=20),
)


def drive(arena, conditions, commands, seed=0):
    """The frames, their readings, and each step's odometry. A robot sends the step and itself."""
    scenario = Scenario(arena, conditions)
    simulation = Simulation(scenario, None, [scenario.start(seed)])
    equipment, frames, readings, odometry = simulation.blocks[0].equipment, [], [], []
    for step, command in enumerate(commands):
        frames.append(simulation.frame(0))
        readings.append(simulation.observe())
        odometry.append(equipment.readings.odometry.array[:, 0].copy())  # the last robot's
        words = [(step + 1, robot, 0, 0) for robot in range(len(command))]
        simulation.act((*np.transpose(command), words))
    return [*frames, simulation.frame(0)], readings, np.array(odometry[1:])


def wandering(steps, robots=9):
    rng = np.random.default_rng(1)
    held = rng.uniform(-0.8, 0.8, (steps // 10, robots, 1)).repeat(10, axis=0)
    return held + rng.uniform(-0.3, 0.3, (steps, robots, 2))


@pytest.mark.parametrize(("delay", "acceleration"), [(0.2, None), (0, 1.0), (0.13, 2.5)])
def test_robots_go_where_slow_wheels_take_them_and_contacts_only_stop_them(delay, acceleration):
    conditions, commands = replace(EXACT, delay=delay, max_acceleration=acceleration), wandering(40)
    frames, _, odometry = drive(PEN, conditions, commands)
    means = wheel_means(commands.clip(-0.8, 0.8), 0.1, delay, acceleration or 1e9)
    assert odometry == pytest.approx(means[:-1, -1], abs=2e-3)
    for (before, after), wheels in zip(pairwise(frames), means, strict=True):
        places, headings = rolled(before, wheels, 0.4, 0.1)
        assert np.cos(after.headings - headings).min() > math.cos(2e-3)
        assert after.robots[~after.contact] == pytest.approx(places[~after.contact], abs=3e-4)
        moved, wanted = (np.hypot(*(end - before.robots).T) for end in (after.robots, places))
        assert (moved <= wanted + 3e-4).all()
        assert pdist(after.robots).min() >= 0.3
        assert room(PEN, shapely.points(after.robots)).min() >= 0.15
        # A robot is stopped only within a step's reach of a wall or another robot.
        for robot in np.flatnonzero(after.contact):
            others = np.hypot(*(np.delete(before.robots, robot, 0) - before.robots[robot]).T)
            to_wall = room(PEN, shapely.Point(places[robot]))
            assert to_wall < 0.151 or others.min() < 0.3 + 2 * 0.08
    assert frames[-1].measures.wall_contacts > 0
    assert frames[-1].measures.robot_contacts > 0


@pytest.mark.parametrize(("delay", "age"), [(0, 0), (0.05, 0), (0.1, 1), (0.3, 3)])
def test_a_message_is_as_late_as_a_command(delay, age):
    _, readings, _ = drive(PEN, replace(EXACT, delay=delay), np.zeros((6, 9, 2)))
    said = readings[5].messages[..., 0]
    assert set(said[~np.isnan(said)]) == {5 - age}


@pytest.mark.parametrize("blocking", [False, True])
def test_robots_read_what_their_cameras_and_uneven_rays_can_reach(blocking):
    conditions = replace(
        EXACT,
        ray_angles=(17, -17, 180, 180, 50, -150, 330),
        ray_range=1.2,
        target_field_of_view=200,
        rays_see_robots=blocking,
        robots_block_sight=blocking,
    )
    frames, readings, _ = drive(PEN, conditions, wandering(40))
    unblocked, hidden = replace(conditions, robots_block_sight=False), 0
    for frame, seen in list(zip(frames, readings, strict=False))[1::8]:
        places = frame.robots.astype(float)
        for i in range(9):
            in_view = [
                t for t in frame.targets if sight_margin(PEN, conditions, frame, i, t, 3) > 0
            ]
            ranges = seen.target_range[i]
            expected = sorted(math.dist(places[i], target) for target in in_view)
            assert ranges[~np.isnan(ranges)] == pytest.approx(expected, abs=1e-4)

            clear, unhidden = (
                {
                    j
                    for j in range(9)
                    if j != i and sight_margin(PEN, c, frame, i, places[j], 3, j) > 0
                }
                for c in (conditions, unblocked)
            )
            hidden += len(unhidden - clear)
            assert set(seen.messages[i, ~np.isnan(seen.neighbour_range[i]), 1]) == clear
            assert set(frame.links[frame.links[:, 1] == i, 0]) == clear

            assert rays_are_free(PEN, conditions, frame, i, seen.rays[i] - 1e-3).all()
            longer = rays_are_free(PEN, conditions, frame, i, seen.rays[i] + 1e-3)
            assert not longer[seen.rays[i] < 1.199].any()
    assert (hidden > 20) == blocking


@pytest.mark.parametrize(
    ("heading", "between", "seen"), [(0, False, 1), (50, False, 0), (0, True, 0)]
)
def test_a_mover_is_seen_as_a_target_is(heading, between, seen):
    poses = ((1, 2.4 if between else 0.5), (0.3, 2.4, heading))
    arena = replace(
        PEN, robots=replace(PEN.robots, count=2, poses=poses), movers=(Mover(((2, 2.4),), 0, 0.2),)
    )
    scenario = Scenario(arena, replace(EXACT, target_field_of_view=90, robots_block_sight=True))
    block, landmark = Simulation(scenario, None, [scenario.start(0)]).blocks[0], Landmark()
    StagePlan(block.equipment.sighting(None, landmark, 0), 2).run(1)
    assert landmark.seen[0] == seen


def test_variation_gives_each_robot_fixed_biases_and_each_episode_its_own_lag():
    conditions = replace(EXACT, variation=0.1, delay=0.3, max_acceleration=1.0)
    poses = [(2 + 3 * k, 5, 90) for k in range(4)]
    robots, targets = (
        Robots(4, ((1, 1), (2, 2)), poses=poses),
        [Target(((x, 6.5),), 0) for x, *_ in poses],
    )
    scenario = Scenario(Arena("lanes", (14, 9), robots, targets, task=PEN.task), conditions)
    simulation = Simulation(scenario, None, [scenario.start(seed) for seed in range(96)])
    ranges, speeds = [], []
    for _ in range(14):
        ranges.append(simulation.observe().target_range[:, 0])
        simulation.act((0.5, 0.5))
        odometry = [block.equipment.motors.odometry.left[0] for block in simulation.blocks]
        speeds.append(np.concatenate(odometry))
    assert (ranges[0] == ranges[1]).all()
    assert np.log(ranges[0] / 1.5).std() == pytest.approx(0.1, rel=0.15)

    speeds = np.array(speeds)
    accelerations = np.diff(speeds, axis=0).max(axis=0) / 0.1
    delays = 1.4 - speeds.sum(axis=0) * 0.1 / 0.5 - 0.5 / (2 * accelerations)
    for drawn, stated in ((accelerations, 1.0), (delays, 0.3)):
        spread = np.log(drawn / stated)
        assert (spread.mean(), spread.std()) == pytest.approx((0, 0.1), abs=0.03)

    assert speeds[-1] == pytest.approx(0.5)  # odometry knows nothing of a wheel's gain
    before = np.concatenate(
        [block.equipment.hardware.heading.copy() for block in simulation.blocks]
    )
    simulation.act((0.5, 0.5))
    after = np.concatenate([block.equipment.hardware.heading for block in simulation.blocks])
    assert np.sin(after - before).std() == pytest.approx(0.5 * 0.1 * 2**0.5 / 0.4 * 0.1, rel=0.15)


def test_an_episode_does_not_depend_on_the_delays_beside_it():
    conditions = Conditions(variation=0.3, delay=0.2, robots_block_sight=True, rays_see_robots=True)
    together = swarmgrn.simulate_many("p1", PEN, range(5), conditions=conditions)[3]
    alone = swarmgrn.simulate("p1", PEN, conditions=conditions, seed=3)
    assert replace(together, seconds=0) == replace(alone, seconds=0)


def test_the_body_overrides_the_arenas():
    robots = swarmgrn.Episode("p1", "tunnel", conditions=EXACT).setting.arena.robots
    assert (robots.radius, robots.max_speed) == (0.15, 0.8)


@pytest.mark.parametrize("name", sorted({*PRESETS} - {"argos"}))  # that one is no real robot
def test_a_preset_is_a_plain_file_that_names_its_assumptions(name):
    preset = swarmgrn.load_conditions(name.upper())
    assert preset == swarmgrn.load_conditions(PRESETS[name]) == Conditions(**asdict(preset))
    assert (name_of(preset), preset.failures) == (name, 0)
    assumed = PRESETS[name].read_text().partition("Our assumptions")[2]
    assert "delay =" in assumed
    assert "max_acceleration =" in assumed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rays = 8\nray_angles = [0, 90]", "ray_angles has 2 angles, so leave out rays"),
        ("ray_angles = []", "ray_angles must be a list of degrees"),
        ("ray_angles = [0, 'left']", "ray_angles: angle 2 must be a number"),
        ("rays_see_robots = 1", "rays_see_robots must be true or false"),
        ("delay = 200", "delay must be from 0 to 2"),
        ("radius = 35", "radius must be from 0.005 to 10"),
        ("[arena]\nflor = [2, 2]", "arena: .*did you mean 'floor'"),
        ("arena = 'doors'", "arena: expected a table"),
    ],
)
def test_a_broken_robot_is_explained(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError, match=f"bad.toml: {message}"):
        swarmgrn.load_conditions(tmp_path / "bad.toml")


def test_a_delay_of_too_many_steps_is_refused():
    with pytest.raises(InputError, match="over the limit of 50 steps"):
        Scenario(replace(PEN, task=replace(PEN.task, time_step=0.01)), Conditions(delay=0.6))


ORIGINS = ((0.1, 0), (0.05, 0.1), (-0.1, 0.08), (-0.1, -0.08))
OFF_CENTRE = replace(EXACT, ray_angles=(0, 45, 180, 180), ray_origins=ORIGINS, rays_see_robots=True)


def test_a_ray_off_centre_ends_where_shapely_says():
    frames, _, _ = drive(PEN, OFF_CENTRE, wandering(20))
    walls = [PEN.edge.core.boundary, PEN.obstacles[0].core]
    for frame in frames[::5]:
        discs = shapely.buffer(shapely.points(frame.robots), 0.15, quad_segs=64)
        for robot, (place, heading) in enumerate(zip(frame.robots, frame.headings, strict=True)):
            solid = shapely.union_all([*walls, *np.delete(discs, robot)])
            starts = place @ (1, 1j) + np.array(ORIGINS) @ (1, 1j) * np.exp(1j * heading)
            ends = starts + 3 * np.exp(1j * (heading + np.radians(OFF_CENTRE.ray_angles)))
            lines = shapely.linestrings(np.stack([starts, ends], 1)[..., None].view(float))
            lengths = shapely.distance(shapely.Point(place), shapely.intersection(lines, solid))
            assert frame.rays[robot] == pytest.approx(np.fmin(lengths, 2), abs=3e-3)


def test_rays_drop_out_and_lie_as_often_as_asked():
    still = np.zeros((150, 9, 2))
    lying = replace(OFF_CENTRE, ray_dropouts=0.1, ray_outliers=0.05)
    true = drive(PEN, OFF_CENTRE, still[:1])[0][0].rays
    read = np.array([frame.rays for frame in drive(PEN, lying, still)[0]])
    false = (read != true) & (read < 2)
    assert (read == 2)[:, true < 2].mean() == pytest.approx(0.1, abs=0.015)
    assert false.mean() == pytest.approx(0.05, abs=0.01)
    assert np.percentile(read[false], [0, 50, 100]) == pytest.approx((0.15, 1.07, 2), abs=0.15)


def test_robots_that_are_too_near_each_other_are_in_breach():
    plain, strict = (drive(PEN, replace(EXACT, keep_apart=d), wandering(30))[0] for d in (0, 0.5))
    for without, frame in zip(plain, strict, strict=True):
        gaps = np.linalg.norm(frame.robots - frame.robots[:, None], axis=-1) + np.eye(9)
        assert (frame.breach == without.breach | (gaps.min(axis=1) < 0.5)).all()
    share = np.mean([frame.breach for frame in strict[11:]])
    assert strict[-1].measures.breaches == pytest.approx(share)
    assert share > plain[-1].measures.breaches
