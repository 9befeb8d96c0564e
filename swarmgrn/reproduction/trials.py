"""Seeded runs of named algorithms on named problems: what most studies consist of."""

import csv
import warnings
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

from arenas.inputs.errors import InputError
from arenas.inputs.files import write_csv
from evolve.catalog import get_problem
from evolve.problem import BoundedProblem
from evolve.settings import one_of
from swarmgrn.optimization.minimizing import OptimizationWarning, minimize
from swarmgrn.optimization.result import Optimization
from swarmgrn.reproduction.study import MAX_RUNS, Request

RUNS_FILE, COMPARISON_FILE = "runs.csv", "comparison.csv"
QUICK_RUNS = 3
MATCH, MISS = "match", "MISS"
Settings = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Case:
    algorithm: str
    problem: str
    evaluations: int
    settings: Settings = ()
    problem_settings: Settings = ()

    def make_problem(self) -> BoundedProblem:
        return get_problem(self.problem, **dict(self.problem_settings))


@dataclass(frozen=True)
class StudyTrial:
    case: Case
    seed: int

    def run(self) -> Optimization:
        case = self.case
        settings: dict[str, Any] = dict(case.settings, evaluations=case.evaluations, seed=self.seed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", OptimizationWarning)  # The tables count such runs.
            return minimize(case.make_problem(), case.algorithm, **settings).uninterrupted()


def published(name: str) -> list[dict[str, str]]:
    """The rows of a file in `published/`."""
    text = resources.files(__package__).joinpath("published", f"{name}.csv").read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))


def plan_trials(
    request: Request, cases: Iterable[Case], runs: int, quick_problems: Collection[str]
) -> list[StudyTrial]:
    """List the runs of each distinct case that the request selects. Seeds never share a run."""
    cases = list(dict.fromkeys(cases))
    algorithms = _chosen("algorithm", request.algorithms, [case.algorithm for case in cases])
    wanted = request.problems or (quick_problems if request.quick else ())
    problems = _chosen("problem", wanted, [case.problem for case in cases])
    cases = [case for case in cases if case.algorithm in algorithms and case.problem in problems]
    if not cases:
        raise InputError("the paper has no result for that algorithm on that problem")
    count = request.runs or (QUICK_RUNS if request.quick else runs)
    return [
        StudyTrial(case, request.seed * MAX_RUNS + run) for case in cases for run in range(count)
    ]


def _chosen(kind: str, wanted: Collection[str], present: list[str]) -> set[str]:
    return {one_of(kind, name, dict.fromkeys(present)) for name in wanted} or set(present)


def by_case(trials: Sequence[StudyTrial], results: Sequence[Any]) -> dict[Case, list[Any]]:
    grouped: dict[Case, list[Any]] = {}
    for trial, result in zip(trials, results, strict=True):
        grouped.setdefault(trial.case, []).append(result)
    return grouped


def write_runs(
    folder: Path, trials: Sequence[StudyTrial], results: Sequence[dict[str, Any]]
) -> None:
    """Write a CSV row for each run, with its metrics."""
    rows = (
        [trial.case.algorithm, trial.case.problem, trial.case.evaluations, trial.seed, *r.values()]
        for trial, r in zip(trials, results, strict=True)
    )
    write_csv(
        folder / RUNS_FILE, ["algorithm", "problem", "evaluations", "seed", *results[0]], rows
    )


def tally(verdicts: Sequence[str]) -> str:
    matches, counted = verdicts.count(MATCH), verdicts.count(MATCH) + verdicts.count(MISS)
    if not counted:
        return "None of these rows is counted."
    return f"We match or beat {matches} of {counted} counted rows ({matches / counted:.0%})."


def shown(rows: Iterable[Sequence[object]]) -> list[list[object]]:
    """Numbers to four digits, as the papers print them."""
    return [[f"{cell:.4g}" if isinstance(cell, float) else cell for cell in row] for row in rows]
