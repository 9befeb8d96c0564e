"""What each part of a circuit is worth: memory, diffusion and motifs.

python -m benchmarks.circuit_parts [RUNS [SCENE:VARIANT...]]

Finished trials are kept in runs/circuit-parts, and the table covers all that are there. The suite
has the full circuit, random search and the rivals on the same scenes.
"""

import json
import statistics
import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import swarmgrn
from benchmarks.tables import report

FOLDER = Path("runs/circuit-parts")
# The options of `evolve` for each variant, and its change to the scene's robots.
VARIANTS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "no-memory": ({"genes": 0}, {}),
    "bare-sums": ({"max_depth": 0}, {}),
    "messages": ({}, {"messages": True}),
    "no-messages": ({}, {"messages": False}),
}
USUAL = (
    *(
        f"{scene}:{variant}"
        for scene in ("aggregation", "foraging", "cues", "shelter")
        for variant in ("no-memory", "bare-sums")
    ),
    *("decision:messages", "band:no-messages"),
)


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    for seed in range(1, 1 + (int(sys.argv[1]) if sys.argv[1:] else 3)):
        for case in sys.argv[2:] or USUAL:
            scene, variant = case.split(":")
            if not (path := FOLDER / f"{scene}.{variant}.{seed}.json").exists():
                path.write_text(json.dumps(trial(scene, variant, seed)))
    trials = defaultdict(list)
    for path in sorted(FOLDER.glob("*.json")):
        trials[tuple(path.name.split(".")[:2])].append(json.loads(path.read_text()))
    rows = [
        [
            *case,
            len(runs),
            *(f"{statistics.median(r[k] for r in runs):.3g}" for k in ("score", "nodes")),
        ]
        for case, runs in trials.items()
    ]
    report("circuit_parts", ("scene", "variant", "runs", "score", "nodes"), rows, "Medians")


def trial(name: str, variant: str, seed: int) -> dict[str, Any]:
    """Design a circuit, and score it in the suite's test episodes."""
    scene, (options, changes) = swarmgrn.suite_scenes(name)[name], VARIANTS[variant]
    assert isinstance(scene.conditions, swarmgrn.Conditions)
    robots: dict[str, Any] = {"conditions": replace(scene.conditions, **changes)}
    circuit = swarmgrn.evolve(scene.training_arenas, seed=seed, **robots, **options).best
    score = statistics.fmean(
        measures["score"]
        for arena, seeds in scene.tests()
        for measures in swarmgrn.simulate_many(circuit, arena, seeds, **robots)
    )
    print(f"{name}, {variant}, seed {seed}: {score:.3f}, {circuit.expression}", flush=True)
    return {"score": score, "nodes": circuit.nodes, "circuit": circuit.expression}


if __name__ == "__main__":
    main()
