"""A useless swarm earns no good score. `make merit` tries every scene with every robot."""

import os
from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from arenas.catalog import BUILTIN
from arenas.generators import GENERATORS
from sim.missions.catalog import mission_for
from sim.robots.conditions import NAMED, PRESETS
from swarmgrn import Arena, Disc, InputError, Polygon, Robots, Target, Task, check_arena

# A declared score has no fixed scale. These are bounds on what chance earns in each built-in one.
CHANCE = {"aggregation": 0.2, "cues": 0.2, "shelter": 0.2, "band": 0.5, "rooms": 0.3}
CHANCE |= {"decision_black": 0.6, "decision_white": 0.6, "flocking": 1.2, "revolving": 0}
CHANCE |= {"foraging": 10, "gate": 5, "forbidden": -0.25, "network": 1.2, "perimeter": -6}
CASES = [("herd_doors:1", "e-puck2"), ("filled:1", "ideal"), ("narrow", "realistic")]
if os.environ.get("SWARMGRN_MERIT") == "all":
    scenes = [*BUILTIN, *(f"{kind}:1" for kind in GENERATORS)]
    CASES = [(scene, robot) for scene in scenes for robot in (*NAMED, *PRESETS)]


def stand_still(seen):
    return 0.0, 0.0


def wanderer(top_speed):
    """Each robot keeps a random velocity, or a random pair of wheel speeds, for two seconds."""
    rng = np.random.default_rng(0)

    def wander(seen):
        is_ideal = isinstance(seen, swarmgrn.Observation)
        if seen.time >= seen.memory.get("until", 0):
            shape = seen.x.shape if is_ideal else seen.rays.shape[:1]
            draws = rng.uniform(-1 if is_ideal else 0.8, 1, (2, *shape))
            seen.memory.update(until=seen.time + 2, command=tuple(top_speed * draws))
        return seen.memory["command"]

    return wander


def box(left, bottom, right, top):
    return Polygon(((left, bottom), (right, bottom), (right, top), (left, top)))


@pytest.mark.parametrize(("scene", "robot"), CASES)
def test_robots_that_stand_still_or_wander_do_not_succeed(scene, robot, request):
    arena = swarmgrn.load_arena(scene, conditions=robot)
    if robot == "turtlebot3" and max(arena.size) <= 3:
        pytest.skip("these robots are too large for a table-top arena")
    if any(target.flees for target in arena.targets) and arena.robots.count >= 20:
        reason = "twenty robots start all round a target that flees, and it can dither among them"
        request.applymarker(pytest.mark.xfail(reason=reason))
    success = mission_for(arena).tabled()[0].name
    for controller in (stand_still, wanderer(arena.robots.max_speed)):
        episodes = swarmgrn.simulate_many(controller, arena, range(4), conditions=robot, workers=1)
        assert np.mean([each[success] for each in episodes]) <= CHANCE.get(scene, 0.5)


def test_herding_on_a_table_top_can_still_be_done():
    assert swarmgrn.simulate("arc", "herd_doors:1", conditions="e-puck2").delivered == 1


@pytest.mark.parametrize(
    "barrier",
    [[box(7, 0, 7.02, 6)], [Disc((7, y), 0.05) for y in np.arange(0.1, 6, 0.2)]],
    ids=["wall", "fence"],
)
def test_a_target_gets_home_only_by_the_way_round(barrier):
    target = Target(((6.7, 4),), 0.5, wall_margin=0.3, goal=(7.4, 4))
    robots = Robots(8, ((3, 2), (6, 6)))
    arena = Arena("behind", (12, 8), robots, (target,), barrier, Task(duration=60))
    frames = list(swarmgrn.Episode("arc", arena).frames())
    assert frames[-1].measures.delivered == 1
    assert next(frame for frame in frames if frame.entrapped[0]).targets[0, 0] > 7


@pytest.mark.parametrize(
    ("offsets", "enclosed"),
    [([(-3, 0)], 0), ([(-1, 0)], 0), ([(-1, 0.3), (-1, -0.3)], 0), ([(-1, 0), (1, 0)], 1)],
)
def test_each_open_end_of_a_corridor_needs_a_guard(offsets, enclosed):
    robots = Robots(len(offsets), ((1, 0.5), (2, 1)), poses=np.add(offsets, (7, 0.9)))
    task = Task(settle=0, duration=1, walls_guard=True)
    arena = Arena("corridor", (14, 1.8), robots, (Target(((7, 0.9),), 0),), task=task)
    assert swarmgrn.simulate(stand_still, arena).enclosed == enclosed


@pytest.mark.parametrize("fill", [False, True])
@pytest.mark.parametrize(
    ("shape", "slip"),
    [
        (((8, 6), (12, 6), (10, 9)), "measured from the target"),
        (((-1500, -1500), (2000, 0), (-1500, 1500)), "in metres"),
        (((-12, -9), (12, -9), (0, 14)), "make it smaller"),
    ],
)
def test_a_shape_off_the_floor_is_refused_with_the_likely_slip(shape, slip, fill):
    target = Target(((7, 5),), 0, shape=shape, fill=fill)
    arena = Arena("off", (14, 10), Robots(24, ((2, 3), (6, 7))), (target,), task=Task(duration=20))
    with pytest.raises(InputError, match=f"target 1: most of its shape lies outside.*{slip}"):
        swarmgrn.simulate(stand_still, arena)


def test_a_shape_that_an_obstacle_hides_is_not_covered():
    target = Target(((7, 5),), 0, shape=((2, 0), (3, 0), (3, 1)))
    robots, task = Robots(8, ((2, 3), (6, 7))), Task(settle=0, duration=1)
    arena = Arena("hidden", (14, 10), robots, (target,), [box(8, 4, 11, 7)], task)
    assert swarmgrn.simulate(stand_still, arena).coverage == 0


SHEEP = Target(((4, 4),), 0.5, goal=(16, 10))
FIELD = Arena("field", (20, 14), Robots(8, ((1, 1), (5, 5))), (SHEEP,), task=Task(duration=120))


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"obstacles": [box(10, 0, 10.2, 6.5), box(10, 7.5, 10.2, 14)]}, None),
        ({"obstacles": [box(10, 0, 10.2, 6.75), box(10, 7.25, 10.2, 14)]}, "a gap under 0.75 m"),
        ({"targets": [SHEEP, replace(SHEEP, path=((6, 10),))]}, None),
        ({"robots": Robots(8, ((1, 1), (19, 13)))}, "hardly any robot starts within sight"),
        ({"size": (3, 5), "targets": [Target(((1, 1),), 0.5, goal=(2, 4))]}, "much of this floor"),
    ],
)
def test_herding_that_is_likely_to_fail_or_to_be_free_is_warned_of(changes, warning):
    small = {"robots": Robots(8, ((0.5, 0.5), (2.5, 2.5)))} if "size" in changes else {}
    warnings = check_arena(replace(FIELD, **changes, **small), "realistic")
    assert [warning in each for each in warnings] == [True] * bool(warning)
