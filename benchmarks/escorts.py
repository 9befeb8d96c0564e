"""How well networks evolved with the default settings escort, in arenas that they never saw."""

from collections.abc import Iterator

import numpy as np

import swarmgrn
from benchmarks.tables import report

SEEDS = range(10)
# A network holds if every episode is within these limits.
LEAST_ENTRAPPED, MOST_BREACHES = 0.98, 0.01
TIGHT = ("corridor", "doors", "clutter")
UNSEEN_SEEDS = range(100, 108)
SEARCHES = (
    ("whole", ("tunnel",)),
    ("whole", ("tunnel", "clutter:1-8")),
    ("published", ("tunnel",)),
)
SWARMS = {"ideal": (20, 10), "realistic": (12, 10)}  # The robots in training, and then fewer.

Row = tuple[object, ...]


def main() -> None:
    header = (
        *("search", "trained on", "median nodes", "arena", f"hold, of {len(SEEDS)}"),
        *("least `entrapped`", "most `breaches`", "contacts", "standoff"),
    )
    rows = [row for search, training in SEARCHES for row in _transfer(search, training)]
    report("transfer", header, rows, f"Each network runs from {len(SEEDS)} starts")
    rows = [row for conditions in SWARMS for row in _in_tight_arenas(conditions)]
    title = "entrapped / breaches / standoff / wall_contacts, on unseen arenas"
    report("tight_arenas", ("robots", *(f"`{kind}`" for kind in TIGHT)), rows, title)


def _transfer(search: str, training: tuple[str, ...]) -> Iterator[Row]:
    networks = [swarmgrn.evolve(training, search=search, seed=seed).best for seed in SEEDS]
    label = (
        "default" if search == "whole" else f"`{search}`",
        ", ".join(f"`{arena}`" for arena in training),
        f"{np.median([network.nodes for network in networks]):g}",
    )
    always_holds = np.ones(len(networks), bool)
    for arena in ("tunnel", "winding", "scattered"):
        by_network = [swarmgrn.simulate_many(each, arena, SEEDS) for each in networks]
        holds = [all(map(_holds, own)) for own in by_network]
        always_holds &= holds
        runs = [run for own in by_network for run in own]
        yield (
            *label,
            f"`{arena}`",
            sum(holds),
            f"{min(run.entrapped for run in runs):.3f}",
            f"{max(run.breaches for run in runs):.3f}",
            max(run.wall_contacts for run in runs),
            f"{_mean(runs, 'standoff'):.2f}",
        )
        label = ("", "", "")
    print(f"{search}, on {', '.join(training)}: {always_holds.sum()} hold in all three arenas")


def _holds(run: swarmgrn.Measures) -> bool:
    return run.entrapped >= LEAST_ENTRAPPED and run.breaches <= MOST_BREACHES


def _in_tight_arenas(conditions: str) -> Iterator[Row]:
    trained, fewer = SWARMS[conditions]
    network = swarmgrn.evolve(TIGHT, conditions=conditions, robots=trained).best
    print(f"Evolved for {conditions} robots on one arena of each kind: {network}")
    for robots, note in ((trained, ", as trained"), (fewer, "")):
        cells = (_cell(network, kind, conditions, robots) for kind in TIGHT)
        yield f"{robots} `{conditions}`{note}", *cells


def _cell(network: swarmgrn.Network, kind: str, conditions: str, robots: int) -> str:
    runs = [
        run
        for seed in UNSEEN_SEEDS
        for run in swarmgrn.simulate_many(
            network, f"{kind}:{seed}", range(16), robots=robots, conditions=conditions
        )
    ]
    means = (_mean(runs, name) for name in ("entrapped", "breaches", "standoff", "wall_contacts"))
    return "{:.3f} / {:.3f} / {:.2f} / {:.1f}".format(*means)


def _mean(runs: list[swarmgrn.Measures], name: str) -> float:
    return float(np.mean([getattr(run, name) for run in runs]))


if __name__ == "__main__":
    main()
