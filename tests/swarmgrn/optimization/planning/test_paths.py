import math

import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st

import swarmgrn
from benchmarks.planning_reference import ENDS, VisibilityGraph, least_room, polygon_map
from swarmgrn import NoPathError, Polygon, plan

QUICK = {"evaluations": 150}
HOOK = {"start": (10, 10), "goal": (18, 10)}


def check_front(found, start, goal):
    assert (np.diff(found.lengths) > 0).all() and (np.diff(found.smoothness) < 0).all()
    for path, length in zip(found.paths, found.lengths, strict=True):
        assert (tuple(path[0]), tuple(path[-1])) == (start, goal)
        assert shapely.LineString(path).length == pytest.approx(length)
        assert least_room(found.arena, path) >= found.clearance - 1e-12


def test_the_way_round_a_disc_has_its_closed_form(build):
    found = plan(build((10, 10, 3)), start=(2, 10), goal=(18, 10), clearance=1, **QUICK)
    assert found.lengths[0] == pytest.approx(2 * math.sqrt(48) + 4 * math.pi / 3, rel=1e-4)
    assert found.smoothness[0] == pytest.approx(math.pi / 3 / 4, rel=1e-4)


def test_open_floor_gives_one_straight_path(build):
    found = plan(build(), start=(2, 3), goal=(5, 7), **QUICK)
    assert [path.tolist() for path in found.paths] == [[[2, 3], [5, 7]]]


@pytest.mark.parametrize("seed", range(30))
def test_polygon_maps_against_a_visibility_graph(seed):
    arena = polygon_map(seed)
    found = plan(arena, start=ENDS[0], goal=ENDS[1], **QUICK)
    check_front(found, *ENDS)
    assert 1 <= found.lengths[0] / VisibilityGraph(arena, 0.25).shortest(*ENDS) + 1e-9 < 1.002


@pytest.mark.parametrize("name", ["maze-32-32-4", "maze-128-128-10"])
def test_mazes_against_a_visibility_graph(shared, name):
    arena = swarmgrn.import_map(shared / "data" / "maps" / "movingai" / f"{name}.map")
    ends = arena.targets[0].path[0], arena.targets[0].path[-1]
    found = plan(arena, **QUICK)
    check_front(found, *ends)
    assert 1 <= found.lengths[0] / VisibilityGraph(arena, 0.25).shortest(*ends) < 1.002


places = st.tuples(st.integers(1, 19), st.integers(1, 19))
boxes = st.builds(
    lambda at, w, h: (*at, at[0] + w, at[1] + h), places, st.integers(1, 9), st.integers(1, 9)
)
discs = st.builds(lambda at, radius: (*at, radius), places, st.sampled_from([0.01, 0.5, 0.7]))


@given(
    st.lists(boxes | discs, min_size=3, max_size=14),
    places,
    places,
    st.sampled_from([0.1, 0.3, 0.6]),
)
def test_walls_that_touch_overlap_and_line_up(build, shapes, start, goal, clearance):
    arena, ends = build(*shapes), {"start": start, "goal": goal, "clearance": clearance}
    assume(start != goal)
    assume(all(least_room(arena, [end, end]) > clearance + 0.01 for end in (start, goal)))
    shortest = VisibilityGraph(arena, clearance, steps=8).shortest(start, goal)
    if shortest == math.inf:
        with pytest.raises(NoPathError):
            plan(arena, **ends, evaluations=1)
        return
    found = plan(arena, **ends, evaluations=60)
    check_front(found, start, goal)
    assert found.lengths[0] == pytest.approx(shortest, rel=0.003)


def test_turns_double_back_and_columns_say_that_they_cannot(hook):
    found = plan(hook, **HOOK, evaluations=600)
    check_front(found, *HOOK.values())
    assert found.smoothness[-1] < found.smoothness[0] / 3
    with pytest.raises(NoPathError, match="cannot double back"):
        plan(hook, **HOOK, encoding="columns")


def test_a_longer_route_that_turns_less_joins_the_front(build):
    slalom = build((6, 9, 6.5, 16), (9, 4, 9.5, 10.5), (12, 9, 12.5, 16), (15, 4, 15.5, 10.5))
    found = plan(slalom, start=(1, 10), goal=(19.5, 10), **QUICK)
    assert np.ptp(found.path("shortest")[:, 1]) < 3 < np.ptp(found.path("smoothest")[:, 1])


def test_a_path_stays_in_the_hole_of_a_polygon(build):
    cavern = ((5, 5), (15, 5), (15, 15), (11, 15), (11, 8), (9, 8), (9, 15), (5, 15))
    arena = build(Polygon(((4, 4), (16, 4), (16, 16), (4, 16)), (cavern,)))
    found = plan(arena, start=(7, 14), goal=(13, 14), clearance=0, **QUICK)
    assert found.lengths[0] == pytest.approx(2 + 2 * math.hypot(2, 6), rel=1e-5)
    with pytest.raises(NoPathError, match="walls part them"):
        plan(arena, start=(7, 14), goal=(18, 18))


