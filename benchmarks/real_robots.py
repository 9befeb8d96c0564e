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
from swarmgrn import Conditions, Network
from swarmgrn.cli.output import print_table

E_PUCK = swarmgrn.load_conditions("e-puck2")
assert E_PUCK
# Each robot, how many of them there are, and the `entrapped` that it should reach.
ROBOTS = {
    "late": (Conditions(delay=0.2), 12, 0.97),
    "sluggish": (Conditions(max_acceleration=1), 12, 0.97),
    "a-little-of-both": (Conditions(delay=0.1, max_acceleration=2.5), 12, 0.97),
    "late-and-sluggish": (Conditions(delay=0.2, max_acceleration=1), 12, 0.90),
    "half-blind": (Conditions(target_field_of_view=180), 12, 0.85),
    "e-puck2": (E_PUCK, 8, 0.95),
    "e-puck2-lossy": (replace(E_PUCK, message_loss=0.85), 8, 0.95),
    "robotarium": (swarmgrn.load_conditions("robotarium"), 8, 0.95),
    "turtlebot3": (swarmgrn.load_conditions("turtlebot3"), 8, 0.95),
}
KINDS = ("doors", "corridor")
TRAINING = [f"{kind}:1-8" for kind in KINDS]
UNSEEN, EPISODES = range(100, 108), range(16)  # arenas of each kind, and episodes in each arena
UNTUNED = "XOR(NEG(p2; 0.8), p1; 0)"
ALIKE, VARIED = (replace(E_PUCK, variation=share) for share in (0, 0.1))
SEEDS = range(3)
# A TurtleBot's episodes are five times as long, and the test of variation takes six runs.
SHARE_OF_BUDGET = {"turtlebot3": 0.25, "variation": 0.5}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.real_robots")
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--evaluations", type=int, default=8000)
    parser.add_argument("--only", nargs="+", choices=[*ROBOTS, "variation"])
    given = parser.parse_args()
    names = given.only or [*ROBOTS, "variation"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.folder or Path(scratch)
        if rows := [_row(name, folder, given.evaluations) for name in names if name in ROBOTS]:
            headers = ("robot", "aim", "evolved", "breaches", "untuned", "breaches", "network")
            print_table(headers, rows, "entrapped, as doors / corridor")
        if "variation" in names:
            _compare_variation(folder, given.evaluations)


def _row(name: str, folder: Path, evaluations: int) -> list[str]:
    conditions, robots, aim = ROBOTS[name]
    evaluations = round(evaluations * SHARE_OF_BUDGET.get(name, 1))
    evolved, cells = _evolved(folder / name, conditions, robots, evaluations), []
    for controller in (evolved, swarmgrn.parse_network(UNTUNED)):
        metrics = _tested(controller, conditions, robots)
        cells += [" / ".join(f"{each:.3f}" for each in column) for column in metrics.T]
    return [name, f"{aim:.2f}", *cells, evolved.expression]


def _compare_variation(folder: Path, evaluations: int) -> None:
    """Ligot and Birattari's test: design on one model, and assess on many drawn around it."""
    rows, evaluations = [], round(evaluations * SHARE_OF_BUDGET["variation"])
    for name, designed_on in (("without", ALIKE), ("with", VARIED)):
        for seed in SEEDS:
            run = folder / f"{name}-variation-{seed}"
            network = _evolved(run, designed_on, 8, evaluations, seed)
            model, varied = (_tested(network, c, 8)[:, 0].mean() for c in (ALIKE, VARIED))
            rows.append((name, seed, f"{model:.3f}", f"{varied:.3f}", f"{model - varied:.3f}"))
    headers = ("designed", "seed", "on the model", "on varied robots", "lost")
    print_table(headers, rows, f"entrapped by e-pucks, and a variation of {VARIED.variation}")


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
