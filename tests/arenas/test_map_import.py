import numpy as np
import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import ndimage

from arenas.maps import outlines
from arenas.maps.floor import measure_floor
from arenas.maps.grid import Grid
from arenas.maps.outlines import trace_obstacles
from arenas.maps.route import widest_route
from sim.world.placement import StartSpots
from swarmgrn import InputError, MapWarning, check_arena, import_map


def two_rooms(*doors):
    """30 m square, parted at x = 15 by a wall with doors from one y to another."""
    blocked = np.zeros((30, 30), dtype=bool)
    blocked[:, 15] = True
    for low, high in doors:
        blocked[low:high, 15] = False
    return blocked


def squares(blocked, cell=1):
    j, i = np.nonzero(blocked)
    return shapely.union_all(shapely.box(i * cell, j * cell, (i + 1) * cell, (j + 1) * cell))


def route_of(arena):
    return shapely.LineString(arena.targets[0].path)


@settings(max_examples=100)
@given(arrays(bool, st.tuples(st.integers(1, 9), st.integers(1, 9)), fill=st.nothing()))
def test_polygons_cover_exactly_the_blocked_cells(blocked):
    cores = [obstacle.core for obstacle in trace_obstacles(Grid(blocked, 0.5))]
    assert shapely.union_all(cores).symmetric_difference(squares(blocked, 0.5)).area == 0
    assert len(cores) == ndimage.label(blocked)[1]
    assert sum(core.area for core in cores) == blocked.sum() / 4


def test_a_room_is_a_hole_and_an_island_in_it_is_another_obstacle():
    blocked = np.pad(np.pad([[True]], 2), 1, constant_values=True)
    walls, island = trace_obstacles(Grid(blocked, 1))
    assert [len(ring) for ring in (walls.vertices, *walls.holes, island.vertices)] == [4, 4, 4]


@given(seed=st.integers(0, 10**6), cell=st.sampled_from([0.3, 1, 2.5]))
def test_routes_keep_half_a_cell_from_random_walls(seed, cell):
    rng = np.random.default_rng(seed)
    blocked = rng.random((12, 12)) < 0.3
    ends = rng.permutation(np.argwhere(~blocked))[:2]
    region = ndimage.label(~blocked)[0]
    assume(region[*ends[0]] == region[*ends[1]])
    route = widest_route(measure_floor(Grid(blocked, cell)), *(ends[:, ::-1] + 0.5) * cell)
    assert shapely.LineString(route).distance(squares(blocked, cell)) > 0.4 * cell


@pytest.mark.parametrize("start", [(5, 3), (0.1, 3)])
@pytest.mark.parametrize("widths", [(1, 2), (3, 4)])
def test_the_route_takes_the_wider_door_though_it_is_far(write_map, start, widths):
    blocked = two_rooms((2, 2 + widths[0]), (24, 24 + widths[1]))
    arena = import_map(write_map(blocked), start=start, goal=(25, 3))
    assert (arena.targets[0].path[0], arena.targets[0].path[-1]) == (start, (25, 3))
    assert route_of(arena).distance(squares(blocked)) == pytest.approx(widths[1] / 2, rel=0.03)


def test_a_route_over_open_floor_is_straight(write_map):
    arena = import_map(write_map(np.zeros((40, 40), dtype=bool)), start=(10, 12), goal=(30, 19))
    assert arena.targets[0].path == ((10, 12), (30, 19))


def test_a_chosen_route_is_long_and_roomy(write_map, true_room):
    arena = import_map(write_map(two_rooms((2, 3), (24, 28))))
    assert route_of(arena).length > 45
    assert true_room(arena, route_of(arena)) > 1.9
    assert check_arena(arena) == []


def test_cells_that_touch_at_corners_make_a_wall(write_map):
    path = write_map(np.eye(20, dtype=bool))
    with pytest.raises(InputError, match="separate regions"):
        import_map(path, start=(15, 5), goal=(5, 15))
    x, y = StartSpots(import_map(path, start=(10.9, 9.8), goal=(15, 5))).spots.T
    assert (x > y).all()


def test_robots_start_in_the_targets_corridor_not_its_neighbour(write_map):
    rows = ["." * 60] * 3 + ["@" * 60] + ["." * 60] * 3
    arena = import_map(write_map(rows), cell_size=0.25, start=(2, 0.4), goal=(13, 0.4))
    assert arena.robots.start[1][1] > 1
    assert StartSpots(arena).spots[:, 1].max() < 0.75
    assert "tight for a swarm" in check_arena(arena)[0]


def test_a_long_route_is_hurried_to_fit_the_step_limit(write_map):
    rows = [row for _ in range(2) for row in ("." * 99, "@" * 98 + ".", "." * 99, "." + "@" * 98)]
    arena = import_map(write_map(rows), cell_size=9, start=(4, 13), goal=(4, 67))
    assert arena.targets[0].speed > 0.3
    assert 90_000 < arena.steps <= 100_000


def test_a_ragged_map_is_coarsened_and_no_wall_is_lost(write_map, monkeypatch):
    monkeypatch.setattr(outlines, "MAX_VERTICES", 100)
    blocked = np.zeros((101, 201), dtype=bool)
    blocked[:2] = np.indices((2, 201)).sum(axis=0) % 2
    with pytest.warns(MapWarning, match="thickened to cells of 0.1 m"):
        arena = import_map(write_map(blocked), cell_size=0.05)
    assert arena.size == (10.05, 5.05)
    solid = shapely.union_all([obstacle.core for obstacle in arena.obstacles])
    assert squares(blocked, 0.05).difference(solid).area < 1e-9
    with pytest.raises(InputError, match="vertices"):
        import_map(write_map(blocked))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": (15.5, 9), "goal": (5, 5)}, r"start \(15.5, 9\) is in a wall"),
        ({"start": (5, 5), "goal": (16, 9)}, r"goal \(16, 9\) is in a wall"),
        ({"start": (-1, 5), "goal": (5, 5)}, "not inside the map"),
        ({"start": (5, 5), "goal": (25, 5)}, "separate regions"),
        ({"start": (5, 5), "goal": (5, 5)}, "the same place"),
        ({"start": (5, 5)}, "both start and goal"),
        ({"cell_size": 0}, "cell size must be from"),
        ({"cell_size": 50}, "over the limit of 1,100 m"),
        ({"cell_size": 0.03}, "too tight for a swarm"),
        ({"cell_size": 0.001}, "too tight for a swarm"),
    ],
)
def test_an_impossible_request_is_explained(write_map, options, message):
    with pytest.raises(InputError, match=message):
        import_map(write_map(two_rooms()), **options)


def test_a_table_top_gets_as_many_robots_as_fit(write_map):
    with (
        pytest.warns(MapWarning, match="so the arena has"),
        pytest.warns(MapWarning, match="the route is only 0.4 m"),
    ):
        arena = import_map(write_map(["." * 32] * 24), cell_size=0.05)
    assert 4 <= arena.robots.count < 20
    assert "tight for a swarm" in check_arena(arena)[0]


def test_a_map_of_solid_wall_is_refused(write_map):
    with pytest.raises(InputError, match="no free space"):
        import_map(write_map(["@@"]))
