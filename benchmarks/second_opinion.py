"""The exported C in MuJoCo, beside our simulator, for each robot of `real_robots` and two circuits.

    python -m benchmarks.second_opinion [FOLDER] [--only NAME...] [--episodes N]

FOLDER holds the runs of `benchmarks.real_robots`. Without it, every robot runs the untuned network.
The circuits, foraging and aggregation, were evolved for `argos` robots.
"""

import argparse
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import swarmgrn
from benchmarks.real_robots import KINDS, LABELS, ROBOTS, UNSEEN, UNTUNED
from benchmarks.tables import plus_or_minus, report

WIDEST_GAP = 0.05  # in `entrapped`
WIDEST_SHARE = 0.15  # of a circuit's score
CIRCUITS = {
    "foraging": "ahead = 3.57 - 3.81 black + 2.96 near; apart = 3.15 white; "
    "avoid = 1.21 - 0.38 OR(white, crowd; 0.07); light = 0.59 - 4.84 white",
    "aggregation": "ahead = 0.65 chance; apart = 1.41; avoid = 0.73; "
    "gather = -1.91 black + 4.05 crowd",
}
EPISODES, CIRCUIT_EPISODES = 2, 32


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.second_opinion")
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", nargs="+", choices=[*ROBOTS, *CIRCUITS])
    parser.add_argument("--episodes", type=int, default=EPISODES, help="in each arena of a robot")
    given = parser.parse_args()
    if not find_spec("mujoco"):
        print("Skipped: install swarmgrn[mujoco].")
        return
    names = given.only or [*ROBOTS, *CIRCUITS]
    apart = _robots([name for name in names if name in ROBOTS], given.folder, given.episodes)
    if apart := apart + _circuits([name for name in names if name in CIRCUITS]):
        sys.exit(f"the simulators are too far apart: {', '.join(apart)}")


def _robots(names: list[str], folder: Path | None, episodes: int) -> list[str]:
    """Print a table of the robots, and return those on which the simulators disagree."""
    means = {name: _means(name, folder, episodes) for name in names}
    if means:
        rows = [(LABELS[name], *(f"{x:.3f}" for x in own.ravel())) for name, own in means.items()]
        header = ("Robot", "`entrapped`", "in MuJoCo", "`breaches`", "in MuJoCo")
        title = f"Means of {len(KINDS) * len(UNSEEN) * episodes} episodes"
        is_whole = folder is not None and len(rows) == len(ROBOTS) and episodes == EPISODES
        report("robots_in_mujoco", header, rows, title, is_whole=is_whole)
    return [name for name, own in means.items() if np.ptp(own[0]) > WIDEST_GAP]


def _circuits(names: list[str]) -> list[str]:
    """Print a table of the circuits, and return those on which the simulators disagree."""
    rows, apart = [], []
    for name in names:
        found = swarmgrn.verify(
            CIRCUITS[name], name, conditions="argos", episodes=CIRCUIT_EPISODES, workers=1
        )
        ours, theirs = (
            np.array([each.score for each in side])  # type: ignore[attr-defined]
            for side in (found.simulator, found.mujoco)
        )
        gap = theirs.mean() / ours.mean() - 1
        cells = (plus_or_minus(own.mean(), own.std(ddof=1)) for own in (ours, theirs))
        rows.append((f"`{name}`", *cells, f"{gap:+.0%}"))
        if abs(gap) > WIDEST_SHARE:
            apart.append(name)
    if rows:
        title = f"Means and deviations of {CIRCUIT_EPISODES} episodes"
        header = ("Mission", "Our simulator", "MuJoCo", "Difference")
        report("circuits_in_mujoco", header, rows, title, is_whole=len(rows) == len(CIRCUITS))
    return apart


def _means(name: str, folder: Path | None, episodes: int) -> np.ndarray:
    """Return the means as an array indexed by [entrapped, breaches] and [simulator, MuJoCo]."""
    conditions, robots = ROBOTS[name]
    found = [
        swarmgrn.verify(
            folder / name if folder else UNTUNED,
            f"{kind}:{number}",
            robots=robots,
            conditions=conditions,
            episodes=episodes,
            workers=1,
            seed=number * episodes,
        ).means()
        for kind in KINDS
        for number in UNSEEN
    ]
    return np.array([(each["entrapped"], each["breaches"]) for each in found], float).mean(axis=0)


if __name__ == "__main__":
    main()
