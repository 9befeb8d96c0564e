"""The suite's groups `core` and `hard`: evolved networks beside their tuned rivals.

python -m benchmarks.encircling [FOLDER]

It trains into runs/encircling, or the given folder, and repeats no finished training. That takes
about half an hour of one core.
"""

import sys

import swarmgrn
from benchmarks.tables import report

METHODS = ("network", "ring", "voronoi", "neural")


def main() -> None:
    folder = sys.argv[1] if sys.argv[1:] else "runs/encircling"
    result = swarmgrn.suite(scenes=["core", "hard"], methods=METHODS, out=folder, resume=True)
    scenes = (*swarmgrn.suite_scenes("core"), "core", *swarmgrn.suite_scenes("hard"))
    header = ("scene", "network", *(f"`{rival}`" for rival in METHODS[1:]), "nodes")
    rows = [_row(result, scene) for scene in scenes]
    title = "entrapped / breaches, as medians of three runs"
    report("encircling", (*header, "standoff: network, `ring`"), rows, title)


def _row(result: swarmgrn.SuiteResult, scene: str) -> list[str]:
    def medians(name: str, digits: int) -> list[str]:
        return [f"{result.median(scene, method, name) or 0:.{digits}f}" for method in METHODS]

    entrapped = medians("entrapped", 3)
    cells = [
        f"**{own}** / {breaches}" if own == max(entrapped) else f"{own} / {breaches}"
        for own, breaches in zip(entrapped, medians("breaches", 3), strict=True)
    ]
    label = "mean of those ten" if scene == "core" else f"`{scene}`"
    nodes = f"{result.median(scene, 'network', 'nodes'):.3g}"
    return [label, *cells, nodes, ", ".join(medians("standoff", 2)[:2])]


if __name__ == "__main__":
    main()
