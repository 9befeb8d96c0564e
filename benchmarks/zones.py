"""A zone to avoid lies across the ring's way: networks evolved with and without sensing it."""

import numpy as np

import swarmgrn
from benchmarks.tables import report
from swarmgrn import Arena, Disc, Polygon, Robots, Target, Zone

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
    rows = [
        (f"`{conditions}`", *(_cell(conditions, each) for each in ("p1,p2", "p1,p2,mud")))
        for conditions in ("ideal", "realistic")
    ]
    title = f"entrapped / breaches in {len(SEEDS)} unseen episodes"
    report("zones", ("robots", "blind to the zones", "sensing them"), rows, title)


def _cell(conditions: str, morphogens: str) -> str:
    network = swarmgrn.evolve(
        ARENA, conditions=conditions, morphogens=morphogens, evaluations=EVALUATIONS
    ).best
    print(f"{conditions}, sensing {morphogens}: {network.expression}")
    runs = swarmgrn.simulate_many(network, ARENA, SEEDS, conditions=conditions)
    means = np.mean([(each.entrapped, each.breaches) for each in runs], axis=0)
    return "{:.3f} / {:.3f}".format(*means)


if __name__ == "__main__":
    main()
