"""The three LSHADE44 on CEC2017 and two design problems (Fang 2018, chapter 3)."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

from arenas.inputs.errors import InputError
from arenas.inputs.files import write_csv
from evolve.compiled_problem import CompiledProblem
from evolve.problems.cec2017 import DIMENSIONS, SEEDED, mean_violation
from swarmgrn.reproduction import trials
from swarmgrn.reproduction.study import Request, Study, StudyReport, StudyTable
from swarmgrn.reproduction.trials import MATCH, MISS, Case, StudyTrial

RUNS = 25
QUICK = ("cec2017-c04", "cec2017-c09", "cec2017-c16", "pressure-vessel", "car-side-impact")
TOLERANCE = 0.01
AS_PUBLISHED = (("stuck", "stay"),)
HEADERS = [
    *("algorithm", "problem", "dimension", "median f", "published f", "violation"),
    *("published violation", "feasible rate", "published rate", "verdict"),
]


def _cases(request: Request) -> dict[Case, dict[str, str]]:
    if others := set(request.dimensions) - set(DIMENSIONS):
        raise InputError(f"the paper has the dimensions 10, 30, 50 and 100, not {min(others)}")
    dimensions = request.dimensions or (DIMENSIONS[:1] if request.quick else DIMENSIONS)
    cases = {}
    for row in trials.published("lshade44"):
        dimension, in_suite = int(row["dimension"]), row["problem"].startswith("cec2017")
        if dimension in dimensions or not in_suite:
            given = (("dimension", dimension), ("data", request.data)) if in_suite else ()
            budget = int(row["evaluations"])
            cases[Case(row["algorithm"], row["problem"], budget, AS_PUBLISHED, given)] = row
    return cases


def _plan(request: Request) -> list[StudyTrial]:
    planned = trials.plan_trials(request, _cases(request), RUNS, QUICK)
    for case in dict.fromkeys(trial.case for trial in planned):
        case.make_problem()  # A missing data file should not end the study midway.
    return planned


def _run(trial: StudyTrial) -> dict[str, float]:
    result = trial.run()
    return {
        "dimension": result.problem.dimension,
        "objective": float(result.objectives[0, 0]),
        "mean_violation": mean_violation(cast(CompiledProblem, result.problem), result.variables),
    }


def matches(objective: float, violation: float, paper: dict[str, str]) -> bool:
    """Test whether a result matches or beats the published one.

    A lower violation wins. If the violations are equal to the digits printed, the objective must be
    within 1% or one published standard deviation of the published median, or below it.
    """
    ours, theirs = float(f"{violation:.4g}"), float(paper["violation"])
    median = float(paper["median"])
    slack = max(TOLERANCE * abs(median), float(paper["std"] or 0))
    return (ours, objective) <= (theirs, median + slack)


def _compare(case: Case, runs: list[dict], paper: dict[str, str], official: bool) -> list[Any]:
    ordered = sorted((run["mean_violation"], run["objective"]) for run in runs)
    violation, objective = ordered[len(ordered) // 2]
    rate = sum(run["mean_violation"] == 0 for run in runs) / len(runs)
    verdict = MATCH if matches(objective, violation, paper) else MISS
    return [
        *(case.algorithm, case.problem, int(paper["dimension"])),
        *(objective, float(paper["median"]), violation, float(paper["violation"])),
        *(rate, float(paper["feasible_rate"])),
        verdict if official or not case.problem_settings else "not counted",
    ]


def _report(
    request: Request, planned: Sequence[StudyTrial], results: list, folder: Path
) -> StudyReport:
    papers, official = _cases(request), request.data is not None
    grouped = trials.by_case(planned, results)
    rows = [_compare(case, runs, papers[case], official) for case, runs in grouped.items()]
    trials.write_runs(folder, planned, results)
    write_csv(folder / trials.COMPARISON_FILE, HEADERS, rows)
    notes = [trials.tally([row[-1] for row in rows])]
    if not official and any(case.problem_settings for case in grouped):
        notes.append(f"CEC2017: {SEEDED}. Name its folder with --data to count those rows.")
    title = f"The median of {len(planned) // len(grouped)} runs, by violation and then objective"
    return StudyReport(folder, [StudyTable(title, HEADERS, trials.shown(rows))], notes)


STUDIES = {
    "lshade44": Study(
        "LSHADE44, Epsilon and IEpsilon on CEC2017, the pressure vessel and the car",
        _plan,
        _run,
        _report,
        files=(trials.RUNS_FILE, trials.COMPARISON_FILE),
        options=("runs", "algorithms", "problems", "dimensions", "data"),
    )
}
