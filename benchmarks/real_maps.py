"""Imports every map under a folder and runs a swarm on it.

python -m benchmarks.real_maps FOLDER [CONTROLLER]

The default controller is a network that was evolved on `tunnel`.
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

import swarmgrn
from arenas.maps.grid import Grid
from arenas.maps.importing import READERS, read_grid
from benchmarks.tables import report
from sim.checking import tightest_point
from sim.scenario import Scenario
from swarmgrn import Arena

SEEDS, NETWORK = range(3), "XNOR(p2, NEG(p1; 0.5144); 0.0979)"
HEADERS = (
    *("Map", "Size (m)", "Import (s)", "Ready (s)", "Route (m)", "Least clearance (m)"),
    *("`entrapped`", "`breaches`", "`standoff` (m)"),
)


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else None
    if folder is None or not folder.is_dir():
        print("skipped: name a folder of maps, as in `python -m benchmarks.real_maps FOLDER`")
        return
    controller = sys.argv[2] if len(sys.argv) > 2 else NETWORK
    rows = [(f"`{name}`", *_cells(path, controller)) for name, path in maps_in(folder)]
    title = f"{controller}, the worst of {len(SEEDS)} seeds; CPU seconds"
    report("real_maps", HEADERS, rows, title, is_whole=controller == NETWORK)


def maps_in(folder: Path) -> Iterator[tuple[str, Path]]:
    """Yield each map's name and path. A ROS map is named after the folder of its two files."""
    for path in sorted(folder.rglob("*")):
        if path.suffix.lower() in READERS:
            yield path.parent.name if path.suffix == ".yaml" else path.stem, path


def _cells(path: Path, controller: str) -> tuple[object, ...]:
    began = time.process_time()
    arena = swarmgrn.import_map(path)
    imported = time.process_time()
    _ = Scenario(arena).world
    ready = time.process_time()
    grid, (target,) = read_grid(path), arena.targets
    runs, inside = zip(*(_run(controller, arena, grid, seed) for seed in SEEDS), strict=True)
    if (agreement := _agreement(arena, grid)) < 1 or any(inside):
        sys.exit(f"{path}: {agreement:.2%} of cells agree; {sum(inside)} positions are in a wall")
    return (
        "{:.0f} x {:.0f}".format(*arena.size),
        f"{imported - began:.1f}",
        f"{ready - imported:.1f}",
        f"{target.length:.0f}",
        f"{tightest_point(arena, target.path)[0]:.2f}",
        f"{min(run.entrapped for run in runs):.3f}",
        f"{max(run.breaches for run in runs):.3f}",
        f"{min(run.standoff or 0 for run in runs):.2f}",
    )


def _agreement(arena: Arena, grid: Grid) -> float:
    """The share of cells whose centre is in an obstacle exactly if the cell is blocked."""
    y, x = (np.indices(grid.blocked.shape) + 0.5) * grid.cell
    solid = shapely.union_all([obstacle.core for obstacle in arena.obstacles])
    return float(np.mean(shapely.contains_xy(solid, x, y) == grid.blocked))


def _run(controller: str, arena: Arena, grid: Grid, seed: int) -> tuple[swarmgrn.Measures, int]:
    """Run an episode. Returns its measures, and how many traced positions lie in a blocked cell."""
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace.csv")
        measures = swarmgrn.simulate(controller, arena, seed=seed, trace=trace)
        positions = np.loadtxt(trace, delimiter=",", skiprows=1, usecols=(3, 4))
    i, j = (positions / grid.cell).astype(int).T
    return measures, int(grid.blocked[j, i].sum())


if __name__ == "__main__":
    main()
