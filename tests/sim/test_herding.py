import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from slow_step import room, score

import swarmgrn
from arenas.geometry.distance import build_wall_field
from sim.backend.workers import Workers
from sim.missions.herd.routes import build_goal_routes, directions
from sim.scenario import Scenario
from sim.simulation import run_totals
from swarmgrn import Arena, Conditions, Disc, InputError, Polygon, Robots, Target, Task
from swarmgrn.control.catalog import load_controller, runnable

FIELD = Arena(
    "field",
    (12, 8),
    Robots(8, ((1, 2), (5, 6))),
    (Target(((3, 4),), 0.5, goal=(9, 5)),),
    task=Task(settle=5, duration=30),
)
WALLS = Polygon(((6, 0), (6.2, 0), (6.2, 5), (6, 5))), Disc((4.5, 2), 0.5)
WALLED = replace(FIELD, obstacles=WALLS, task=Task(settle=5, duration=40))


def stand_still(seen):
    return 0.0, 0.0


def urge(arena, frame):
    """The target's rule, less its wandering."""
    place, target = frame.targets[0].astype(float), arena.targets[0]
    total = np.zeros(2)
    for robot in frame.robots[~frame.failed].astype(float):
        distance = math.dist(place, robot)
        if distance < 2 and room(arena, shapely.LineString([place, robot])) > 0:
            total += (1 - distance / 2) * (place - robot) / distance
    cores = [arena.edge.core.exterior, *(obstacle.core for obstacle in arena.obstacles)]
    rooms = shapely.distance(shapely.Point(place), cores) - [
        0,
        *(o.radius for o in arena.obstacles),
    ]
    away = place - shapely.shortest_line(cores[rooms.argmin()], shapely.Point(place)).coords[0]
    return total + 2 * max(1 - rooms.min() / target.wall_margin, 0) * away / np.linalg.norm(away)


def test_the_target_shies_from_working_robots_in_sight_and_from_walls():
    # Few robots and a wide margin, so that the sum is seldom cut and the walls often count.
    target = replace(WALLED.targets[0], wall_margin=1.6)
    arena = replace(WALLED, targets=(target,)).with_robots(3)
    distant = swarmgrn.Baseline("arc", (0.3, 1, 0.733, 50, 3, 2, 3, 0.4))
    frames = list(swarmgrn.Episode(distant, arena, conditions=Conditions(failures=0.4)).frames())
    assert np.array_equal(frames[arena.settle_steps].targets, [[3, 4]])
    assert frames[-1].failed.any()
    wandering, cut = [], []
    for before, after in itertools.pairwise(frames[arena.settle_steps :]):
        if not before.entrapped[0]:
            velocity, pushed = (after.targets - before.targets)[0] / 0.05, urge(arena, before)
            if np.linalg.norm(velocity) < 0.999:
                wandering.append(np.linalg.norm(velocity - pushed))
            else:
                cut.append(abs(velocity[0] * pushed[1] - velocity[1] * pushed[0]))
                assert np.linalg.norm(velocity) < 1.001
    assert len(wandering) > 100
    # The wall's direction is read from a grid, which blurs it where two walls are equally near.
    assert np.percentile(wandering, [5, 95]) == pytest.approx(0.3, abs=0.02)
    assert np.percentile(cut, 95) < 0.32


@pytest.mark.parametrize("time_step", [0.1, 0.025])
def test_left_alone_it_wanders_by_a_turn_of_a_third_of_a_radian_each_tenth_second(time_step):
    task = Task(settle=0, duration=600 * time_step, time_step=time_step)
    target = Target(((8, 4),), 0.05, goal=(1, 1))
    episode = swarmgrn.Episode(stand_still, replace(FIELD, targets=(target,), task=task))
    steps = np.diff([frame.targets[0] for frame in episode.frames()], axis=0) @ [1, 1j]
    assert abs(steps).mean() == pytest.approx(0.3 * 0.05 * time_step, rel=0.01)
    turns = np.angle(steps[1:] / steps[:-1])
    assert turns.std() == pytest.approx(0.3 * math.sqrt(time_step / 0.1), rel=0.1)


