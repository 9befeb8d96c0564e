"""Quality against time on a hard scene: the default evolution beside tuning `ring`.

python -m benchmarks.time_to_quality [PICTURE]
"""

import sys
import time
from typing import Any

import numpy as np

import swarmgrn
from swarmgrn.cli.output import print_table
from swarmgrn.drawing.charts import chart

SCENE, GOAL = "fleeing-fast", 0.95
BUDGETS, SEEDS = (500, 1000, 2000, 4000, 8000), (1, 2, 3)


def main() -> None:
    _trial("evolve", 100, 0)  # loads the compiled code
    _trial("tune ring", 100, 0)
    curves = {
        method: np.array(
            [np.median([_trial(method, budget, s) for s in SEEDS], axis=0) for budget in BUDGETS]
        )
        for method in ("evolve", "tune ring")
    }
    rows = [
        (method, f"{budget:,}", f"{seconds:.1f}", f"{entrapped:.3f}")
        for method, curve in curves.items()
        for budget, (seconds, entrapped) in zip(BUDGETS, curve, strict=True)
    ]
    title = f"{SCENE}: a whole run at each budget, as medians of {len(SEEDS)}"
    print_table(("method", "evaluations", "CPU seconds", "entrapped"), rows, title)
    for path in sys.argv[1:]:
        with chart(path, (5.6, 3.4)) as figure:
            axes = figure.subplots()
            for method, curve in curves.items():
                axes.plot(*curve.T, "o-", label=method)
            axes.axhline(GOAL, color="grey", linestyle=":")
            axes.set(title=SCENE, xlabel="CPU seconds", ylabel="entrapped, unseen", xlim=(0, None))
            axes.legend()


def _trial(method: str, budget: int, seed: int) -> tuple[float, float]:
    scene = swarmgrn.suite_scenes()[SCENE]
    shared: dict[str, Any] = {"conditions": scene.conditions, "workers": 1}
    options: dict[str, Any] = {**shared, "evaluations": budget, "seed": seed}
    arenas = scene.training_arenas
    began = time.process_time()
    found: Any = (
        swarmgrn.evolve(arenas, **options).best
        if method == "evolve"
        else swarmgrn.tune("ring", arenas, **options).controller
    )
    seconds = time.process_time() - began
    tests = (swarmgrn.simulate_many(found, *test, **shared) for test in scene.tests())
    return seconds, float(np.mean([each.entrapped for runs in tests for each in runs]))


if __name__ == "__main__":
    main()
