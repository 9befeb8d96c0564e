"""What the two particle studies share: measuring a run, and Wang's published tables."""

import math
import statistics
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from arenas.inputs.files import write_csv
from evolve.analysis.indicators import gd, igd, spacing
from evolve.analysis.statistics import compare_runs
from evolve.catalog import get_problem
from swarmgrn.reproduction import trials
from swarmgrn.reproduction.front_study import matches
from swarmgrn.reproduction.study import StudyTable
from swarmgrn.reproduction.trials import MATCH, MISS, Case, StudyTrial

RUNS, POPULATION, BUDGET = 30, 100, 10_000
OPTIONS = ("runs", "algorithms", "problems")
SIGNIFICANCE = 0.05
FRONT_POINTS = 4000
MIN_POINTS = 10
STATISTICS: dict[str, Callable] = {
    "mean": statistics.fmean,
    "best": min,
    "worst": max,
    "std": statistics.pstdev,
}
HEADERS = ["table", "algorithm", "problem", "evaluations", "metric", "median"]
HEADERS += [f"{whose}{name}" for name in STATISTICS for whose in ("", "published ")]
HEADERS += ["median igd", "collapsed", "verdict"]
COLLAPSE_NOTE = (
    f"collapsed: runs that end with fewer than {MIN_POINTS} points. Such a front can have a GD "
    "and a spacing of 0, so a row misses if half of its runs collapse. One point has no spacing."
)
MARKS_NOTE = (
    "+ or -: better or worse than the first column (Wilcoxon's rank-sum test, Holm-corrected in "
    f"each row, p < {SIGNIFICANCE}). In brackets: how many runs collapsed."
)

Runs = Mapping[Case, list[dict[str, Any]]]


def case(algorithm: str, problem: str, budget: int = BUDGET, **settings: Any) -> Case:
    return Case(algorithm, problem, budget, tuple({"population": POPULATION, **settings}.items()))


def measure(trial: StudyTrial) -> dict[str, Any]:
    """Run a trial and measure it. `score` is a front's IGD, or the value of a single objective."""
    result, given = trial.run(), (*trial.case.settings, *trial.case.problem_settings)
    front = result.objectives[result.violation == 0]
    metrics = {
        "settings": " ".join(f"{name}={value}" for name, value in given),
        "points": len(front),
    }
    if front.shape[1] == 1:
        return metrics | {"score": float(front[0, 0]), "gd": "", "spacing": ""}
    true = _true_front(trial.case.problem)
    return metrics | {"score": igd(front, true), "gd": gd(front, true), "spacing": spacing(front)}


@cache
def _true_front(problem: str) -> Any:
    return get_problem(problem).reference_front(FRONT_POINTS)


def scores(runs: list[dict[str, Any]]) -> list[float]:
    return [run["score"] for run in runs]


def collapses(runs: list[dict[str, Any]]) -> int:
    return sum(run["points"] < MIN_POINTS for run in runs if run["gd"] != "")


def marked_medians(grouped: Runs, columns: Mapping[str, Case], baseline: str) -> list[str]:
    """A cell for each column: + or - where it is clearly better or worse than the baseline."""
    found = {name: scores(grouped[each]) for name, each in columns.items() if each in grouped}
    medians = {name: statistics.median(runs) for name, runs in found.items()}
    cells = {name: f"{median:.3g}" for name, median in medians.items()}
    if baseline in found:
        for name, p in compare_runs(found.pop(baseline), found).items():
            if p < SIGNIFICANCE:
                cells[name] += " +" if medians[name] < medians[baseline] else " -"
    for name in cells:
        if count := collapses(grouped[columns[name]]):
            cells[name] += f" ({count})"
    return [cells.get(name, "") for name in columns]


def published_cases() -> list[tuple[Case, dict[str, str]]]:
    """Each row of Wang's tables, with its settings. They give every ZDT 30 variables."""
    pairs = []
    for row in trials.published("apo"):
        name, problem = row["algorithm"], row["problem"]
        settings: dict[str, Any] = {"population": int(row["population"])}
        if name == "smoapo" and row["table"].startswith("5"):
            settings["gravity"] = 10
        longer = (("dimension", 30),) if problem in ("zdt4", "zdt6") else ()
        budget = int(row["evaluations"] or BUDGET)
        pairs.append((Case(name, problem, budget, tuple(settings.items()), longer), row))
    return pairs


def compare_with_published(grouped: Runs, folder: Path) -> tuple[StudyTable, list[str]]:
    """Write the comparison, and return its table and notes."""
    rows = [_row(each, grouped[each], row) for each, row in published_cases() if each in grouped]
    write_csv(folder / trials.COMPARISON_FILE, HEADERS, rows)
    headers = [*HEADERS[:3], *HEADERS[4:6], *STATISTICS, *HEADERS[-3:]]
    table = StudyTable(
        "Ours / published, in the tables of Wang 2011", headers, list(map(_paired, rows))
    )
    return table, [trials.tally([row[-1] for row in rows]), COLLAPSE_NOTE]


def _row(each: Case, runs: list[dict[str, Any]], paper: dict[str, str]) -> list[Any]:
    metrics = [run[paper["metric"]] for run in runs]
    median, finite = statistics.median(metrics), [x for x in metrics if x < math.inf]
    row = [paper["table"], each.algorithm, each.problem, each.evaluations, paper["metric"], median]
    for name, summary in STATISTICS.items():
        row += [summary(finite) if finite else "", float(paper[name]) if paper[name] else ""]
    mark = float(paper["mean"] or paper["worst"])  # One published mean is illegible.
    whole = 2 * collapses(runs) < len(runs)
    verdict = MATCH if whole and matches(paper["metric"], median, mark) else MISS
    verdict = f"({verdict.lower()})" if each.algorithm == "nsga2" else verdict
    return [*row, statistics.median(scores(runs)), collapses(runs), verdict]


def _paired(row: list[Any]) -> list[Any]:
    """A row of the comparison, short enough for a terminal."""
    cells = [f"{cell:.3g}" if isinstance(cell, float) else cell or "-" for cell in row]
    pairs = map(" / ".join, zip(cells[6:-3:2], cells[7:-3:2], strict=True))
    return [*cells[:3], *cells[4:6], *pairs, cells[-3], *row[-2:]]


def filled(
    title: str, headers: Sequence[str], rows: list[list[Any]], labels: int = 1
) -> StudyTable:
    """A table without the rows that hold nothing after their `labels`."""
    return StudyTable(title, headers, [row for row in rows if any(row[labels:])])
