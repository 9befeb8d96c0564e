"""The evolved network against its rivals under `realistic`, at equal budget, on unseen arenas.

    python -m benchmarks.controllers [FOLDER]

A folder keeps the runs, so that it can be interrupted. The built-in `ring`, `voronoi` and `neural`
are the `best.json` of these runs.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import swarmgrn
from benchmarks.escorts import TIGHT, UNSEEN
from swarmgrn.cli.output import print_table
from swarmgrn.design.comparison.comparison import MEASURES
from swarmgrn.design.comparison.report import footnotes, table

RIVALS = ("ring", "voronoi", "neural", "eh-grn-1")
TESTS: dict[str, dict[str, Any]] = {
    "12-robots": {"arenas": UNSEEN, "robots": 12},
    "10-robots": {"arenas": UNSEEN, "robots": 10},
    "harder-scenes": {"arenas": ("fleeing", "patrolled", "parting"), "robots": 20},
}
EPISODES = 120


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch)
        controllers = _trained(folder)
        print(*(f"{name}: {controllers[name]}" for name in ("chosen", "fittest")), sep="\n")
        shared: dict[str, Any] = {"conditions": "realistic", "resume": True}
        for name, test in TESTS.items():
            result = swarmgrn.compare(
                controllers, episodes=EPISODES, out=folder / name, **test, **shared
            )
            for arena in result.arenas:
                title = f"{arena}, {test['robots']} robots"
                print_table(("controller", *MEASURES), table(result, arena), title)
            print(*footnotes(result), sep="\n")
        few = [f"{kind}:100-102" for kind in TIGHT]
        swarmgrn.compare(
            controllers, few, robots=12, episodes=48, sweep=True, out=folder / "sweep", **shared
        )
        if sys.argv[1:]:
            print(f"The sweep is plotted in {folder / 'sweep' / 'sweep.png'}")


def _trained(folder: Path) -> dict[str, swarmgrn.Network | swarmgrn.Baseline]:
    training: dict[str, Any] = {"conditions": "realistic", "robots": 12, "resume": True}
    evolution = swarmgrn.evolve(TIGHT, out=folder / "evolved", **training)
    return {"chosen": evolution.best, "fittest": evolution.front[-1].network} | {
        name: swarmgrn.tune(name, TIGHT, out=folder / name, **training).controller
        for name in RIVALS
    }


if __name__ == "__main__":
    main()
