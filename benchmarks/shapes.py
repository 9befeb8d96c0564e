"""Shapes: the evolved network, random search and the tuned rival, at one budget, on unseen shapes.

    python -m benchmarks.shapes [FOLDER]

A folder keeps the runs, so that it can be interrupted. The built-in `outline` and `mean-shift` were
tuned in this way, under `realistic`.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import swarmgrn
from arenas.shapes.generators import TUNNEL_TO
from benchmarks.tables import report
from sim.scenario import Scenario
from sim.simulation import Simulation
from swarmgrn.control.catalog import runnable

EVALUATIONS = {"outline": 4000, "filled": 2000}  # mean-shift is slow to run
EPISODES = 16
# Five consecutive seeds give one shape of each family.
TRAINING_SEEDS, UNSEEN_SEEDS = "1-10", range(100, 105)
# Where tuning starts: `ring` as it ships, and a mean-shift that already fills a shape well.
RIVALS = {
    "outline": swarmgrn.Baseline("outline", swarmgrn.load_controller("ring").parameters),  # type: ignore[union-attr,arg-type]
    "filled": swarmgrn.Baseline("mean-shift", (0.3, 3, 1.1, 6, 1.8, 0.7, 1.5, 0.3, 8, 0.4)),
}
COLUMNS = (
    *("Shape", "Robots", "Controller", "In the open", "Through the tunnel", "After"),
    *("Wall contacts", "Robot contacts", "Fitness"),
)

Controller = swarmgrn.Network | swarmgrn.Baseline


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch)
        for kind in RIVALS:
            for conditions in ("ideal", "realistic"):
                controllers = _trained(kind, conditions, folder / f"{kind}-{conditions}")
                for name, controller in controllers.items():
                    print(f"{name}, {kind}, {conditions}: {controller}", flush=True)
                    rows.append((kind, conditions, name, *_tested(controller, kind, conditions)))
                if kind == "filled":
                    _spell(controllers["evolved"], conditions)
    report("shapes", COLUMNS, rows, "formed / coverage, on unseen shapes")


def _trained(kind: str, conditions: str, folder: Path) -> dict[str, Controller]:
    arenas, rival = [f"{kind}:{TRAINING_SEEDS}", f"{kind}_tunnel:{TRAINING_SEEDS}"], RIVALS[kind]
    options: dict[str, Any] = {"conditions": conditions, "resume": True}
    options["evaluations"] = EVALUATIONS[kind]
    return {
        "evolved": swarmgrn.evolve(arenas, out=folder / "evolved", **options).best,
        "random": swarmgrn.evolve(arenas, out=folder / "random", search="random", **options).best,
        rival.kind: swarmgrn.tune(rival, arenas, out=folder / rival.kind, **options).controller,
    }


def _tested(controller: Controller, kind: str, conditions: str) -> list[str]:
    """Means over the unseen shapes and their episodes. Contacts are for one episode."""
    in_the_open = [_run(controller, f"{kind}:{seed}", conditions)[0] for seed in UNSEEN_SEEDS]
    runs = [_run(controller, f"{kind}_tunnel:{seed}", conditions) for seed in UNSEEN_SEEDS]
    in_tunnels, afterwards = zip(*runs, strict=True)

    def mean(results: Any, name: str) -> float:
        return float(np.mean([each[name] for each in results]))

    return [
        *(
            f"{mean(results, 'formed'):.3f} / {mean(results, 'coverage'):.3f}"
            for results in (in_the_open, in_tunnels, afterwards)
        ),
        f"{mean(in_tunnels, 'wall_contacts'):.1f}",
        f"{mean(in_tunnels, 'robot_contacts'):.0f}",
        f"{mean([*in_the_open, *in_tunnels], 'fitness'):.3f}",
    ]


def _run(controller: Controller, name: str, conditions: str) -> list[dict[str, np.ndarray]]:
    """Return the metrics of whole episodes.

    With a tunnel, also return those of the single step 10 s after the shape has left it.
    """
    arena = swarmgrn.load_arena(name)
    scenario = Scenario(arena, swarmgrn.load_conditions(conditions))
    starts = [scenario.start(seed) for seed in range(EPISODES)]
    simulation = Simulation(scenario, runnable(controller), starts)
    totals, mission, later = simulation.blocks[0].state.totals, scenario.mission, []
    if arena.obstacles:
        (target,) = arena.targets
        tail = target.path[0][0] + min(x for x, _ in target.shape or ())
        seconds = arena.task.settle + (TUNNEL_TO - tail) / target.speed + 10
        simulation.advance(round(seconds / arena.task.time_step) - 1)
        before = totals.copy()
        simulation.advance()
        later.append(mission.metrics(totals - before))
    simulation.advance(arena.steps)
    return [mission.metrics(totals) | {"fitness": mission.cost(totals)}, *later]


def _spell(network: Controller, conditions: str) -> None:
    arena = swarmgrn.shape_arena("SWARM", robots=1000)
    measures: Any = swarmgrn.simulate(network, arena, conditions=conditions)
    print(
        f"1,000 {conditions} robots fill SWARM, {arena.size[0] - 6:.0f} m wide, after "
        f"{arena.task.settle:g} s: formed {measures.formed:.3f}, coverage {measures.coverage:.3f}"
    )


if __name__ == "__main__":
    main()
