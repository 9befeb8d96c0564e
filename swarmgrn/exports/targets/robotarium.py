"""`--for robotarium`: one script to submit, which runs the whole swarm from the tracker's poses."""

import math
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
import shapely

from arenas.geometry.regions import free_floor
from arenas.inputs.errors import InputError
from sim.robots.conditions import read_preset
from sim.scenario import Scenario
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.python.source_file import literal, python_file, rounded

TEMPLATE = Path(__file__).with_name("robotarium.py.in")
TABLE = (3.2, 2.0)  # metres
MAX_ROBOTS = 20
GATHERING = 60  # The most seconds that the script takes to drive the robots to their starts.
MAX_SECONDS = 900 - GATHERING
# Robots reach their starts only roughly, so those keep this far from each other and from walls.
START_SPACING, START_MARGIN = 0.24, 0.12
COLOURS = {"black": "#202020", "white": "#ffffff", None: "#9ecae180"}


def script(program: Program) -> str:
    scenario, arena = program.scenario, program.scenario.arena
    _check(scenario)
    times = np.arange(arena.steps + 1) * arena.task.time_step
    scene = {
        "size": arena.size,
        "starts": rounded(_starts(scenario)),
        "gathering": GATHERING,
        "shapes": _shapes(scenario),
        "targets": rounded(arena.target_positions(times).round(4)),
        "movers": [(m.radius, rounded(m.positions(times).round(4))) for m in arena.movers],
    }
    return python_file(program) + Template(TEMPLATE.read_text()).substitute(scene=literal(scene))


def _check(scenario: Scenario) -> None:
    arena, robots, own = scenario.arena, scenario.arena.robots, read_preset("robotarium")
    assert own.radius
    assert own.max_speed
    if robots.radius < own.radius or robots.max_speed > own.max_speed:
        raise InputError(
            f"a Robotarium robot has a radius of {own.radius:g} m and a top speed of "
            f"{own.max_speed:g} m/s, and this is smaller or faster; give --conditions robotarium"
        )
    if any(side > most + 1e-9 for side, most in zip(arena.size, TABLE, strict=True)):
        raise InputError(
            "{}: its floor is {:g} by {:g} m, and the Robotarium's is {:g} by {:g}; give a smaller "
            "--arena, or a generated one such as doors:1".format(arena.name, *arena.size, *TABLE)
        )
    if robots.count > MAX_ROBOTS or arena.duration > MAX_SECONDS:
        raise InputError(
            f"{arena.name}: it has {robots.count} robots for {arena.duration:g} s, and the "
            f"Robotarium leaves room for {MAX_ROBOTS} for {MAX_SECONDS} s"
        )
    if scenario.mission.steers_targets:
        raise InputError(
            f"{arena.name}: the script moves targets only along their paths, so it cannot run one "
            "that flees or is herded"
        )


def _starts(scenario: Scenario) -> np.ndarray:
    """Return the start positions of seed 0. Any that lacks room moves to a free spot nearby."""
    arena, drawn = scenario.arena, scenario.start(0).positions
    floor = free_floor(arena)
    room = floor.buffer(-START_MARGIN)
    for mover in arena.movers:
        room -= shapely.Point(mover.path[0]).buffer(mover.radius + START_MARGIN)
    grid = np.mgrid[: arena.size[0] : 0.02, : arena.size[1] : 0.02].reshape(2, -1).T
    gaps = np.linalg.norm(grid[:, None] - drawn, axis=-1)
    spots = np.vstack([drawn, grid[gaps.min(axis=1).argsort(kind="stable")]])
    chosen: list[np.ndarray] = []
    for spot in spots[shapely.contains_xy(room, *spots.T)]:
        if all(math.dist(spot, other) >= START_SPACING for other in chosen):
            nearest = drawn[np.linalg.norm(drawn - spot, axis=1).argmin()]
            if (spot == nearest).all() or floor.covers(shapely.LineString([spot, nearest])):
                chosen.append(spot)
        if len(chosen) == len(drawn):
            return np.array(chosen)
    raise InputError(
        f"{arena.name}: the script needs robots to start {START_SPACING:g} m apart, and only "
        f"{len(chosen)} of the {len(drawn)} fit round the start"
    )


def _shapes(scenario: Scenario) -> list[tuple[str, Any]]:
    """Return the shapes to project, lowest first. Each is a colour and the rings it fills."""
    arena, edge = scenario.arena, scenario.arena.edge.area
    layers = [("#c8c8c8", edge)] if any(zone.colour for zone in arena.zones) else []
    layers += [(COLOURS[zone.colour], zone.region.area & edge) for zone in arena.zones]
    layers += [("#5b6770", obstacle.area & edge) for obstacle in arena.obstacles]
    return [
        (colour, [rounded(ring.coords) for ring in (part.exterior, *part.interiors)])
        for colour, area in layers
        for part in shapely.get_parts(shapely.orient_polygons(area.simplify(0.001)))
        if isinstance(part, shapely.Polygon) and not part.is_empty
    ]
