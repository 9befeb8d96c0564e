"""From a map file to an arena that is ready to run."""

import math
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike
from arenas.inputs.values import Point
from arenas.maps.floor import measure_floor
from arenas.maps.grid import LARGEST_CELL, SMALLEST_CELL, Grid, MapWarning
from arenas.maps.movingai import read_movingai
from arenas.maps.outlines import trace_obstacles, within_limits
from arenas.maps.pictures import read_picture
from arenas.maps.ros import read_ros
from arenas.maps.route import long_roomy_route, roomiest_route
from arenas.maps.start_area import place_robots
from arenas.parts import MAX_SIDE, MAX_STEPS, Robots, Target, Task

SPEED, TOP_SPEED = 0.3, 0.6
READERS = {".yaml": read_ros, ".yml": read_ros, ".map": read_movingai}


def import_map(
    path: PathLike,
    *,
    cell_size: float | None = None,
    start: Point | None = None,
    goal: Point | None = None,
) -> Arena:
    """An arena from a ROS map's YAML file, a Moving AI `.map` file, or a picture.

    `cell_size` is in metres: by default a ROS map's resolution, 1 for a Moving AI cell and 0.05
    for a pixel. The target takes the roomiest way from `start` to `goal`, which are in metres
    from the map's lower left corner. Without them it takes a long and roomy way.
    """
    if (start is None) != (goal is None):
        raise InputError("give both start and goal, or neither")
    if cell_size is not None:
        cell_size = values.number("cell size", cell_size, SMALLEST_CELL, LARGEST_CELL)
    with located(path):
        source = read_grid(Path(path), cell_size)
        grid = within_limits(source)
        floor = measure_floor(grid)
        if start is None or goal is None:
            route = long_roomy_route(floor)
        else:
            route = roomiest_route(floor, *_checked_ends(grid, start, goal))
        count, corners = place_robots(floor, floor.node_for("start", route[0]))
        return Arena(
            name=map_name(Path(path)),
            size=source.size,
            robots=Robots(count, _rounded(np.minimum(corners, source.size))),
            targets=(_paced(Target(_rounded(route), SPEED)),),
            obstacles=trace_obstacles(grid),
            origin=grid.origin,
        )


def read_grid(path: Path, cell_size: float | None = None) -> Grid:
    suffix = Path(path.name.lower().removesuffix(".txt")).suffix  # Notepad adds .txt
    if suffix not in READERS and suffix not in Image.registered_extensions():
        raise InputError("give a ROS map's .yaml file, a Moving AI .map file, or a picture")
    grid = READERS.get(suffix, read_picture)(path)
    if cell_size is not None:
        grid = grid._replace(cell=cell_size)
    if max(grid.size) > MAX_SIDE:
        raise InputError(
            f"with cells of {grid.cell:g} m the map is {grid.size[0]:g} by {grid.size[1]:g} m, "
            f"over the limit of {MAX_SIDE:,} m a side; give a smaller cell size"
        )
    if cell_size is None and suffix not in READERS:
        message = f"a picture has no scale, so a pixel was taken as {grid.cell:g} m; "
        is_ros = path.with_suffix(".yaml").is_file()
        remedy = "import the YAML file beside it" if is_ros else "give a cell size to change that"
        warnings.warn(message + remedy, MapWarning, stacklevel=3)
    return grid


def map_name(path: Path) -> str:
    """ROS calls most maps `map`, and then the folder says more."""
    name = path.resolve().parent.name if path.stem.lower() == "map" else path.stem
    return "".join(filter(str.isprintable, name)) or "map"


def _checked_ends(grid: Grid, start: Point, goal: Point) -> tuple[Point, Point]:
    start, goal = values.point("start", start), values.point("goal", goal)
    width, height = grid.size
    for name, (x, y) in (("start", start), ("goal", goal)):
        if not (0 < x < width and 0 < y < height):
            raise InputError(
                f"{name} ({x:g}, {y:g}) is not inside the map, which runs from (0, 0) at its "
                f"lower left corner to ({width:g}, {height:g})"
            )
        # A point on a cell's side touches the cell beyond it too.
        rows, columns = (
            slice(max(int((at - 1e-6) / grid.cell), 0), int((at + 1e-6) / grid.cell) + 1)
            for at in (y, x)
        )
        if grid.blocked[rows, columns].any():
            raise InputError(
                f"{name} ({x:g}, {y:g}) is in a wall or an unknown cell; "
                "x and y are metres from the map's lower left corner"
            )
    if math.dist(start, goal) < SPEED * Task.time_step:
        raise InputError("start and goal are the same place")
    return start, goal


def _paced(target: Target) -> Target:
    """Hurry a target whose route would otherwise outlast the step limit."""
    seconds = MAX_STEPS * Task.time_step - Task.settle - 1
    if target.length > TOP_SPEED * seconds:
        raise InputError(
            f"the route is {target.length:,.0f} m long, over the limit of "
            f"{TOP_SPEED * seconds:,.0f} m; give a nearer goal or a smaller cell size"
        )
    return replace(target, speed=max(SPEED, math.ceil(100 * target.length / seconds) / 100))


def _rounded(points: np.ndarray) -> tuple[Point, ...]:
    rounded = [(round(x, 6), round(y, 6)) for x, y in points.tolist()]
    return tuple(p for p, before in zip(rounded, [None, *rounded], strict=False) if p != before)
