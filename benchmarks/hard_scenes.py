"""Networks, circuits and the best tuned rival, on scenes with many targets or few robots.

python -m benchmarks.hard_scenes [SCENE ... | door]

Only a run of every scene writes the manual's table.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np

import swarmgrn
from benchmarks.tables import report
from swarmgrn.cli.output import print_table

ARENAS = Path(__file__).with_name("arenas")
SEEDS, TEST_SEEDS, BUDGET = (1, 2, 3), range(1000, 1128), 20_000
# The arena, the robots, the measure of success, and the rival.
SCENES: dict[str, tuple[Any, Any, str, str]] = {
    "six_ways": ("six_ways", "ideal", "entrapped", "voronoi"),
    "ten_sheep": (ARENAS / "ten_sheep.toml", "ideal", "delivered", "arc"),
    "thirty_sheep": ("thirty_sheep", "ideal", "delivered", "arc"),
    "few": (ARENAS / "few.toml", "realistic", "entrapped", "ring"),
    "four_ways": ("four_ways", swarmgrn.Conditions(failures=0), "entrapped", "voronoi"),
}


def trials(name: str, method: str) -> tuple[str, str]:
    """Train once for each seed. Return the cells for success and breaches, and for the nodes."""
    arena, conditions, success, rival = SCENES[name]
    rows = []
    for seed in SEEDS:
        settings: dict[str, Any] = {"conditions": conditions, "evaluations": BUDGET, "seed": seed}
        if method == rival:
            controller = swarmgrn.tune(rival, arena, **settings).controller
        else:
            controller = swarmgrn.evolve(arena, controller=method, **settings).best
        runs = swarmgrn.simulate_many(controller, arena, TEST_SEEDS, conditions=conditions)
        means = np.mean([(each[success], each.breaches) for each in runs], axis=0)
        rows.append([*means, getattr(controller, "nodes", 0)])
        written = getattr(controller, "expression", method)
        print(f"{name}, seed {seed}: {means[0]:.3f} / {means[1]:.3f} with {written}", flush=True)
    scores, (median, breaches, nodes) = np.array(rows)[:, 0], np.median(rows, axis=0)
    return f"{median:.3f} ({scores.min():.3f} to {scores.max():.3f}) / {breaches:.3f}", f"{nodes:g}"


def race(name: str) -> list[str]:
    *_, rival = SCENES[name]
    designs = *trials(name, "network"), *trials(name, "circuit")
    return [f"`{name}`", *designs, f"`{rival}` {trials(name, rival)[0]}"]


def reversals() -> None:
    """Ten runs through a door, where a search that ignores reversals may leave robots shaking."""
    door, shares = ARENAS / "door.toml", []
    for seed in range(10):
        best = swarmgrn.evolve(door, evaluations=4000, seed=seed).best
        runs = swarmgrn.simulate_many(best, door, TEST_SEEDS)
        shares.append(np.mean([each.reversals for each in runs]))
    print(f"door: reversals {np.sort(shares).round(4)}", flush=True)


def main() -> None:
    chosen = sys.argv[1:] or [*SCENES, "door"]
    header = ["scene", "network", "nodes", "circuit", "nodes", "rival"]
    rows = [race(scene) for scene in chosen if scene != "door"]
    title = "Success / breaches, as medians of three runs"
    if set(chosen) >= set(SCENES):
        report("hard-scenes", header, rows, title)
    elif rows:
        print_table(header, rows, title)
    if "door" in chosen:
        reversals()


if __name__ == "__main__":
    main()
