"""The thesis's comparison of CMOGP with EH-GRN, in numbers where the thesis has pictures."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from arenas.inputs.files import write_csv
from evolve.analysis.statistics import compare_runs
from swarmgrn.networks.published import PUBLISHED
from swarmgrn.reproduction.study import MAX_RUNS, Request, Study, StudyReport, StudyTable

EVALUATIONS = 4000
# The thesis has EH-GRN-2 on `winding`. Under our fields no thetas bend that shape away from a wall.
RIVALS = {"tunnel": ("eh-grn-1",), "winding": ("eh-grn-1", "eh-grn-2")}
FITNESSES = ("pattern", "swarm")
ARENAS = ("tunnel", "winding", "scattered")
MEASURES = ("entrapped", "breaches", "standoff", "wall_contacts")
TEST_SEEDS = range(32)
# Equation 2-4 prints GRN-1's inner gene as 1 - ORN(p1, p2; t), which is ORN(p2, p1; 2 - t).
PRINTED = PUBLISHED | {"grn-1, as in equation 2-4": "XNOR(p1, ORN(p2, p1; 1.4950); 1.3021)"}


@dataclass(frozen=True)
class Design:
    """One network to design. With no `arena`, the published network is used without training."""

    method: str
    arena: str = ""
    fitness: str = ""
    seed: int = 0


def plan(request: Request) -> list[Design]:
    runs = request.runs or (2 if request.quick else 10)
    trained = [
        Design(method, arena, fitness, request.seed * MAX_RUNS + run)
        for arena, rivals in RIVALS.items()
        for fitness in FITNESSES
        for method in ("cmogp", *rivals)
        for run in range(runs)
    ]
    return [*trained, *map(Design, PRINTED)]


def run(design: Design) -> dict[str, Any]:
    import swarmgrn  # The other studies need not load the simulator.

    settings: dict[str, Any] = {
        "evaluations": EVALUATIONS,
        "fitness": design.fitness,
        "seed": design.seed,
        "workers": 1,
        "search": "published",
    }
    network: Any
    if not design.arena:
        network, fitness, front = swarmgrn.parse_network(PRINTED[design.method]), None, []
    elif design.method == "cmogp":
        evolution = swarmgrn.evolve(design.arena, de_iterations=1, **settings)
        network, fitness = evolution.best, evolution.chosen.fitness
        front = [[each.nodes, each.fitness] for each in evolution.front]
    else:
        network, fitness = swarmgrn.tune(design.method, design.arena, **settings)
        front = []
    result = {"nodes": network.nodes, "fitness": fitness}
    for arena in ARENAS:
        episodes = swarmgrn.simulate_many(network, arena, TEST_SEEDS, workers=1)
        result |= {
            f"{arena} {m}": float(np.mean([getattr(e, m) or 0 for e in episodes])) for m in MEASURES
        }
    return result | {"expression": str(network), "front": front}


def report(_: Request, designs: Any, results: list[Any], folder: Path) -> StudyReport:
    columns = [name for name in results[0] if name != "front"]
    rows = (
        [*vars(d).values(), *(r[c] for c in columns)] for d, r in zip(designs, results, strict=True)
    )
    write_csv(folder / "runs.csv", ["method", "trained on", "under", "seed", *columns], rows)
    cases: dict[tuple[str, str, str], list[Any]] = {}
    for design, result in zip(designs, results, strict=True):
        cases.setdefault((design.arena, design.fitness, design.method), []).append(result)
    _plot_fronts(cases, folder / "fronts.png")
    notes = [
        f"Every search has {EVALUATIONS:,} evaluations. Values are medians over the runs, and a "
        f"run's measures are means over {len(TEST_SEEDS)} unseen starts. p is the Wilcoxon "
        "rank-sum test of CMOGP's fitness against EH-GRN's."
    ]
    return StudyReport(folder, [_training_table(cases), _transfer_table(cases)], notes)


def _median(results: list[Any], name: str) -> float:
    return float(np.median([result[name] for result in results]))


def _training_table(cases: dict[tuple[str, str, str], list[Any]]) -> StudyTable:
    rows = []
    for (arena, fitness, rival), theirs in cases.items():
        if rival in RIVALS.get(arena, ()):
            ours = cases[arena, fitness, "cmogp"]
            p = compare_runs([r["fitness"] for r in ours], {rival: [r["fitness"] for r in theirs]})
            metrics = [
                f"{_median(side, name):.3g}"
                for name in ("nodes", "fitness")
                for side in (ours, theirs)
            ]
            rows.append([arena, fitness, rival, *metrics, f"{p[rival]:.2g}"])
    sides = [f"{side} {name}" for name in ("nodes", "fitness") for side in ("CMOGP", "EH-GRN")]
    header = ["arena", "fitness", "rival", *sides, "p"]
    return StudyTable("The chosen networks against EH-GRN, at equal budget", header, rows)


def _transfer_table(cases: dict[tuple[str, str, str], list[Any]]) -> StudyTable:
    rows = [
        [
            method,
            f"{arena}, {fitness}" if arena else "as printed",
            *(
                "{:.3f} / {:.3f} / {:.2f} / {:.0f}".format(
                    *(_median(results, f"{a} {m}") for m in MEASURES)
                )
                for a in ARENAS
            ),
        ]
        for (arena, fitness, method), results in cases.items()
    ]
    return StudyTable(f"With robots: {' / '.join(MEASURES)}", ["network", "trained", *ARENAS], rows)


def _plot_fronts(cases: dict[tuple[str, str, str], list[Any]], path: Path) -> None:
    from swarmgrn.drawing.charts import BLUE, ORANGE, chart

    with chart(path, (9, 6.4)) as figure:
        lines = {}
        for panels, arena in zip(figure.subplots(2, 2, sharex=True), RIVALS, strict=True):
            for axes, fitness in zip(panels, FITNESSES, strict=True):
                for result in cases[arena, fitness, "cmogp"]:
                    (lines["CMOGP's front in each run"],) = axes.plot(
                        *np.transpose(result["front"]), "o-", color=BLUE, ms=3, lw=1, alpha=0.5
                    )
                for rival, marker in zip(RIVALS[arena], "Dx", strict=False):
                    tuned = [(r["nodes"], r["fitness"]) for r in cases[arena, fitness, rival]]
                    (lines[f"{rival.upper()}, tuned by CMA-ES"],) = axes.plot(
                        *np.transpose(tuned), marker, color=ORANGE, alpha=0.7
                    )
                axes.set(title=f"{arena}, {fitness} fitness", yscale="log")
        figure.supxlabel("nodes")
        figure.supylabel("fitness (lower is better)")
        figure.legend(lines.values(), lines, loc="outside upper center", ncols=3)


STUDIES = {
    "cmogp": Study(
        "CMOGP against EH-GRN on the thesis's three arenas",
        plan,
        run,
        report,
        ("runs.csv", "fronts.png"),
        ("runs",),
    )
}
