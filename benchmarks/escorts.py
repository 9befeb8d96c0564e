"""How well networks evolved with the default settings escort, in arenas that they never saw."""

from collections.abc import Sequence

import numpy as np

import swarmgrn
from swarmgrn.cli.output import print_table

SEEDS = range(10)
# A network holds if every episode is within these limits.
LEAST_ENTRAPPED, MOST_BREACHES = 0.98, 0.01
TIGHT = ("corridor", "doors", "clutter")
UNSEEN_SEEDS = range(100, 108)


def main() -> None:
    _from_tunnel("whole")
    _from_tunnel("whole", "clutter:1-8")
    _from_tunnel("published")
    _from_tight_arenas("ideal", (20, 10))
    _from_tight_arenas("realistic", (12, 10))


def _from_tunnel(search: str, *others: str) -> None:
    training = ["tunnel", *others]
    networks = [swarmgrn.evolve(training, search=search, seed=seed).best for seed in SEEDS]
    rows = []
    for arena in ("tunnel", "winding", "scattered"):
        by_network = [swarmgrn.simulate_many(each, arena, SEEDS) for each in networks]
        runs = [run for own in by_network for run in own]
        rows.append(
            (
                arena,
                str(sum(all(map(_holds, own)) for own in by_network)),
                f"{min(run.entrapped for run in runs):.4f}",
                f"{max(run.breaches for run in runs):.4f}",
                str(max(run.wall_contacts for run in runs)),
                f"{_mean(runs, 'standoff'):.2f}",
            )
        )
    headers = ("arena", "hold", "least entrapped", "most breaches", "most contacts", "standoff")
    trained = f"{len(SEEDS)} of the {search} search on {' and '.join(training)}"
    title = f"{trained}, each from {len(SEEDS)} starts"
    print_table(headers, rows, title)
    print("Nodes of the chosen networks:", *(network.nodes for network in networks))


def _holds(run: swarmgrn.Measures) -> bool:
    return run.entrapped >= LEAST_ENTRAPPED and run.breaches <= MOST_BREACHES


def _from_tight_arenas(conditions: str, counts: tuple[int, int]) -> None:
    network = swarmgrn.evolve(TIGHT, conditions=conditions, robots=counts[0]).best
    rows = []
    for kind in TIGHT:
        arenas = [swarmgrn.load_arena(f"{kind}:{seed}") for seed in UNSEEN_SEEDS]
        for robots in counts:
            runs = [
                run
                for arena in arenas
                for run in swarmgrn.simulate_many(
                    network, arena, range(16), robots=robots, conditions=conditions
                )
            ]
            means = (
                _mean(runs, name) for name in ("entrapped", "breaches", "standoff", "wall_contacts")
            )
            rows.append((kind, str(robots), *(f"{mean:.4f}" for mean in means)))
    headers = ("kind", "robots", "entrapped", "breaches", "standoff", "wall contacts")
    print_table(
        headers, rows, f"{conditions}: means over {len(UNSEEN_SEEDS)} unseen arenas of each kind"
    )
    print(f"Evolved on one of each kind: {network}")


def _mean(runs: Sequence[swarmgrn.Measures], name: str) -> float:
    return float(np.mean([getattr(run, name) for run in runs]))


if __name__ == "__main__":
    main()
