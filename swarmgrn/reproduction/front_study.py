"""A study that compares the fronts of several algorithms with a paper's mean indicators."""

import statistics
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from arenas.inputs.files import write_csv
from evolve.analysis import indicators
from evolve.analysis.statistics import compare_runs, rank_algorithms
from evolve.catalog import get_problem
from swarmgrn.reproduction import trials
from swarmgrn.reproduction.study import Request, Study, StudyReport, StudyTable
from swarmgrn.reproduction.trials import MATCH, MISS, Case, Settings, StudyTrial

DISTANCE_FACTOR, VOLUME_TOLERANCE = 1.5, 0.02
HEADERS = ["algorithm", "problem", "evaluations", "metric", "median", "mean", "published mean"]
HEADERS += ["verdict", "p"]
I_BEAM_CORNER = (850, 0.0615)  # Fang gives no reference point, so this one is inferred.


@dataclass(frozen=True)
class RunMeasurer:
    """How a paper measures a run."""

    metrics: tuple[str, ...]
    front_points: int | None = None
    # The hypervolume's reference point is this multiple of the true front's nadir.
    nadir_factor: float = 1

    def __call__(self, trial: StudyTrial) -> dict[str, float]:
        result, name = trial.run(), trial.case.problem
        front, true = result.objectives[result.violation == 0], _front(name, self.front_points)
        corner = I_BEAM_CORNER if name == "i-beam" else self.nadir_factor * true.max(axis=0)
        return {
            metric: indicators.hypervolume(front, corner)
            if metric == "hv"
            else getattr(indicators, metric)(front, true)
            for metric in self.metrics
        }


@cache
def _front(problem: str, points: int | None) -> np.ndarray:
    front = get_problem(problem).reference_front(points)
    assert front is not None
    return front


def matches(metric: str, median: float, published: float) -> bool:
    if metric == "hv":
        return median >= (1 - VOLUME_TOLERANCE) * published
    return median <= DISTANCE_FACTOR * published


@dataclass(frozen=True)
class FrontStudy:
    """A study of fronts.

    `own` lists the paper's own methods, whose rows are counted; the first is tested against the
    others. `settings` holds the settings that differ from an algorithm's defaults.
    """

    name: str
    own: Sequence[str]
    runs: int
    quick: Collection[str]
    measurer: RunMeasurer
    settings: Mapping[str, Settings] = field(default_factory=dict)

    def as_studies(self, description: str) -> dict[str, Study]:
        files = (trials.RUNS_FILE, trials.COMPARISON_FILE)
        options = ("runs", "algorithms", "problems")
        return {
            self.name: Study(description, self.plan, self.measurer, self.report, files, options)
        }

    def plan(self, request: Request) -> list[StudyTrial]:
        cases = [case for case, _ in self._published()]
        if request.quick and not request.algorithms:
            cases = [case for case in cases if case.algorithm in self.own]
        return trials.plan_trials(request, cases, self.runs, self.quick)

    def report(
        self, _: Request, planned: Sequence[StudyTrial], results: list, folder: Path
    ) -> StudyReport:
        grouped = trials.by_case(planned, results)
        metrics = {
            (case, metric): [run[metric] for run in grouped[case]]
            for case, metric in self._published()
            if case in grouped
        }
        p_values, published = self._p_values(grouped), self._published()
        rows: list[list[Any]] = [
            [*self._row(*key, runs, published[key]), p_values.get(key, "")]
            for key, runs in metrics.items()
        ]
        trials.write_runs(folder, planned, results)
        write_csv(folder / trials.COMPARISON_FILE, HEADERS, rows)
        notes = [trials.tally([row[-2] for row in rows]), *self._notes(grouped, bool(p_values))]
        title = f"{len(planned) // len(grouped)} runs of each"
        return StudyReport(folder, [StudyTable(title, HEADERS, trials.shown(rows))], notes)

    def _published(self) -> dict[tuple[Case, str], float]:
        means = {}
        for row in trials.published(self.name):
            settings = self.settings.get(row["algorithm"], ())
            case = Case(row["algorithm"], row["problem"], int(row["evaluations"]), settings)
            means[case, row["metric"]] = float(row["mean"])
        return means

    def _row(self, case: Case, metric: str, runs: list[float], published: float) -> list[Any]:
        median = statistics.median(runs)
        verdict = MATCH if matches(metric, median, published) else MISS
        if case.algorithm not in self.own or case.make_problem().note:
            verdict = f"({verdict.lower()})"
        metrics = [median, statistics.fmean(runs), published]
        return [case.algorithm, case.problem, case.evaluations, metric, *metrics, verdict]

    def _p_values(self, grouped: dict[Case, list]) -> dict[tuple[Case, str], float]:
        p_values: dict[tuple[Case, str], float] = {}
        for first in (case for case in grouped if case.algorithm == self.own[0]):
            rivals = {
                case.algorithm: case
                for case in grouped
                if (case.problem, case.evaluations) == (first.problem, first.evaluations)
                and case != first
            }
            for metric in self.measurer.metrics:
                theirs = {name: [r[metric] for r in grouped[case]] for name, case in rivals.items()}
                tested = compare_runs([run[metric] for run in grouped[first]], theirs)
                p_values |= {(rivals[name], metric): p for name, p in tested.items()}
        return p_values

    def _notes(self, grouped: dict[Case, list], tested: bool) -> list[str]:
        notes = ["Rows in brackets are not counted: rivals, and reconstructed problems."]
        if tested:
            notes.append(f"p: Wilcoxon's rank-sum test against {self.own[0]}, Holm-corrected.")
        metric = self.measurer.metrics[0]
        means: dict[str, dict] = {}
        for case, runs in grouped.items():
            mean = statistics.fmean(run[metric] for run in runs)
            means.setdefault(case.algorithm, {})[case.problem, case.evaluations] = mean
        common = sorted(set.intersection(*map(set, means.values())))
        if len(means) > 1 and len(common) > 1:
            ranking = rank_algorithms(
                {name: [own[k] for k in common] for name, own in means.items()}
            )
            ranks = ", ".join(f"{name} {rank:.2f}" for name, rank in ranking.mean_ranks.items())
            notes.append(
                f"Friedman's mean ranks by {metric} on {len(common)} problems: {ranks} "
                f"(p = {ranking.p_value:.2g})."
            )
        return notes