def test_a_target_that_is_pressed_against_a_wall_never_enters_it():
    def press(seen):
        return 3 * (seen.target_dx - 0.3), 3 * seen.target_dy

    target = Target(((5.2, 1),), 3, wall_margin=0, goal=(9, 5))
    arena = replace(WALLED, targets=(target,), task=Task(duration=15))
    places = [frame.targets[0] for frame in swarmgrn.Episode(press, arena).frames()]
    assert 0 < room(arena, shapely.LineString(places)) < 0.2


def test_the_measures_agree_with_plain_code():
    targets = (*WALLED.targets, Target(((3, 6.5),), 0.5, goal=(10, 7)))
    arena = replace(WALLED, targets=targets, task=Task(settle=5, duration=60, clearance=0.5))
    frames = list(swarmgrn.Episode("arc", arena).frames())
    places = np.array([frame.targets for frame in frames])
    home = np.linalg.norm(places - [target.goal for target in targets], axis=-1) <= 1
    assert np.array_equal([frame.entrapped for frame in frames], home)
    assert [frame.measures.delivered for frame in frames] == home.mean(axis=1).tolist()
    assert 0.5 in home.mean(axis=1)
    last = home.all(axis=1).argmax()
    assert frames[last - 1].measures.time_to_deliver is None
    assert frames[-1].measures.time_to_deliver == frames[last].time
    assert (places[last:] == places[last]).all()
    assert all(np.array_equal(frame.breach, score(arena, frame)[2]) for frame in frames[::10])
    breaches = np.mean([frame.breach for frame in frames[arena.settle_steps + 1 :]])
    assert frames[-1].measures.breaches == pytest.approx(breaches)
    assert breaches > 0


def test_the_way_is_straight_in_the_open_and_leads_round_walls():
    ways = build_goal_routes(FIELD, build_wall_field(FIELD))
    for place in np.random.default_rng(0).uniform((2, 2), (7, 6), (30, 2)):
        straight = np.subtract((9, 5), place)
        assert directions(ways, place[None])[0] @ straight > 0.997 * np.linalg.norm(straight)
    ways, path = build_goal_routes(WALLED, build_wall_field(WALLED)), [np.array([(3.0, 1.0)])]
    for _ in range(260):
        path.append(path[-1] + 0.05 * directions(ways, path[-1]))
    assert math.dist(path[-1][0], (9, 5)) < 0.2
    assert room(WALLED, shapely.LineString(np.concatenate(path))) > 0.7


def test_a_numpy_controller_is_told_the_way():
    def drive(seen):
        return 3 * (seen.target_dx - seen.way_x), 3 * (seen.target_dy - seen.way_y)

    assert [each.delivered for each in swarmgrn.simulate_many(drive, FIELD, [0, 1])] == [1, 1]


def test_a_realistic_robot_is_told_the_way_in_its_own_frame_with_noise():
    told = []

    def listen(seen):
        told.append(seen.way_bearing)
        return 0.0, 0.0

    arena = replace(FIELD, task=Task(settle=5, duration=5.1))
    headings = swarmgrn.Episode(listen, arena, conditions="realistic", seed=4).frame().headings
    swarmgrn.simulate_many(listen, arena, [3, 4], conditions="realistic")
    turns = np.array(told)[:, 8:] + headings - math.atan2(1, 6)
    errors = np.degrees(np.angle(np.exp(1j * turns)))
    assert abs(errors.mean()) < 2
    assert errors.std() == pytest.approx(3, rel=0.15)


def test_a_goal_that_walls_shut_off_is_refused():
    pieces = [((6, low), (7, low), (7, high), (6, high)) for low, high in ((0, 4), (4.1, 8))]
    arena = replace(FIELD, obstacles=[Polygon(piece) for piece in pieces])
    for use in (swarmgrn.check_arena, lambda arena: swarmgrn.simulate("arc", arena)):
        with pytest.raises(InputError, match=r"target 1 cannot reach its goal at \(9, 5\)"):
            use(arena)


def test_the_fitness_rewards_progress_before_any_delivery():
    def cost(controller, duration):
        scenario = Scenario(replace(WALLED, task=Task(settle=5, duration=duration)))
        runner = runnable(load_controller(controller))
        totals = run_totals(scenario, runner, [scenario.start(0)], Workers(1), score_every=5)
        return scenario.mission.cost(totals)[0]

    assert cost("p1", 15) > cost("arc", 15) > 0.5 > cost("arc", 40)