@pytest.mark.parametrize(
    "jambs", [[(9, 0, 11, 9.5), (9, 10.5, 11, 20)], [(10, 4.75, 4.75), (10, 15.25, 4.75)]]
)
def test_a_door_lets_through_any_clearance_under_half_its_width(build, jambs):
    arena, ends = build(*jambs), {"start": (2, 2), "goal": (18, 17)}
    check_front(plan(arena, **ends, clearance=0.498, **QUICK), *ends.values())
    with pytest.raises(NoPathError, match=r"too narrow for a clearance of 0\.501 m"):
        plan(arena, **ends, clearance=0.501)


@pytest.mark.parametrize("encoding", ["turns", "columns"])
def test_ends_may_lie_just_at_the_clearance(build, encoding):
    ends = {"start": (0.25, 0.25), "goal": (12.25, 9)}
    check_front(plan(build((8, 5, 12, 12)), **ends, encoding=encoding, **QUICK), *ends.values())


def test_ends_may_lie_on_the_rim_of_a_grown_disc(build):
    found = plan(build((10, 10, 2)), start=(7.75, 10), goal=(12.25, 10), **QUICK)
    check_front(found, (7.75, 10), (12.25, 10))
    assert found.lengths[0] == pytest.approx(2.25 * math.pi, rel=1e-3)


def test_a_route_of_hundreds_of_turns_still_fits_a_target(build):
    baffles = [(2 * k + 4, k % 2 * 2, 2 * k + 4.2, 8 + k % 2 * 2) for k in range(150)]
    arena, ends = build(*baffles, size=(305, 10)), {"start": (1, 1), "goal": (304, 5)}
    found = plan(arena, **ends, evaluations=2)
    check_front(found, *ends.values())
    assert found.escorted().targets[0].length == pytest.approx(found.lengths[0])


def test_the_thesis_s_method_on_a_map_like_its_own(build):
    rings = (
        ((8, 15), (17, 13), (15, 34), (9, 32)),
        ((22, 22), (31, 26), (26, 44)),
        ((33, 6), (43, 9), (41, 27), (35, 24)),
    )
    arena = build(*map(Polygon, rings), size=(50, 50))
    trip = {"start": (0, 25), "goal": (50, 17), "clearance": 0}
    assert plan(arena, **trip, **QUICK).lengths[0] == pytest.approx(60.447, abs=1e-3)
    found = plan(arena, **trip, encoding="columns")
    assert found.lengths[0] < 1.15 * 60.447
    path = found.path()[1:-1]  # ends on the edge get a second point, just off it
    assert path[1:-1, 0] == pytest.approx(sorted(x for ring in rings for x, _ in ring), abs=1e-4)
    angles = abs(np.diff(np.arctan2(*np.diff(path, axis=0).T[::-1])))
    sharp = np.count_nonzero(angles >= math.pi / 2)
    assert found.smoothness[0] == pytest.approx((angles.sum() + sharp * math.pi / 2) / 10, abs=1e-4)


@pytest.mark.parametrize("encoding", ["turns", "columns"])
@pytest.mark.parametrize("name", ["crmoapo", "vdcmoapo", "smoapo", "gradient-mopso", "nsga2"])
def test_any_algorithm_can_drive_either_encoding(build, name, encoding):
    arena, ends = build((5, 7, 12, 9), (11, 14, 2)), {"start": (10, 18), "goal": (10, 2)}
    found = plan(arena, **ends, encoding=encoding, algorithm=name, population=10, **QUICK)
    check_front(found, *ends.values())
    assert found.evaluations == QUICK["evaluations"]


def test_the_seed_fixes_the_front(hook):
    first, again, other = (plan(hook, **HOOK, seed=seed, **QUICK).lengths for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


def test_an_arena_without_targets_needs_both_ends():
    with pytest.raises(swarmgrn.InputError, match="give a start and a goal"):
        plan("rooms", start=(2, 3), **QUICK)
    found = plan("rooms", start=(17, 3), goal=(2, 3), **QUICK)
    check_front(found, (17, 3), (2, 3))
    assert found.escorted().robots.start[0][0] > 15.1  # They start in the target's room.


@pytest.mark.parametrize("start", [{"poses": [(1, 1), (1, 2)]}, {"start_zone": "home"}])
def test_an_escort_leaves_its_old_poses_and_start_zone(start):
    robots = swarmgrn.Robots(2, ((1, 1), (2, 2)), **start)
    home = swarmgrn.Zone("home", swarmgrn.Disc((1.5, 1.5), 1))
    target = swarmgrn.Target(((3, 3), (4, 3)), 0.3)
    arena = swarmgrn.Arena("field", (20, 6), robots, (target,), zones=(home,))
    moved = plan(arena, start=(17, 3), goal=(10, 3), **QUICK).escorted().robots
    assert moved.start[0][0] > 15 and not moved.poses
