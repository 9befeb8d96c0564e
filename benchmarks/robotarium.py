"""Controllers evolved for the Robotarium: with false rays here, and in its own simulator.

    python -m benchmarks.robotarium [FOLDER] [--evaluations N]

A folder keeps the runs and the traces, so that it can be interrupted. The last columns need the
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
from benchmarks.tables import report

SEEDS, EVALUATIONS, EPISODES = range(3), 2000, 16
UNSEEN = [f"{kind}:{number}" for number in range(100, 104) for kind in KINDS]
MOST_LOSS, LEAST_ENTRAPPED = 0.02, 0.95
HEADER = (
    *("Seed", "Ours, true rays", "Ours, false rays"),
    *("Theirs", "At worst", "Passed their checks", "Least gap to a wall, m"),
)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.robotarium")
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--evaluations", type=int, default=EVALUATIONS)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        runs = [(given.folder or Path(scratch)) / f"seed-{seed}" for seed in SEEDS]
        for seed, run in zip(SEEDS, runs, strict=True):
            if not (run / "best.json").exists():
                options = {"evaluations": given.evaluations, "seed": seed, "workers": 1}
                swarmgrn.evolve(TRAINING, conditions="robotarium", out=run, resume=True, **options)
        ours = np.array([_with_true_and_false_rays(run) for run in runs])
        rows = [[seed, *(f"{x:.3f}" for x in own)] for seed, own in zip(SEEDS, ours, strict=True)]
        is_met = (ours[:, 0] - ours[:, 1] <= MOST_LOSS).all()
        if has_theirs := bool(find_spec("rps")):
            for row, run in zip(rows, runs, strict=True):
                passed, gaps, held = np.array([_episode(run, arena) for arena in UNSEEN]).T
                row += [f"{held.mean():.3f}", f"{held.min():.3f}"]
                row += [f"{passed.sum():.0f} of {len(UNSEEN)}", f"{gaps.min():.3f}"]
                is_met &= passed.all() and gaps.min() > 0 and held.mean() >= LEAST_ENTRAPPED
        else:
            print("Skipped the Robotarium's simulator, which is not installed.")
    is_whole = has_theirs and given.evaluations == EVALUATIONS
    report("robotarium", HEADER[: len(rows[0])], rows, "entrapped", is_whole=is_whole)
    if not is_met:
        sys.exit("a target was missed")


def _with_true_and_false_rays(run: Path) -> tuple[float, float]:
    preset = swarmgrn.load_conditions("robotarium")
    assert preset
    return _entrapped(run, replace(preset, ray_dropouts=0, ray_outliers=0)), _entrapped(run, preset)


def _entrapped(run: Path, robot: swarmgrn.Conditions) -> float:
    batches = (swarmgrn.simulate_many(run, a, range(EPISODES), conditions=robot) for a in UNSEEN)
    return float(np.mean([each.entrapped for batch in batches for each in batch]))


def _episode(run: Path, name: str) -> tuple[bool, float, float]:
    """Return whether the Robotarium's checks passed, the least gap to a wall, and `entrapped`."""
    folder = run / name.replace(":", "-")
    trace, verdict = folder / "trace.csv", folder / "report.txt"
    if not verdict.exists():
        swarmgrn.export(run, folder / "run.py", target="robotarium", arena=name)
        command, settings = [sys.executable, "run.py", "--quick"], {"MPLBACKEND": "Agg"}
        verdict.write_bytes(subprocess.check_output(command, cwd=folder, env=os.environ | settings))
    arena = swarmgrn.load_arena(name, conditions="robotarium")
    walls = shapely.union_all([arena.edge.area.boundary, *(each.area for each in arena.obstacles)])
    positions = shapely.points(np.loadtxt(trace, delimiter=",", skiprows=1, usecols=(2, 3)))
    gap = shapely.distance(walls, positions).min() - arena.robots.radius
    entrapped = swarmgrn.score(trace, arena, conditions="robotarium").entrapped
    return "No errors or warnings" in verdict.read_text(), gap, entrapped


if __name__ == "__main__":
    main()
