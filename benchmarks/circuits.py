"""Circuits on `argos` robots, on one core. Given the path of a plain C model, beside that too.

The model is no part of this project. It must define
`void many(int mission, int kind, const float *genome, int seed, int episodes, int steps, int talk,
float *scores)`, where kind 2 is a circuit of plain sums.
"""

import argparse
import ctypes
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import swarmgrn
from benchmarks.tables import report
from sim.backend.workers import Workers
from sim.scenario import Scenario
from sim.simulation import run_totals
from swarmgrn.control.catalog import runnable
from swarmgrn.design.judge import SCORE_EVERY
from swarmgrn.episodes.scenarios import load_scenario

EPISODES, ROUNDS = 96, 5
# The model's own order of missions, senses and drives.
MISSIONS = ("aggregation", "foraging")
SENSES, DRIVES = ("1", "black", "white"), ("ahead", "light", "gather", "avoid")
WEIGHTS: dict[str, list[list[float]]] = {  # (drive, sense)
    "aggregation": [[1, -1, 0], [0, 0, 0], [0.5, 1, 0], [1, 0, 0]],
    "foraging": [[2.3, -1.8, 0], [0, 2.9, -1.9], [-0.2, 0, 0], [0.5, 0, 0]],
}
COMPILE = ("cc", "-O3", "-march=native", "-ffast-math", "--param", "max-completely-peel-times=2")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", nargs="?", type=Path, help="a C file")
    source, rows = parser.parse_args().model, []
    model = _compiled(source) if source else None
    for name in MISSIONS:
        scenario = load_scenario(name, None, "argos")
        works = [partial(_ours, scenario), *([partial(_theirs, model, scenario)] if model else [])]
        seconds = np.min([list(map(_cpu_seconds, works)) for _ in range(ROUNDS)], axis=0)
        rates = EPISODES * scenario.steps * scenario.arena.robots.count / seconds / 1e6
        rows.append([f"`{name}`", *(f"{x:.2f}" for x in (*rates, *(rates[0] / rates[1:])))])
    headers = ("arena", "swarmgrn", "plain C", "ratio")[: len(rows[0])]
    title = f"Million robot-steps a CPU second, over {EPISODES} starts"
    report("circuit_speed", headers, rows, title, is_whole=not model)


def _ours(scenario: Scenario) -> None:
    lines = [
        f"{drive} = "
        + " + ".join(f"{w} {s}".removesuffix(" 1") for w, s in zip(row, SENSES, strict=True) if w)
        for drive, row in zip(DRIVES, WEIGHTS[scenario.arena.name], strict=True)
        if any(row)
    ]
    circuit = runnable(swarmgrn.load_controller("\n".join(lines)))
    starts = [scenario.start(seed) for seed in range(EPISODES)]
    run_totals(scenario, circuit, starts, Workers(1), SCORE_EVERY)  # type: ignore[arg-type]


def _theirs(model: ctypes.CDLL, scenario: Scenario) -> None:
    genome, scores = np.zeros(2 + 9 * 9, np.float32), np.zeros(EPISODES, np.float32)
    genome[2:].reshape(9, 9)[: len(DRIVES), : len(SENSES)] = WEIGHTS[scenario.arena.name]
    mission = MISSIONS.index(scenario.arena.name)
    model.many(mission, 2, genome.ctypes, 0, EPISODES, scenario.steps, 0, scores.ctypes)


def _compiled(source: Path) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        library = f"{folder}/model.so"
        subprocess.run(
            [*COMPILE, "-shared", "-fPIC", source.resolve(), "-o", library, "-lm"], check=True
        )
        return ctypes.CDLL(library)


def _cpu_seconds(work: Callable[[], None]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


if __name__ == "__main__":
    main()
