"""What each part of a circuit is worth: memory, diffusion and motifs.

python -m benchmarks.circuit_parts [RUNS [SCENE:VARIANT...]]

The suite itself has the full circuit, random search and the rivals on its own scenes.
"""

import statistics
import sys
from dataclasses import replace
from typing import Any

import swarmgrn
from swarmgrn.cli.output import print_table

# The options of `evolve` for each variant, and its change to the scene's robots.
VARIANTS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "no-memory": ({"genes": 0}, {}),
    "bare-sums": ({"max_depth": 0}, {}),
    "messages": ({}, {"messages": True}),
    "no-messages": ({}, {"messages": False}),
}
USUAL = (
    *(
        f"{scene}:{v}"
        for scene in ("foraging", "cues", "shelter")
        for v in ("no-memory", "bare-sums")
    ),
    *("decision:no-memory", "decision:messages", "band:no-messages"),
)


def main() -> None:
    runs, rows = int(sys.argv[1]) if sys.argv[1:] else 3, []
    for case in sys.argv[2:] or USUAL:
        scores, nodes = zip(
            *(trial(*case.split(":"), seed=k + 1) for k in range(runs)), strict=True
        )
        rows.append(
            [*case.split(":"), f"{statistics.median(scores):.3f}", statistics.median(nodes)]
        )
    print_table(("scene", "variant", "score", "nodes"), rows, f"Medians of {runs} runs")


def trial(name: str, variant: str, *, seed: int) -> tuple[float, int]:
    """The score in the suite's test episodes, and the size."""
    scene, (options, changes) = swarmgrn.suite_scenes(name)[name], VARIANTS[variant]
    robots: dict[str, Any] = {"conditions": replace(scene.conditions, **changes)}
    circuit = swarmgrn.evolve(scene.training_arenas, seed=seed, **robots, **options).best
    score = statistics.fmean(
        measures["score"]
        for arena, seeds in scene.tests()
        for measures in swarmgrn.simulate_many(circuit, arena, seeds, **robots)
    )
    print(f"{name}, {variant}, seed {seed}: {score:.3f}, {circuit.expression}", flush=True)
    return score, circuit.nodes


if __name__ == "__main__":
    main()
