"""Tables 3.2 to 5.3 of Wang 2011, and the same methods beside NSGA-II at an equal budget."""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from swarmgrn.reproduction import particle_tables as tables
from swarmgrn.reproduction import trials
from swarmgrn.reproduction.particle_tables import Runs, case, marked_medians
from swarmgrn.reproduction.study import Request, Study, StudyReport, StudyTable
from swarmgrn.reproduction.trials import Case, StudyTrial

UNCONSTRAINED = (
    *("schaffer1", "schaffer2", "zdt1", "zdt2", "zdt3", "zdt4", "zdt6"),
    *("shifted-zdt1", "shifted-zdt2", "shifted-zdt3"),
)
CONSTRAINED = ("binh2", "srn", "deb")
LANDSCAPES = ("sphere", "griewank", "ackley")
QUICK = ("zdt1", "shifted-zdt1", "srn")
SHIFT = 20
STUCK = [(name, each) for name in ("smoapo", "vfmoapo", "rmoapo") for each in ("zdt1", "zdt2")]


def _unconstrained(problem: str) -> dict[str, Case]:
    columns = {name: case(name, problem) for name in ("nsga2", "smoapo", "vfmoapo", "rmoapo")}
    columns["rmoapo, normalised"] = case("rmoapo", problem, force="normalised")
    return columns | {name: case(name, problem) for name in ("mopso", "gradient-mopso")}


def _constrained(problem: str) -> dict[str, Case]:
    columns = {name: case(name, problem) for name in ("random-search", "vdcmoapo", "crmoapo")}
    columns["crmoapo, normalised"] = case("crmoapo", problem, force="normalised")
    return columns | {name: case(name, problem) for name in ("mopso", "gradient-mopso", "nsga2")}


def _single(problem: str) -> dict[str, Case]:
    columns = {name: case(name, problem, population=30) for name in ("pso", "apo")}
    columns["apo, published force"] = case("apo", problem, population=30, force="published")
    columns["de"] = case("de", problem, population=30)
    return {
        name: replace(each, problem_settings=(("shift", SHIFT),)) for name, each in columns.items()
    }


def _stuck(name: str, problem: str) -> list[Case]:
    return [case(name, problem), case(name, problem, stuck="stay")]


COMPARISONS = (
    ("Median IGD at population 100 and 10,000 evaluations", _unconstrained, UNCONSTRAINED),
    ("The same, under constraints", _constrained, CONSTRAINED),
    (f"Median best value, 30 particles, the optimum at {SHIFT}", _single, LANDSCAPES),
)


def _plan(request: Request) -> list[StudyTrial]:
    cases = [each for each, _ in tables.published_cases()]
    for _, columns, problems in COMPARISONS:
        cases += [each for problem in problems for each in columns(problem).values()]
    cases += [each for pair in STUCK for each in _stuck(*pair)]
    return trials.plan_trials(request, cases, tables.RUNS, QUICK)


def _comparison_tables(grouped: Runs) -> list[StudyTable]:
    found = []
    for title, columns, problems in COMPARISONS:
        names = list(columns(problems[0]))
        rows = [[each, *marked_medians(grouped, columns(each), names[0])] for each in problems]
        found.append(tables.filled(title, ["problem", *names], rows))
    return found


def _stuck_table(grouped: Runs) -> StudyTable:
    rows = []
    for pair in STUCK:
        found = [tables.scores(grouped[each]) for each in _stuck(*pair) if each in grouped]
        rows.append([*pair, *(f"{statistics.fmean(runs):.3g}, {max(runs):.3g}" for runs in found)])
    title = "Mean and worst IGD, where a swarm that is stuck to a bound is released, or stays"
    return tables.filled(title, ["algorithm", "problem", "release", "stay"], rows, 2)


def _report(_: Request, planned: Sequence[StudyTrial], results: list, folder: Path) -> StudyReport:
    grouped = trials.by_case(planned, results)
    trials.write_runs(folder, planned, results)
    published, notes = tables.compare_with_published(grouped, folder)
    notes += [tables.MARKS_NOTE, f"Runs of each: {len(planned) // len(grouped)}."]
    found = (published, *_comparison_tables(grouped), _stuck_table(grouped))
    return StudyReport(folder, [table for table in found if table.rows], notes)


STUDIES = {
    "apo": Study(
        "Artificial physics optimisation on Wang's problems, and beside NSGA-II by IGD",
        _plan,
        tables.measure,
        _report,
        files=(trials.RUNS_FILE, trials.COMPARISON_FILE),
        options=tables.OPTIONS,
    )
}
