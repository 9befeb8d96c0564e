"""The exported C in MuJoCo, beside our simulator, for each robot of `real_robots`.

    python -m benchmarks.second_opinion [FOLDER] [--only NAME...] [--episodes N]

FOLDER holds the runs of `benchmarks.real_robots`. Without it, every robot runs the untuned network.
"""

import argparse
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import swarmgrn
from benchmarks.real_robots import KINDS, ROBOTS, UNSEEN, UNTUNED
from swarmgrn.cli.output import print_table

WIDEST_GAP = 0.05  # in `entrapped`


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.second_opinion")
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(ROBOTS))
    parser.add_argument("--episodes", type=int, default=2, help="in each arena")
    given = parser.parse_args()
    if not find_spec("mujoco"):
        print("Skipped: install swarmgrn[mujoco].")
        return
    means = {name: _means(name, given.folder, given.episodes) for name in given.only or ROBOTS}
    rows = [(name, *(f"{mean:.3f}" for mean in own.ravel())) for name, own in means.items()]
    headers = ("robot", "entrapped", "in MuJoCo", "breaches", "in MuJoCo")
    print_table(headers, rows, f"Means of {len(KINDS) * len(UNSEEN) * given.episodes} episodes")
    if apart := [name for name, own in means.items() if np.ptp(own[0]) > WIDEST_GAP]:
        sys.exit(f"more than {WIDEST_GAP} apart: {', '.join(apart)}")


def _means(name: str, folder: Path | None, episodes: int) -> np.ndarray:
    """Return the means as an array indexed by [entrapped, breaches] and [simulator, MuJoCo]."""
    conditions, robots, _ = ROBOTS[name]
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
