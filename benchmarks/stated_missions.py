"""The suite's groups `automode` and `open`: circuits beside their rivals.

python -m benchmarks.stated_missions [FOLDER...]

Without a folder it runs those groups into runs/stated-missions, which takes a few CPU hours. Given
the folders of suites, it only reports the runs that they hold.
"""

import csv
import statistics
import sys
from collections import defaultdict
from pathlib import Path

import swarmgrn
from benchmarks.tables import report

FOLDER = "runs/stated-missions"
METHODS = ("circuit", "chocolate", "neural", "random")
OPEN = {
    "flocking": ("aligned", "linked"),
    "revolving": ("entrapped", "circling"),
    "rooms": ("visited",),
    "band": ("showing",),
}
WANDERERS = "chocolate"  # Untuned, this is a random walk.

Runs = dict[str, dict[str, str]]  # the rows of runs.csv, by the run's number


def main() -> None:
    if not sys.argv[1:]:
        swarmgrn.suite(scenes=["automode", "open"], out=FOLDER, resume=True)
    runs: dict[tuple[str, str], Runs] = defaultdict(dict)
    for folder in sys.argv[1:] or [FOLDER]:
        with Path(folder, "runs.csv").open(encoding="utf-8-sig", newline="") as file:
            for row in csv.DictReader(file):
                runs[row["scene"], row["method"]][row["run"]] = row

    rows = [
        [
            f"`{scene}`",
            *(summary(runs[scene, method], "score") for method in METHODS),
            summary(runs[scene, "circuit"], "nodes"),
        ]
        for scene in swarmgrn.suite_scenes("automode")
    ]
    report("automode_group", ("mission", *METHODS, "circuit's nodes"), rows, "Scores")
    walks = swarmgrn.suite({"walk": WANDERERS}, scenes=list(OPEN))
    rows = [
        [
            *(f"`{name}`" for name in (scene, measure)),
            summary(runs[scene, "circuit"], measure),
            f"{walks.median(scene, 'walk', measure):.3f}",
            summary(runs[scene, "circuit"], "nodes"),
        ]
        for scene, measures in OPEN.items()
        for measure in measures
    ]
    report("open_group", ("scene", "measure", "circuit", "random walk", "nodes"), rows, "Measures")


def summary(runs: Runs, column: str) -> str:
    """The median of the runs and their range, or the value of a lone run."""
    values = [float(row[column]) for row in runs.values()]
    if len(values) < 2:
        return f"{values[0]:.3g} (one run)" if values else "not run"
    return f"{statistics.median(values):.3g} ({min(values):.3g} to {max(values):.3g})"


if __name__ == "__main__":
    main()
