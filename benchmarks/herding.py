"""Herding: the evolved network, random search and the tuned arc, at one budget, on unseen arenas.

    python -m benchmarks.herding [FOLDER]

A folder keeps the runs, so that it can be interrupted. The built-in `arc` was tuned in this way,
under `realistic`.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import swarmgrn
from benchmarks.tables import report
from swarmgrn.cli.output import print_table
from swarmgrn.design.comparison.report import footnotes, header, table

KINDS = ("herd_doors", "herd_corridor", "herd_clutter")
TRAINING = [f"{kind}:1-8" for kind in KINDS]
UNSEEN = [f"{kind}:100-129" for kind in KINDS]
EVALUATIONS, EPISODES = 10_000, 120
# Tuning starts from an arc of 50 degrees to each side, 1.1 m behind the target.
FIRST_ARC = swarmgrn.Baseline("arc", (0.3, 1, 1.1 / 1.5, 50, 3, 2, 3, 0.4))


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for conditions in ("ideal", "realistic"):
            folder = Path(sys.argv[1] if sys.argv[1:] else scratch, conditions)
            shared: dict[str, Any] = {"conditions": conditions, "resume": True}
            controllers = _trained(folder, evaluations=EVALUATIONS, **shared)
            for name in ("evolved", "random"):
                print(f"{name}, {conditions}: {controllers[name]}")
            result = swarmgrn.compare(
                controllers, UNSEEN, episodes=EPISODES, out=folder / "compared", **shared
            )
            for arena in result.arenas:
                print_table(header(result, arena), table(result, arena), f"{arena}, {conditions}")
            print(*footnotes(result), sep="\n", flush=True)
            for name in controllers:
                cells = (_cell(result, name, arena) for arena in result.arenas)
                rows.append((conditions, name, *cells))
    columns = ("Robots", "Controller", *(kind.removeprefix("herd_") for kind in KINDS))
    report("herding", columns, rows, "delivered, and time_to_deliver in seconds")


def _cell(result: swarmgrn.Comparison, name: str, arena: str) -> str:
    delivered, seconds = (result.estimate(name, arena, m) for m in ("delivered", "time_to_deliver"))
    assert delivered
    return f"{delivered.mean:.2f}, {seconds.mean:.1f}" if seconds else "none"


def _trained(folder: Path, **options: Any) -> dict[str, swarmgrn.Network | swarmgrn.Baseline]:
    return {
        "evolved": swarmgrn.evolve(TRAINING, out=folder / "evolved", **options).best,
        "random": swarmgrn.evolve(TRAINING, out=folder / "random", search="random", **options).best,
        "arc": swarmgrn.tune(FIRST_ARC, TRAINING, out=folder / "arc", **options).controller,
    }


if __name__ == "__main__":
    main()
