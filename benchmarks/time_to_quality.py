"""Quality against time on hard scenes: the default evolution beside tuning `ring`.

python -m benchmarks.time_to_quality [PICTURE]

Publishing its table also redraws the picture in the manual.
"""

import os
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

import swarmgrn
from benchmarks.tables import MANUAL, PUBLISH, report
from swarmgrn.cli.output import print_table
from swarmgrn.drawing.charts import chart

SCENES, METHODS, GOAL = ("fleeing-fast", "doors-tight"), ("evolve", "tune ring"), 0.95
BUDGETS, SEEDS = (500, 1000, 2000, 4000, 8000), (1, 2, 3)


def main() -> None:
    curves = {(scene, method): _curve(scene, method) for scene in SCENES for method in METHODS}
    rows = [
        (*key, f"{budget:,}", f"{seconds:.1f}", f"{entrapped:.3f}")
        for key, curve in curves.items()
        for budget, (seconds, entrapped) in zip(BUDGETS, curve, strict=True)
    ]
    title = f"A whole run at each budget, as medians of {len(SEEDS)}"
    print_table(("scene", "method", "evaluations", "CPU seconds", "entrapped"), rows, title)
    firsts = [(f"`{scene}`", *(_first(curves[scene, m]) for m in METHODS)) for scene in SCENES]
    report("time_to_quality", ("scene", *METHODS), firsts, f"CPU seconds to reach {GOAL}")
    for path in sys.argv[1:]:
        _draw(curves, Path(path))
    if os.environ.get(PUBLISH):
        _draw(curves, MANUAL / "pictures/time-to-quality.png")


def _first(curve: np.ndarray) -> str:
    return next((f"{seconds:.1f}" for seconds, entrapped in curve if entrapped >= GOAL), "never")


def _draw(curves: dict[tuple[str, str], np.ndarray], path: Path) -> None:
    with chart(path, (7.6, 3.2)) as figure:
        for scene, axes in zip(SCENES, figure.subplots(1, 2, sharey=True), strict=True):
            for method in METHODS:
                axes.plot(*curves[scene, method].T, "o-", label=method)
            axes.axhline(GOAL, color="grey", linestyle=":")
            axes.set(title=scene, xlabel="CPU seconds", xlim=(0, None))
        figure.axes[0].set_ylabel("entrapped, unseen")
        figure.axes[0].legend()


def _curve(scene: str, method: str) -> np.ndarray:
    _trial(scene, method, 100, 0)  # loads the compiled code
    trials = [[_trial(scene, method, budget, seed) for seed in SEEDS] for budget in BUDGETS]
    return np.median(trials, axis=1)


def _trial(name: str, method: str, budget: int, seed: int) -> tuple[float, float]:
    scene = swarmgrn.suite_scenes()[name]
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
