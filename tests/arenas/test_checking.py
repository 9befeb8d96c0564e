from dataclasses import replace

import numpy as np
import pytest
import shapely

import swarmgrn
from swarmgrn import Arena, Disc, InputError, Mover, Polygon, Robots, Target, Task, check_arena

WALL = Polygon(((5, 0), (6, 0), (6, 8), (5, 8)))
START = ((0.8, 1.8), (4.2, 6.2))
YARD = Arena("yard", (14, 8), Robots(12, START), (Target(((3, 4),), 0),), (), Task(duration=20))


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"movers": [Mover(((9, 1), (2, 1)), 0.5, 0.3)]}, "mover 1 goes through a wall"),
        ({"movers": [Mover(((9, 1), (6.1, 1)), 0.5, 0.3)]}, "goes into a wall at (6.10, 1.00)"),
        ({"movers": [Mover(((9, 1), (6.3, 1)), 0.5, 0.3)]}, None),
        ({"targets": [Target(((3, 4),), 0.5, goal=(3.5, 4))]}, "starts within 1 m of its goal"),
        ({"targets": [Target(((3, 4),), 0.05, goal=(1, 4))]}, "cannot reach its goal in time"),
        ({"targets": [Target(((3, 4),), 0.5, goal=(1, 4))]}, None),
        ({"robots": Robots(12, START, poses=[(1, 1), (9, 1)])}, "walls shut pose 2 off"),
        ({"robots": Robots(4, START, poses=[(1, y) for y in range(1, 6)])}, "first 4 of the 5"),
        ({"robots": Robots(12, START, poses=[(1, 1, 1.57), (2, 1, 0)])}, "look like radians"),
        ({"robots": Robots(12, START, poses=[(1, 1, 1.5), (2, 1, 90)])}, None),
        ({"targets": [Target(((3, 4),), 0, shape=((0, 2), (2, 2), (1, 5)))]}, "shape reaches"),
    ],
)
def test_movers_goals_poses_and_shapes_that_are_unlikely_to_be_meant(changes, warning):
    warnings = check_arena(replace(YARD, obstacles=[WALL], **changes))
    assert [warning in each for each in warnings] == [True] * bool(warning)


def far_away(max_speed):
    robots = Robots(12, np.add(START, (1080, 0)), max_speed=max_speed)
    task = Task(settle=0, duration=1, time_step=0.001)
    return Arena("far", (1094, 8), robots, (Target(((1083, 4),), 0),), task=task)


def tiny(max_speed):
    robots = Robots(40, START, radius=0.005, max_speed=max_speed)
    obstacles = Disc((6.1, 5.6), 0.5), Polygon(((7, 0), (8, 0), (8, 3.2), (7, 3.2)))
    target = Target(((3, 4), (12, 4)), 0.1)
    return Arena("tiny", (14, 8), robots, (target,), obstacles, Task(time_step=1))


@pytest.mark.parametrize(("build", "fatal", "doubtful"), [(far_away, 0.05, 1), (tiny, 1000, 2)])
def test_what_float32_cannot_hold_is_refused_and_what_it_blurs_is_warned_of(build, fatal, doubtful):
    for use in (check_arena, lambda arena: swarmgrn.simulate("p1", arena)):
        with pytest.raises(InputError, match="beyond the simulator's float32 precision"):
            use(build(fatal))
    assert "float32" in check_arena(build(doubtful))[0]


def test_slow_robots_near_the_origin_of_a_large_arena_are_fine():
    assert check_arena(replace(YARD, size=(1094, 8), task=far_away(1).task)) == []


def test_the_fastest_tiny_robots_that_get_no_warning_stay_out_of_walls(true_room):
    arena, rng = tiny(1.08), np.random.default_rng(0)
    assert "float32" in "".join(check_arena(tiny(1.1)))
    assert "float32" not in "".join(check_arena(arena))
    episode = swarmgrn.Episode(lambda seen: tuple(rng.normal(0, 9, (2, *seen.x.shape))), arena)
    places = np.concatenate([frame.robots for frame in episode.frames()]).astype(float)
    assert 0.005 <= true_room(arena, shapely.points(places)).min() < 0.006
