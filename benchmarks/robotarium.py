"""Controllers evolved for the Robotarium: with false rays here, and in its own simulator.

    python -m benchmarks.robotarium [FOLDER] [--evaluations N]

A folder keeps the runs and the traces, so that it can be interrupted. The second table needs the
Robotarium's Python simulator, the package `rps`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import shapely

import swarmgrn
from benchmarks.real_robots import KINDS, TRAINING
from swarmgrn.cli.output import print_table

SEEDS, EPISODES = range(3), 16
UNSEEN = [f"{kind}:{number}" for number in range(100, 104) for kind in KINDS]
MOST_LOSS, LEAST_ENTRAPPED = 0.02, 0.95


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.robotarium")
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--evaluations", type=int, default=2000)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        runs = [(given.folder or Path(scratch)) / f"seed-{seed}" for seed in SEEDS]
        for seed, run in zip(SEEDS, runs, strict=True):
            if not (run / "best.json").exists():
                options = {"evaluations": given.evaluations, "seed": seed, "workers": 1}
                swarmgrn.evolve(TRAINING, conditions="robotarium", out=run, resume=True, **options)
        is_met = _with_false_rays(runs)
        if not find_spec("rps"):
            print("Skipped the rest: install the Robotarium's simulator.")
        else:
            is_met &= _in_their_simulator(runs)
    if not is_met:
        sys.exit("a target was missed")


def _with_false_rays(runs: list[Path]) -> bool:
    lying = swarmgrn.load_conditions("robotarium")
    assert lying
    honest = replace(lying, ray_dropouts=0, ray_outliers=0)
    means = np.array([[_entrapped(run, robot) for robot in (honest, lying)] for run in runs])
    rows = [(seed, *(f"{x:.3f}" for x in pair)) for seed, pair in zip(SEEDS, means, strict=True)]
    print_table(("seed", "true rays", "false rays"), rows, "entrapped, in our simulator")
    return bool((means[:, 0] - means[:, 1] <= MOST_LOSS).all())


def _entrapped(run: Path, robot: swarmgrn.Conditions) -> float:
    batches = (swarmgrn.simulate_many(run, a, range(EPISODES), conditions=robot) for a in UNSEEN)
    return float(np.mean([each.entrapped for batch in batches for each in batch]))


def _in_their_simulator(runs: list[Path]) -> bool:
    found = np.array([[_episode(run, arena) for arena in UNSEEN] for run in runs])
    rows = [
        (
            seed,
            f"{passed.sum():.0f}",
            f"{gaps.min():.3f}",
            f"{held.mean():.3f}",
            f"{held.min():.3f}",
        )
        for seed, (passed, gaps, held) in zip(SEEDS, found.transpose(0, 2, 1), strict=True)
    ]
    headers = "seed", "passed", "least gap to a wall, m", "entrapped", "at worst"
    print_table(headers, rows, f"{len(UNSEEN)} arenas, in the Robotarium's simulator")
    return bool((found[..., :2] > 0).all() and found[..., 2].mean(axis=1).min() >= LEAST_ENTRAPPED)


def _episode(run: Path, name: str) -> tuple[bool, float, float]:
    """Return whether the Robotarium's checks passed, the least gap to a wall, and `entrapped`."""
    folder = run / name.replace(":", "-")
    trace, report = folder / "trace.csv", folder / "report.txt"
    if not report.exists():
        swarmgrn.export(run, folder / "run.py", target="robotarium", arena=name)
        command, settings = [sys.executable, "run.py", "--quick"], {"MPLBACKEND": "Agg"}
        report.write_bytes(subprocess.check_output(command, cwd=folder, env=os.environ | settings))
    arena = swarmgrn.load_arena(name, conditions="robotarium")
    walls = shapely.union_all([arena.edge.area.boundary, *(each.area for each in arena.obstacles)])
    places = shapely.points(np.loadtxt(trace, delimiter=",", skiprows=1, usecols=(2, 3)))
    gap = shapely.distance(walls, places).min() - arena.robots.radius
    entrapped = swarmgrn.score(trace, arena, conditions="robotarium").entrapped
    return "No errors or warnings" in report.read_text(), gap, entrapped


if __name__ == "__main__":
    main()
