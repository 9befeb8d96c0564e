"""From a map file to an arena that is ready to run."""

import math
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike
from arenas.inputs.values import Point
from arenas.maps.choosing import RouteChoice, choose_route, route_between, specks_advice
from arenas.maps.cleaning import find_specks, without_slits, without_specks
from arenas.maps.grid import LARGEST_CELL, SMALLEST_CELL, Grid, TooTightError, warn
from arenas.maps.movingai import read_movingai
from arenas.maps.outlines import trace_obstacles, within_limits
from arenas.maps.pictures import read_picture
from arenas.maps.ros import read_ros
from arenas.maps.start_area import place_robots
from arenas.parts import MAX_SIDE, MAX_STEPS, Target
from arenas.scale import USUAL, Scale
from arenas.suffixes import DRAWING_ADVICE, DRAWINGS

# A target on a long route may go at up to this fraction of the robots' top speed.
MAX_TARGET_SPEED = 0.6
MANY_SPECKS = 50
READERS = {".yaml": read_ros, ".yml": read_ros, ".map": read_movingai}


class Imported(NamedTuple):
    arena: Arena
    choice: RouteChoice
    cell: float  # The cell size of the candidate floors' masks, in metres.


def import_with_choice(
    path: PathLike,
    cell_size: float | None,
    start: Point | None,
    goal: Point | None,
    despeckle: bool,
    scale: Scale = USUAL,
    floor: int | None = None,
) -> Imported:
    """An arena from a map, with the choice of floor that was made."""
    if floor is not None and (start, goal) != (None, None):
        raise InputError("give either a floor, or a start and a goal")
    if (start is None) != (goal is None):
        raise InputError("give both start and goal, or neither")
    if cell_size is not None:
        cell_size = values.number("cell size", cell_size, SMALLEST_CELL, LARGEST_CELL)
    with located(path):
        source = read_grid(Path(path), cell_size)._replace(scale=scale)
        grid = within_limits(without_slits(without_specks(source) if despeckle else source))
        try:
            if start is None or goal is None:
                choice = choose_route(grid, floor)
            else:
                choice = route_between(grid, *_checked_ends(grid, start, goal))
            first = choice.floor.node_for("start", choice.route[0])
            count, corners = place_robots(choice.floor, first)
        except TooTightError as error:
            raise InputError(f"{error}; {_remedy_for_tightness(grid)}") from None
        _warn_if_inverted(grid, choice)
        arena = Arena(
            name=map_name(Path(path)),
            size=source.size,
            robots=scale.swarm(_rounded(np.minimum(corners, source.size)), count),
            targets=(_fast_enough(Target(_rounded(choice.route), scale.target_speed), scale),),
            task=scale.task,
            obstacles=trace_obstacles(grid),
            origin=grid.origin,
        )
    return Imported(arena, choice, grid.cell)


def _remedy_for_tightness(grid: Grid) -> str:
    if grid.doubt:
        return grid.doubt
    if grid.blocked.all():
        return "floor must be light, and in a ROS map opaque, with negate and free_thresh to match"
    count = find_specks(grid)[0]
    if count >= MANY_SPECKS:
        return specks_advice(count)
    return f"cells were taken as {grid.cell:g} m, so give a larger cell size"


def _warn_if_inverted(grid: Grid, choice: RouteChoice) -> None:
    """Warn if walls and floor may be swapped: the floor is small, and narrow or drawn in black."""
    if grid.doubt and (grid.is_negated or choice.floor.clearance.max() < grid.scale.zoom):
        warn(f"walls and floor may be the wrong way round: {grid.doubt}")


def read_grid(path: Path, cell_size: float | None = None) -> Grid:
    suffix = Path(path.name.lower().removesuffix(".txt")).suffix  # Notepad adds .txt.
    if suffix in DRAWINGS:
        raise InputError(f"{DRAWING_ADVICE}, and import that with its cell size")
    if suffix == ".toml":
        raise InputError("this is an arena file already, which needs no import")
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
        warn(message + remedy)
    return grid


def map_name(path: Path) -> str:
    """Name an arena after its file, or after the folder if the file has ROS's default name."""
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
                f"{name} ({x:g}, {y:g}) is in a wall or an unknown cell; x and y are metres from "
                f"the map's lower left corner{f', and {grid.doubt}' if grid.doubt else ''}"
            )
    if math.dist(start, goal) < grid.scale.target_speed * grid.scale.task.time_step:
        raise InputError("start and goal are the same place")
    return start, goal


def _fast_enough(target: Target, scale: Scale) -> Target:
    """Speed up a target whose route would otherwise exceed the step limit."""
    seconds = MAX_STEPS * scale.task.time_step - scale.task.settle - 1
    longest = MAX_TARGET_SPEED * scale.max_speed * seconds
    if target.length > longest:
        raise InputError(
            f"the route is {target.length:,.0f} m long, over the limit of "
            f"{longest:,.0f} m; give a nearer goal or a smaller cell size"
        )
    return replace(target, speed=max(target.speed, math.ceil(100 * target.length / seconds) / 100))


def _rounded(points: np.ndarray) -> tuple[Point, ...]:
    rounded = [(round(x, 6), round(y, 6)) for x, y in points.tolist()]
    return tuple(p for p, before in zip(rounded, [None, *rounded], strict=False) if p != before)
