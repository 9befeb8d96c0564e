"""A zone to avoid lies across the ring's way: networks evolved with and without sensing it."""

import numpy as np

import swarmgrn
from swarmgrn import Arena, Disc, Polygon, Robots, Target, Zone
from swarmgrn.cli.output import print_table

EVALUATIONS, SEEDS = 6000, range(1000, 1064)
ZONES = (Polygon(((6, 5.9), (10, 5.9), (10, 9), (6, 9))), Disc((11, 3.2), 1.0))
ARENA = Arena(
    "marsh",
    (18, 10),
    Robots(10, ((1, 3), (5, 7))),
    (Target(((3, 5), (15, 5)), 0.3),),
    zones=tuple(Zone("mud", region, avoid=True) for region in ZONES),
)


def main() -> None:
    rows = []
    for conditions in ("ideal", "realistic"):
        for morphogens in ("p1,p2", "p1,p2,mud"):
            network = swarmgrn.evolve(
                ARENA, conditions=conditions, morphogens=morphogens, evaluations=EVALUATIONS
            ).best
            runs = swarmgrn.simulate_many(network, ARENA, SEEDS, conditions=conditions)
            means = np.mean(
                [(each.entrapped, each.breaches, each.standoff or 0) for each in runs], axis=0
            )
            rows.append((conditions, morphogens, *(f"{x:.4f}" for x in means), network.expression))
    headers = ("robots", "morphogens", "entrapped", "breaches", "standoff", "network")
    print_table(headers, rows, f"{len(SEEDS)} unseen episodes, after {EVALUATIONS:,} evaluations")


if __name__ == "__main__":
    main()
