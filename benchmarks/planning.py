"""The planner's paths beside the true shortest, on 30 polygon maps and any maps in a folder.

python -m benchmarks.planning [FOLDER]
"""

import statistics
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

import swarmgrn
from arenas.inputs.values import Point
from benchmarks.planning_reference import ENDS, VisibilityGraph, least_room, polygon_map
from benchmarks.real_maps import maps_in
from benchmarks.tables import report
from swarmgrn import Arena

POLYGON_MAPS, RANDOM_TRIPS = 30, 4
METHODS: dict[str, dict[str, Any]] = {
    "turns, crmoapo (default)": {},
    "columns, crmoapo (Wang's)": {"encoding": "columns"},
    "columns, vdcmoapo (Wang's)": {"encoding": "columns", "algorithm": "vdcmoapo"},
    "columns, nsga2": {"encoding": "columns", "algorithm": "nsga2"},
}
HEADERS = ["found", "median excess", "worst excess", "least clearance (m)", "worst seconds"]


class SolvedTrip(NamedTuple):
    arena: Arena
    start: Point
    goal: Point
    shortest: float


def main() -> None:
    trips = []
    for arena in map(polygon_map, range(POLYGON_MAPS)):
        graph = VisibilityGraph(arena, arena.task.clearance, steps=16)
        trips.append(SolvedTrip(arena, *ENDS, graph.shortest(*ENDS)))
    for options in METHODS.values():  # compile before any timing
        swarmgrn.plan("tunnel", evaluations=200, **options)
    rows = [[name, *_cells(trips, options)] for name, options in METHODS.items()]
    report("planning", ["method", *HEADERS], rows, f"{POLYGON_MAPS} polygon maps; CPU seconds")
    if len(sys.argv) > 1:
        _imported_maps(Path(sys.argv[1]))


def _imported_maps(folder: Path) -> None:
    rows = []
    for name, path in maps_in(folder):
        trips = _trips(swarmgrn.import_map(path))
        found, _, excess, clearance, seconds = _cells(trips, {})
        print(f"{name}: the default found {found} paths, with a clearance of {clearance} m")
        columns = _cells(trips, {"encoding": "columns"})[:2]
        rows.append([f"`{name}`", len(trips[0].arena.walls), excess, seconds, *columns])
    header = (
        *("map", "vertices", "worst excess", "worst seconds"),
        *("`columns`: found", "`columns`: median excess"),
    )
    report("planning_maps", header, rows, "The imported route's ends, and random ones")


def _trips(arena: Arena) -> list[SolvedTrip]:
    graph, rng = VisibilityGraph(arena, arena.task.clearance), np.random.default_rng(0)
    route = arena.targets[0].path
    pieces = shapely.get_parts(graph.floor)
    floor = pieces[shapely.distance(pieces, shapely.Point(route[0])).argmin()].buffer(-0.05)
    spots = rng.uniform(floor.bounds[:2], floor.bounds[2:], (1000, 2))
    spots = spots[shapely.contains_xy(floor, *spots.T)][: 2 * RANDOM_TRIPS]
    pairs = [(route[0], route[-1]), *spots.reshape(-1, 2, 2).tolist()]
    return [SolvedTrip(arena, start, goal, graph.shortest(start, goal)) for start, goal in pairs]


def _cells(trips: list[SolvedTrip], options: dict[str, Any]) -> list[str]:
    """Plan every trip, and return the cells of HEADERS. The clearance is the least of all paths."""
    excesses, clearances, seconds = [], [], []
    for arena, start, goal, shortest in trips:
        began = time.process_time()
        try:
            found = swarmgrn.plan(arena, start=start, goal=goal, **options)
        except swarmgrn.InputError:  # no path, or more variables than columns takes
            continue
        seconds.append(time.process_time() - began)
        excesses.append(shapely.LineString(found.path()).length / shortest - 1)
        clearances += [least_room(arena, path) for path in found.paths]
    count = f"{len(excesses)} of {len(trips)}"
    if not excesses:
        return [count, "", "", "", ""]
    gaps = (
        f"{gap:.3%}" if gap < 0.01 else f"{gap:,.0%}"
        for gap in (statistics.median(excesses), max(excesses))
    )
    return [count, *gaps, f"{min(clearances):.6f}", f"{max(seconds):.2f}"]


if __name__ == "__main__":
    main()
