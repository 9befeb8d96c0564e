"""Published maps, against a plain reading of their formats."""

import numpy as np
import pytest
import shapely
import yaml
from PIL import Image

from swarmgrn import MapWarning, import_map, load_arena, save_arena, simulate

NETWORK = "ANDN(p1, p2; 0.4)"
MAPS = [
    "Berlin_1_256.map",
    "den312d.map",
    "maze-128-128-10.map",
    "maze-32-32-4.map",
    "random-64-64-10.map",
    "room-64-64-16.map",
    "warehouse-20-40-10-2-2.map",
    "aws_small_house/map.yaml",
    "aws_small_warehouse/map.yaml",
    "nav2_depot/depot.yaml",
    "turtlebot3_world/map.yaml",
    "turtlebot4_maze/maze.yaml",
]


def plain_reading(path):
    """Which cells are free, bottom row first, their size, and the origin."""
    if path.suffix == ".map":
        return np.array([list(row) for row in path.read_text().split()[7:]])[::-1] == ".", 1, None
    keys = yaml.safe_load(path.read_text())
    with Image.open(path.parent / keys["image"]) as image:
        grey = np.asarray(image.convert("RGB")).mean(axis=2)[::-1]
    return (255 - grey) / 255 <= keys["free_thresh"], keys["resolution"], tuple(keys["origin"])


@pytest.mark.parametrize("name", MAPS)
def test_a_real_map_imports_cell_for_cell(shared, tmp_path, name, recwarn):
    (path,) = (shared / "data" / "maps").glob(f"*/{name}")
    free, cell, origin = plain_reading(path)
    save_arena(import_map(path), tmp_path / "arena.toml")
    arena = load_arena(tmp_path / "arena.toml")

    y, x = (np.indices(free.shape) + 0.5) * cell
    solid = shapely.MultiPolygon([obstacle.core for obstacle in arena.obstacles])
    assert np.array_equal(shapely.contains_xy(solid, x, y), ~free)
    assert arena.origin == origin
    assert not any("guess" in str(each.message) for each in recwarn)


@pytest.mark.parametrize("name", ["maze-32-32-4.map", "turtlebot3_world/map.yaml"])
def test_no_robot_enters_a_blocked_cell_even_where_the_ring_does_not_fit(shared, tmp_path, name):
    (path,) = (shared / "data" / "maps").glob(f"*/{name}")
    free, cell, _ = plain_reading(path)
    simulate("p1", import_map(path), trace=tmp_path / "trace.csv")
    places = np.loadtxt(tmp_path / "trace.csv", delimiter=",", skiprows=1, usecols=(3, 4))
    i, j = (places / cell).astype(int).T
    assert free[j, i].all()


@pytest.mark.parametrize(
    "name",
    [
        "ros/nav2_depot/depot.yaml",
        "ros/aws_small_warehouse/map.yaml",
        "movingai/warehouse-20-40-10-2-2.map",
        "movingai/maze-128-128-10.map",
    ],
)
def test_a_swarm_keeps_the_target_along_the_whole_route(shared, name):
    measures = simulate(NETWORK, import_map(shared / "data" / "maps" / name))
    assert measures.entrapped >= 0.95
    assert measures.wall_contacts == 0


def test_a_scan_with_leaking_rays_becomes_the_arena_of_one_without(shared):
    with pytest.warns(MapWarning, match="stray laser rays"):
        leaking = import_map(shared / "faults" / "leaking_rays.yaml")
    assert leaking.obstacles == import_map(shared / "faults" / "no_rays.yaml").obstacles
