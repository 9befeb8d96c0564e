"""The evolved network on the suite's ten core scenes.

python -m benchmarks.core_scenes [FOLDER]

It trains into runs/core-scenes, or the given folder, and repeats no finished training. That takes
about a quarter of an hour of one core.
"""

import sys

import swarmgrn
from benchmarks.tables import report

DIGITS = {"entrapped": 3, "breaches": 3, "nodes": 1, "standoff": 2, "wall_contacts": 1}


def main() -> None:
    folder = sys.argv[1] if sys.argv[1:] else "runs/core-scenes"
    result = swarmgrn.suite(scenes="core", methods="network", out=folder, resume=True)
    rows = []
    for scene in (*swarmgrn.suite_scenes("core"), "core"):
        cells = [f"{result.median(scene, 'network', name):.{n}f}" for name, n in DIGITS.items()]
        if runs := [run.success for run in result.runs if run.scene == scene]:
            cells[0] += f" ({min(runs):.3f} to {max(runs):.3f})"
        rows.append([f"`{scene}`" if runs else "mean", *cells])
    report("core-scenes", ["scene", *DIGITS], rows, "Medians of three runs")


if __name__ == "__main__":
    main()
