"""Exported controllers in ARGoS, beside our simulator.

    python -m benchmarks.argos [CONTROLLER...] [--arena ARENA] [--episodes N] [--keep FOLDER]

Without --arena, a controller's file is named after its arena, as in foraging-1.json. By default the
controllers are those in benchmarks/evolved. It needs `argos3` with the e-puck plug-in on the PATH.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

import swarmgrn
from benchmarks.tables import plus_or_minus, report
from sim.missions.reports import reported

CIRCUITS = sorted(map(str, Path(__file__).with_name("evolved").glob("*.json")))
OUR_EPISODES, THEIR_EPISODES = 96, 12
FIRST_SEED = 1_000_001  # ARGoS takes a seed of 0 to mean the clock


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.argos")
    parser.add_argument("controllers", nargs="*", default=CIRCUITS)
    parser.add_argument("--arena")
    parser.add_argument("--conditions", default="argos")
    parser.add_argument("--episodes", type=int, default=THEIR_EPISODES, help="in ARGoS")
    parser.add_argument("--keep", type=Path, help="a folder for the exports and their traces")
    given = parser.parse_args()
    if not shutil.which("argos3"):
        print("Skipped: argos3 is not on the PATH.")
        return
    rows = []
    for number, controller in enumerate(given.controllers):
        name = Path(controller).stem if controller.endswith(".json") else str(number)
        arena, robot = given.arena or name.rpartition("-")[0], given.conditions
        seeds = range(FIRST_SEED, FIRST_SEED + OUR_EPISODES)
        swarmgrn.simulate(controller, arena, conditions=robot)  # This loads the code.
        began = time.process_time()
        ours = swarmgrn.simulate_many(controller, arena, seeds, conditions=robot, workers=1)
        our_seconds = (time.process_time() - began) / OUR_EPISODES
        with tempfile.TemporaryDirectory() as scratch:
            folder = (given.keep or Path(scratch)) / name
            swarmgrn.export(controller, folder, arena=arena, conditions=robot, target="argos")
            build(folder)
            began = os.times().children_user
            traces = list(run(folder, given.episodes))
            their_seconds = (os.times().children_user - began) / given.episodes
            theirs = [swarmgrn.score(trace, folder / "arena.toml") for trace in traces]
        measure = reported(ours[0])[0].name
        cells = (_mean([each[measure] for each in side]) for side in (ours, theirs))
        rows.append((f"`{name}`", *cells, f"{their_seconds / our_seconds:.0f}"))
        print(*rows[-1], file=sys.stderr)
    header = ("Controller", f"Ours, {OUR_EPISODES} episodes", f"ARGoS, {given.episodes} episodes")
    is_whole = vars(given) | {"keep": None} == vars(parser.parse_args([]))
    report(
        "argos",
        (*header, "Times as fast"),
        rows,
        "Means of the mission's first measure",
        is_whole=is_whole,
    )


def build(folder: Path) -> None:
    _call(folder, "make")


def run(folder: Path, episodes: int) -> Iterator[Path]:
    """Run an export that has been built, and give the trace of each episode."""
    experiment = ElementTree.parse(folder / "experiment.argos")
    for seed in range(FIRST_SEED, FIRST_SEED + episodes):
        next(experiment.iter("experiment")).set("random_seed", str(seed))
        experiment.write(folder / "seeded.argos")
        _call(folder, "argos3", "-n", "-c", "seeded.argos")
        yield (folder / "trace.csv").replace(folder / f"trace-{seed}.csv")


def _call(folder: Path, *command: str) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-4000:]}")


def _mean(values: list[float]) -> str:
    """The mean and its standard error."""
    return plus_or_minus(float(np.mean(values)), np.std(values) / max(len(values) - 1, 1) ** 0.5)


if __name__ == "__main__":
    main()
