"""What each part of the search is worth, on three scenes of the suite.

python -m benchmarks.ablation [--runs N] [--evaluations N]
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import swarmgrn
from benchmarks.tables import report

SCENES = ("doors-fast", "fleeing-fast", "patrolled")
RUNS, EVALUATIONS = 3, 8000
THREE_NODES = "ANDN(p1, p2; 0.4)"


def _evolved(**options: Any) -> Callable[..., Any]:
    return lambda arenas, **shared: swarmgrn.evolve(arenas, **shared, **options).best


def _tuned(**options: Any) -> Callable[..., Any]:
    tune: Any = partial(swarmgrn.tune, THREE_NODES, **options)
    return lambda arenas, **shared: tune(arenas, **shared).controller


VARIANTS = {
    "the full search": _evolved(),
    "`--search random`": _evolved(search="random"),
    "`--gains fixed`": _evolved(gains="fixed"),
    "`ANDN(p1, p2)`, tuned by `snes`": _tuned(),
    "`ANDN(p1, p2)`, tuned by `cmaes`": _tuned(algorithm="cmaes"),
    "with `neighbour`": _evolved(morphogens="p1,p2,neighbour"),
    "with `lead`": _evolved(morphogens="p1,p2,lead"),
    "with `mover`": _evolved(morphogens="p1,p2,mover"),
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.ablation")
    parser.add_argument("--runs", type=int, default=RUNS)
    parser.add_argument("--evaluations", type=int, default=EVALUATIONS)
    given = parser.parse_args()
    runs, evaluations = given.runs, given.evaluations
    rows = []
    for variant, train in VARIANTS.items():
        rows.append([variant, *(_cell(variant, train, name, runs, evaluations) for name in SCENES)])
        print(*rows[-1], sep=" | ", flush=True)
    title = f"entrapped / breaches: medians of {runs}, at {evaluations:,} evaluations"
    header = ("search", *(f"`{name}`" for name in SCENES))
    report("ablation", header, rows, title, is_whole=(runs, evaluations) == (RUNS, EVALUATIONS))


def _cell(variant: str, train: Callable[..., Any], name: str, runs: int, evaluations: int) -> str:
    scene = swarmgrn.suite_scenes()[name]
    if "mover" in variant and not scene.training_arenas[0].movers:
        return "no mover"
    metrics = []
    for seed in range(1, runs + 1):
        shared = {"conditions": scene.conditions, "workers": 1}
        controller = train(scene.training_arenas, evaluations=evaluations, seed=seed, **shared)
        tests = [
            each
            for arena, seeds in scene.tests()
            for each in swarmgrn.simulate_many(controller, arena, seeds, **shared)  # type: ignore[arg-type]
        ]
        metrics.append(np.mean([(m.entrapped, m.breaches) for m in tests], axis=0))
    return "{:.3f} / {:.3f}".format(*np.median(metrics, axis=0))


if __name__ == "__main__":
    main()
