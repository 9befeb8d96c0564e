import math
from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, Polygon, Robots, Target, Task

NETWORK = "XOR(NEG(p2; 0.8), p1; 0)"


def open_floor(robots, duration=60):
    start = Robots(robots, ((6, 6), (14, 9)))
    return Arena("open", (20, 20), start, (Target(((10, 10),), 0),), task=Task(duration=duration))


def mean(measures, name):
    return np.mean([getattr(each, name) for each in measures])


@pytest.mark.parametrize("robots", [8, 13, 20, 60, 200])
def test_robots_spread_evenly_and_the_rest_keep_station(robots):
    episode = swarmgrn.Episode(NETWORK, open_floor(robots, 120))
    before, after = episode.advance(1100), episode.advance(10)
    dx, dy = (after.robots - after.targets).T
    on_pattern = abs(np.hypot(dx, dy) - 1.5) < 0.15
    assert on_pattern.sum() >= min(robots, 22)
    assert np.hypot(dx, dy).min() > 1.35
    angles = np.sort(np.arctan2(dy, dx)[on_pattern])
    gaps = np.diff(angles, append=angles[0] + math.tau)
    assert gaps.max() < (1.02 if robots <= 20 else 1.4) * gaps.mean()
    assert np.hypot(*(after.robots - before.robots).T).mean() < 0.03
    assert after.measures.robot_contacts == 0


@pytest.mark.parametrize(
    "controller", [NETWORK, "NEG(p1; 0.2)", "eh-grn-2", "ring", "voronoi", "neural"]
)
def test_every_controller_holds_the_same_standoff_in_the_open(controller):
    last = swarmgrn.Episode(controller, open_floor(12)).advance(600)
    assert np.hypot(*(last.robots - last.targets).T).mean() == pytest.approx(1.5, abs=0.06)
    assert last.entrapped.all()


def test_stragglers_find_their_way_out_of_a_pocket():
    pocket = Polygon(((3, 2), (7, 2), (7, 10), (3, 10), (3, 9.8), (6.8, 9.8), (6.8, 2.2), (3, 2.2)))
    robots = Robots(12, ((4.5, 4), (6.5, 8)))
    arena = Arena(
        "pocket",
        (14, 12),
        robots,
        (Target(((10, 6),), 0),),
        (pocket,),
        Task(settle=35, duration=40),
    )
    last = swarmgrn.Episode(NETWORK, arena).advance(400)
    assert last.guard.all()
    assert (last.measures.entrapped, last.measures.wall_contacts) == (1, 0)


def test_realistic_stragglers_follow_the_radio_to_a_target_out_of_sight():
    arena = replace(open_floor(16, 30), robots=Robots(16, ((1, 9.5), (8.5, 10.5))))
    episode = swarmgrn.Episode(NETWORK, arena, conditions=swarmgrn.Conditions(failures=0))
    assert (np.hypot(*(episode.frame().robots - (10, 10)).T) > 3).sum() >= 10
    assert episode.advance(200).guard.all()


def test_robots_are_shared_between_targets_that_are_far_apart():
    wall = Polygon(((9, 0), (10, 0), (10, 8), (9, 8)))
    targets = Target(((3, 5),), 0), Target(((16, 5),), 0)
    arena = Arena(
        "apart",
        (20, 10),
        Robots(20, ((1, 2), (6, 8))),
        targets,
        (wall,),
        Task(settle=40, duration=50),
    )
    last = swarmgrn.Episode(NETWORK, arena).advance(500)
    assert 9 <= (last.robots[:, 0] > 10).sum() <= 11
    assert last.measures.entrapped == 1


def test_keeping_off_walls_is_the_networks_job():
    assert swarmgrn.simulate("p1", "tunnel").wall_contacts > 100
    assert swarmgrn.simulate(NETWORK, "tunnel").wall_contacts == 0


def test_a_task_at_another_scale_goes_as_well():
    arena = swarmgrn.load_arena("tunnel")
    scaled = Arena(
        "large",
        np.multiply(arena.size, 4),
        Robots(20, np.multiply(arena.robots.start, 4), 0.28, 4),
        [Target(np.multiply(target.path, 4), 1.2) for target in arena.targets],
        [Polygon(np.multiply(obstacle.vertices, 4)) for obstacle in arena.obstacles],
        Task(6, 2, 10, 1),
    )
    small, large = swarmgrn.simulate(NETWORK, arena), swarmgrn.simulate(NETWORK, scaled)
    assert (large.entrapped, large.breaches, large.wall_contacts) == (1, 0, 0)
    assert large.standoff == pytest.approx(4 * small.standoff, rel=0.01)


@pytest.mark.parametrize("name", ["fleeing", "patrolled", "parting"])
def test_realistic_robots_hold_the_harder_scenes(name):
    assert (
        mean(swarmgrn.simulate_many(NETWORK, name, range(32), conditions="realistic"), "entrapped")
        >= 0.9
    )
