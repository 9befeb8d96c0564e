"""Published AutoMoDe machines in this simulator, beside their scores in ARGoS.

python -m benchmarks.automode FOLDER

The folder holds `foraging.txt` and `aggregation.txt`, each with ten of AutoMoDe's published
machines, one to a line.
"""

import sys
from pathlib import Path

import numpy as np

import swarmgrn
from benchmarks.tables import report

EPISODES = 64
# Means of 20 episodes in ARGoS 3.0.0-beta48, in the order of the files.
IN_ARGOS = {
    "foraging": [27.6, 33.3, 21.7, 37.9, 22.8, 24.9, 33.0, 23.8, 27.2, 21.9],
    "aggregation": [0.41, 0.18, 0.54, 0.60, 0.24, 0.39, 0.48, 0.30, 0.40, 0.26],
}


def main() -> None:
    if not sys.argv[1:]:
        print("Skipped: give the folder that holds the published machines.")
        return
    rows = []
    for mission, theirs in IN_ARGOS.items():
        ours = scores(Path(sys.argv[1]), mission, EPISODES)
        metrics = np.mean(ours), np.mean(theirs), np.corrcoef(ours, theirs)[0, 1]
        rows.append([mission, *(f"{each:.3g}" for each in metrics)])
    header = "mission", "mean here", "mean in ARGoS", "correlation"
    report("automode", header, rows, "Ten machines each")


def scores(folder: Path, mission: str, episodes: int) -> list[float]:
    lines = (folder / f"{mission}.txt").read_text().strip().splitlines()
    runs = (swarmgrn.simulate_many(m, mission, range(episodes), conditions="argos") for m in lines)
    return [float(np.mean([measures["score"] for measures in run])) for run in runs]


if __name__ == "__main__":
    main()
