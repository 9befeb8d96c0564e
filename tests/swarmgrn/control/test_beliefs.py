"""What a realistic robot believes, held against the simulator's truth."""

from dataclasses import fields, replace

import numpy as np
import pytest
import shapely

import swarmgrn
from sim.block import Block
from sim.scenario import Scenario
from swarmgrn import Arena, Conditions, Polygon, Robots, Target, Task
from swarmgrn.control.catalog import runnable
from swarmgrn.control.mind.perception.way import TRACK_STEPS, TRAIL_STEPS

NETWORK = "ANDN(p1, p2; 0.4)"
EXACT = Conditions(
    **{f.name: 0 for f in fields(Conditions) if "noise" in f.name}, message_loss=0, failures=0
)
SPEEDS = pytest.mark.parametrize("speed", [1.0, 0.13], ids=["fast", "slow"])


def floor(speed, walls=()):
    robots = Robots(10, ((8, 8.8), (12, 11.2)), max_speed=speed)
    target = Target(((10, 10), (20, 10)), 0.3 * speed)
    return Arena("floor", (30, 20), robots, (target,), walls, Task(duration=30))


def beside_a_wall(speed):
    return floor(speed, (Polygon(((2, 7), (28, 7), (28, 8.4), (2, 8.4))),))


def beliefs(arena, conditions=EXACT):
    """At every fifth step, the truth and the robots' mind of that moment."""
    scenario = Scenario(arena, conditions)
    controller = runnable(swarmgrn.parse_network(NETWORK))
    block = Block(scenario, [scenario.start(1)], range(1))
    block.plan().run(0)
    mind = controller.mind(block)
    plan = block.plan(controller.steering_with(mind))
    for step in range(5, scenario.steps, 5):
        plan.run(step - 4, step - 1)
        frame = block.frame(0, step - 1, 0)
        plan.run(step)
        yield frame, mind


def on_the_floor(frame, x, y):
    """Remembered points, from each robot's own frame to the arena's."""
    points = (x[:, 0] + 1j * y[:, 0]) * np.exp(1j * frame.headings)
    return frame.robots + np.column_stack([points.real, points.imag])


@SPEEDS
@pytest.mark.parametrize("ray_range", [2.0, 0.5])
def test_with_no_wall_in_range_a_robot_believes_in_none(speed, ray_range):
    for _, mind in beliefs(floor(speed), Conditions(ray_range=ray_range)):
        assert not mind.wall.known[:, 0].any()
        assert not mind.belief.wall_nx.any()


@SPEEDS
def test_a_believed_wall_is_the_nearest_real_one(speed):
    arena, checked = beside_a_wall(speed), 0
    wall = arena.obstacles[0].core
    for frame, mind in beliefs(arena):
        true = shapely.distance(shapely.points(frame.robots), wall)
        knows = mind.wall.known[:, 0] > 0
        assert knows[true < 1.9].all()
        assert not knows[true > 2.1].any()
        believed = on_the_floor(frame, mind.wall.x, mind.wall.y)[knows]
        nearest = np.column_stack([frame.robots[knows, 0], np.full(knows.sum(), 8.4)])
        assert (np.hypot(*(believed - nearest).T) <= 0.02 + 0.25 * true[knows]).all()
        checked += knows.sum()
    assert checked > 100


@SPEEDS
@pytest.mark.parametrize("scene", [floor, beside_a_wall])
def test_a_robot_knows_where_the_target_is_and_how_it_moves(scene, speed):
    for frame, mind in beliefs(scene(speed)):
        sees = mind.track.life[:, 0] == TRACK_STEPS
        assert sees.all()
        errors = on_the_floor(frame, mind.track.x, mind.track.y) - frame.targets
        assert np.hypot(*errors.T).max() < 0.15
    velocities = on_the_floor(frame, mind.track.vx, mind.track.vy) - frame.robots
    assert velocities == pytest.approx(np.tile([0.3 * speed, 0], (10, 1)), abs=0.05 * speed)


@SPEEDS
@pytest.mark.parametrize("scene", [floor, beside_a_wall])
def test_the_way_of_a_robot_that_sees_no_target_leads_nearer_to_it(scene, speed):
    arena = replace(scene(speed), robots=Robots(16, ((3, 9), (10, 11)), max_speed=speed))
    checked = 0
    for frame, mind in beliefs(arena):
        true = np.hypot(*(frame.robots - frame.targets).T)
        told = (true > 3) & (mind.way.life[:, 0] > TRAIL_STEPS - 5)
        way = on_the_floor(frame, mind.way.x, mind.way.y)
        assert (np.hypot(*(way - frame.targets).T) < true)[told].all()
        assert (mind.way.length[:, 0] > true - 0.3)[told].all()
        checked += told.sum()
    assert checked > 10


@pytest.mark.parametrize("controller", ["ring", NETWORK])
@pytest.mark.parametrize("ray_range", [0.2, 0.5, 2.0, 6.0])
def test_on_an_open_floor_the_ring_has_the_tasks_standoff(controller, ray_range):
    measures = swarmgrn.simulate(controller, floor(1.0), conditions=Conditions(ray_range=ray_range))
    assert measures.standoff == pytest.approx(1.5, abs=0.05)
    assert measures.entrapped > 0.97
