"""The tables that the simulator reads, against Shapely."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from arenas.geometry import distance
from arenas.geometry.distance import build_wall_field, wall_distances
from arenas.geometry.routes import NOWHERE, build_routes
from arenas.geometry.wall_index import build_wall_index
from sim.world.placement import StartSpots
from swarmgrn import Arena, Disc, InputError, Polygon, Robots, Target, load_arena


def box(left, bottom, right, top):
    return ((left, bottom), (right, bottom), (right, top), (left, top))


def arena_with(*obstacles, start=((1, 1), (11, 7)), size=(12, 8), count=20):
    return Arena("test", size, Robots(count, start), (Target(((2, 6), (2, 2)), 0.3),), obstacles)


PEN = Polygon(box(6, 1, 11, 7), (box(6.2, 1.2, 10.8, 6.8),))
MIXED = arena_with(PEN, Disc((4, 4), 0.6), Disc((8, 4), 0.01), Polygon(box(3, 0, 3.001, 3)))


def scatter(arena, count=2000):
    return np.random.default_rng(0).uniform(0, arena.size, (count, 2))


@pytest.mark.parametrize("arena", [MIXED, load_arena("winding"), load_arena("scattered")])
def test_wall_distances_are_within_a_cell(true_room, arena):
    field, points = build_wall_field(arena), scatter(arena)
    found, truth = wall_distances(field, points), true_room(arena, shapely.points(points))
    assert np.abs(found - truth)[truth > 0].max() < field.cell
    assert np.median(np.abs(found - truth)[truth > 0]) < 1e-3
    assert found[truth <= 0].max() < field.cell


@settings(max_examples=15)
@given(st.lists(st.tuples(st.floats(9, 490), st.floats(9, 490), st.floats(0.01, 5)), max_size=30))
def test_no_small_obstacle_is_lost_in_a_large_arena(true_room, discs):
    arena = arena_with(*(Disc((x, y), radius) for x, y, radius in discs), size=(500, 500))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(distance, "MAX_GRID_NODES", 10_000)
        field = build_wall_field(arena)
    j, i = np.indices((100, 100))
    truth = true_room(arena, shapely.points(i * field.cell, j * field.cell))
    assert np.abs(field.distance[j, i] - truth)[truth > 0].max() <= field.cell / 4


def test_the_index_lists_every_wall_within_reach():
    index = build_wall_index(MIXED, reach=0.8, size=0.5)
    walls = MIXED.walls
    cores = shapely.convex_hull(shapely.multipoints(walls[:, :4].reshape(-1, 2, 2)))
    for x, y in scatter(MIXED, 300):
        number = int(index.lists[int(y / index.size), int(x / index.size)])
        listed = index.walls[index.starts[number] : index.starts[number + 1]]
        near = walls[shapely.distance(cores, shapely.Point(x, y)) - walls[:, 4] <= 0.8]
        assert set(map(tuple, near.astype(np.float32))) <= set(map(tuple, listed))


def follow(routes, point):
    """The way that the tables give from a point to its beacon, or None."""
    way = [tuple(point)]
    for _ in range(5000):
        i, j = np.round(np.array(way[-1]) / routes.cell).astype(int)
        if routes.beacon_at[j, i] == NOWHERE:
            return None
        if tuple(routes.ahead[j, i]) == way[-1]:
            return shapely.LineString([*way, routes.beacons[int(routes.beacon_at[j, i])]])
        way.append(tuple(routes.ahead[j, i]))
    raise AssertionError("the way goes round in circles")


def test_ways_lead_round_walls_and_not_out_of_a_pen(true_room):
    routes = build_routes(MIXED, build_wall_field(MIXED))
    for point in [(3.5, 0.5), (11.5, 4), (5, 4)]:
        assert true_room(MIXED, follow(routes, point)) > MIXED.robots.radius
    assert follow(routes, (9, 3)) is None


def test_a_way_is_found_however_far_it_strays(true_room):
    arena = arena_with(Polygon(box(4, 0, 4.1, 78)), start=((5, 1), (7, 3)), size=(8, 80))
    way = follow(build_routes(arena, build_wall_field(arena)), (6, 2))
    assert true_room(arena, way) > arena.robots.radius
    assert way.bounds[3] > 78
    assert way.coords[-1][0] < 4


@pytest.mark.parametrize(("gap", "cell"), [(2.0, 0.14), (0.25, 0.07)])
def test_a_large_floor_has_a_fine_grid_of_routes_only_for_a_narrow_gap(
    true_room, monkeypatch, gap, cell
):
    monkeypatch.setattr("arenas.geometry.distance.MAX_GRID_NODES", 8 * 10 / 0.07**2)
    wall = Polygon(box(4, 0, 4.1, 3)), Polygon(box(4, 3 + gap, 4.1, 8))
    arena = arena_with(*wall, start=((5, 1), (7, 3)), size=(8, 10))
    routes = build_routes(arena, build_wall_field(arena))
    assert routes.cell == pytest.approx(cell)
    assert true_room(arena, follow(routes, (4.3, 2))) > arena.robots.radius


def test_beacons_lead_to_where_the_target_is():
    routes = build_routes(MIXED, build_wall_field(MIXED))
    for place in ((2, 6), (2, 2)):
        goal = int(routes.beacon_at[round(place[1] / routes.cell), round(place[0] / routes.cell)])
        beacons = np.arange(len(routes.beacons))
        for _ in routes.beacons:
            beacons = routes.next_beacon[goal, beacons].astype(int)
        assert np.abs(routes.beacons[beacons] - place).max() <= 0.5


@settings(max_examples=15)
@given(count=st.integers(2, 400), seed=st.integers(0, 1000))
def test_robots_start_apart_clear_of_walls_and_outside_the_pen(true_room, count, seed):
    starts = StartSpots(MIXED.with_robots(count)).draw(seed)
    assert pdist(starts).min() > 2 * MIXED.robots.radius
    assert true_room(MIXED, shapely.points(starts)).min() > MIXED.robots.radius
    assert not shapely.contains_xy(shapely.Polygon(PEN.vertices), *starts.T).any()


@pytest.mark.parametrize(("gap", "both_sides"), [(0, False), (0.1, False), (0.5, True)])
def test_robots_start_beyond_a_wall_only_if_they_can_get_round_it(gap, both_sides):
    arena = arena_with(Polygon(box(5, 0, 5.1, 40 - gap)), size=(12, 40))
    assert (StartSpots(arena).spots[:, 0] > 5).any() == both_sides


def test_a_start_area_that_is_wholly_shut_off_is_taken_as_meant():
    spots = StartSpots(arena_with(PEN, start=((7, 2), (10, 6))))
    assert spots.shut_off
    assert (spots.draw(0)[:, 0] >= 7).all()


def test_shut_off_floor_does_not_count_as_room():
    with pytest.raises(InputError, match="no room for 200"):
        StartSpots(replace(MIXED, robots=Robots(200, ((5.7, 2), (10, 6)))))
