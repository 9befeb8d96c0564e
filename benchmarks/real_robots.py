"""Controllers evolved for lagging robots, narrow cameras and the presets, on unseen arenas.

    python -m benchmarks.real_robots [FOLDER] [--evaluations N] [--only NAME...]

A folder keeps the runs, so that it can be interrupted, and so that `swarmgrn verify` can take them.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import swarmgrn
from benchmarks.tables import report
from swarmgrn import Conditions, Network

E_PUCK = swarmgrn.load_conditions("e-puck2")
assert E_PUCK
# The conditions of each swarm, and its number of robots.
ROBOTS = {
    "late": (Conditions(delay=0.2), 12),
    "sluggish": (Conditions(max_acceleration=1), 12),
    "a-little-of-both": (Conditions(delay=0.1, max_acceleration=2.5), 12),
    "late-and-sluggish": (Conditions(delay=0.2, max_acceleration=1), 12),
    "half-blind": (Conditions(target_field_of_view=180), 12),
    "e-puck2": (E_PUCK, 8),
    "e-puck2-lossy": (replace(E_PUCK, message_loss=0.85), 8),
    "robotarium": (swarmgrn.load_conditions("robotarium"), 8),
    "turtlebot3": (swarmgrn.load_conditions("turtlebot3"), 8),
}
LABELS = {name: f"`{name}`" for name in ROBOTS} | {
    "late": "0.2 s late",
    "sluggish": "1 m/s²",
    "a-little-of-both": "0.1 s late, 2.5 m/s²",
    "late-and-sluggish": "0.2 s late, 1 m/s²",
    "half-blind": "a camera of 180 degrees",
    "e-puck2-lossy": "`e-puck2`, 85% of messages lost",
}
KINDS = ("doors", "corridor")
TRAINING = [f"{kind}:1-8" for kind in KINDS]
UNSEEN, EPISODES = range(100, 108), range(16)  # arenas of each kind, and episodes in each arena
UNTUNED = "XOR(NEG(p2; 0.8), p1; 0)"
ALIKE, VARIED = (replace(E_PUCK, variation=share) for share in (0, 0.1))
SEEDS, EVALUATIONS = range(3), 8000
# A TurtleBot's episodes are five times as long, and the test of variation takes six runs.
SHARE_OF_BUDGET = {"turtlebot3": 0.25, "variation": 0.5}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.real_robots")
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--evaluations", type=int, default=EVALUATIONS)
    parser.add_argument("--only", nargs="+", choices=[*ROBOTS, "variation"])
    given = parser.parse_args()
    names = given.only or [*ROBOTS, "variation"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.folder or Path(scratch)
        if rows := [_row(name, folder, given.evaluations) for name in names if name in ROBOTS]:
            header = ("Robot", "`entrapped`", "`breaches`", "untuned: `entrapped`", "`breaches`")
            is_whole = len(rows) == len(ROBOTS) and given.evaluations == EVALUATIONS
            report("real_robots", header, rows, "doors / corridor", is_whole=is_whole)
        if "variation" in names:
            _compare_variation(folder, given.evaluations)


def _row(name: str, folder: Path, evaluations: int) -> list[str]:
    conditions, robots = ROBOTS[name]
    evaluations = round(evaluations * SHARE_OF_BUDGET.get(name, 1))
    evolved, cells = _evolved(folder / name, conditions, robots, evaluations), []
    for controller in (evolved, swarmgrn.parse_network(UNTUNED)):
        metrics = _tested(controller, conditions, robots)
        cells += [" / ".join(f"{each:.3f}" for each in column) for column in metrics.T]
    print(f"{name}: {evolved.expression}", flush=True)
    return [LABELS[name], *cells]


def _compare_variation(folder: Path, evaluations: int) -> None:
    """Ligot and Birattari's test: design on one model, and assess on many drawn around it."""
    rows, budget = [], round(evaluations * SHARE_OF_BUDGET["variation"])
    for name, designed_on in (("without", ALIKE), ("with", VARIED)):
        networks = [
            _evolved(folder / f"{name}-variation-{seed}", designed_on, 8, budget, seed)
            for seed in SEEDS
        ]
        cells = (
            ", ".join(f"{_tested(each, tested_on, 8)[:, 0].mean():.3f}" for each in networks)
            for tested_on in (ALIKE, VARIED)
        )
        rows.append((f"{name} variation", *cells))
    header = ("Designed", "On the model", f"With `variation = {VARIED.variation}`")
    report("variation", header, rows, "entrapped by e-pucks", is_whole=evaluations == EVALUATIONS)


def _evolved(
    run: Path, conditions: Conditions | None, robots: int, evaluations: int, seed: int = 0
) -> Network:
    return swarmgrn.evolve(
        TRAINING,
        conditions=conditions,
        robots=robots,
        evaluations=evaluations,
        seed=seed,
        out=run,
        resume=True,
    ).best


def _tested(network: Network, conditions: Conditions | None, robots: int) -> np.ndarray:
    """Rows (entrapped, breaches): the means for each kind of arena."""

    def metrics(arena: str) -> list[tuple[float | None, float]]:
        runs = swarmgrn.simulate_many(
            network, arena, EPISODES, conditions=conditions, robots=robots
        )
        return [(run.entrapped, run.breaches) for run in runs]

    table = [[metrics(f"{kind}:{seed}") for seed in UNSEEN] for kind in KINDS]
    return np.array(table, float).mean(axis=(1, 2))


if __name__ == "__main__":
    main()
