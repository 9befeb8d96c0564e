"""What the suite found, and its one table."""

import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from sim.missions.score.mission import Scored
from swarmgrn.control.kinds import Storable, kind_of
from swarmgrn.design.benchmark.scenes import GROUPS, SCENES, TEST_EPISODES
from swarmgrn.design.objectives import REVISION
from swarmgrn.tables import dataframe, html_table

if TYPE_CHECKING:
    import pandas as pd

SHARED_MEASURES = ("breaches", "wall_contacts", "standoff")
# These get a column only if some scene has them.
OWN_MEASURES = ("coverage", "time_to_deliver", "aligned", "circling")


class Effort(NamedTuple):
    evaluations: int
    runs: int
    episodes: int
    revision: int = REVISION  # The revision of the search and the fitness.


STANDARD = Effort(evaluations=20_000, runs=3, episodes=TEST_EPISODES)


@dataclass(frozen=True)
class SuiteRun:
    """One controller's test on one scene.

    Attributes:
        scene: The scene's name.
        method: The method's name, or that of a controller that was given.
        run: The run's number, from 1. It is also the seed of the training.
        measures: The mean of each over the test episodes, with success first; None if none had it.
        controller: What the method trained; None for a controller that was given.
    """

    scene: str
    method: str
    run: int
    measures: Mapping[str, float | None]
    controller: Storable | None

    @property
    def success(self) -> float:
        """`entrapped`, `delivered`, `formed` or `score`."""
        return next(iter(self.measures.values())) or 0.0

    def figure(self, name: str) -> float | None:
        """One number of this run, or None if it has no such number.

        Args:
            name: A measure's name, `success`, or `nodes` for the size of a trained controller.
        """
        if name == "nodes":
            return kind_of(self.controller).nodes(self.controller) if self.controller else None
        return self.success if name == "success" else self.measures.get(name)


@dataclass(frozen=True)
class SuiteResult:
    """The outcome of `suite`.

    Attributes:
        runs: A `SuiteRun` for each scene, method and run.
        effort: The `evaluations`, `runs` and test `episodes` that were asked for.
        version: The suite's version. Results are comparable only within one version.
    """

    runs: tuple[SuiteRun, ...]
    effort: Effort
    version: int = 1

    def median(self, scene: str, method: str, measure: str = "success") -> float | None:
        """Return the median over a method's runs on a scene, or None if there is no value.

        Args:
            scene: A scene's name. For a group's, the mean of its scenes' medians, if all have one.
            method: A method's name, or a given controller's.
            measure: A measure's name, `success` or `nodes`.
        """
        if scene in GROUPS:
            medians = [self.median(name, method, measure) for name in GROUPS[scene]]
            return None if None in medians else statistics.fmean(_known(medians))
        sample = _known(run.figure(measure) for run in self._of(scene, method))
        return statistics.median(sample) if sample else None

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The header and rows of `summary.csv`. A group that is whole ends with its means."""
        own = [name for name in OWN_MEASURES if any(name in run.measures for run in self.runs)]
        others = [*SHARED_MEASURES, *own, "nodes"]
        methods = list(dict.fromkeys(run.method for run in self.runs))
        rows: list[list[Any]] = []
        for group, scenes in GROUPS.items():
            for scene, method in ((s, m) for s in (*scenes, group) for m in methods):
                # Scores are in each mission's own units, so a mean of them would say nothing.
                is_mixed = scene == group and SCENES[scenes[0]].mission == Scored.name
                if (success := self.median(scene, method)) is None or is_mixed:
                    continue
                each = [run.success for run in self._of(scene, method)]
                rows.append(
                    [
                        scene if scene in SCENES else f"mean of {group}",
                        *(method, len(each) or None, success),
                        *(min(each, default=None), max(each, default=None)),
                        *(self.median(scene, method, name) for name in others),
                    ]
                )
        return ["scene", "method", "runs", "success", "worst", "best", *others], rows

    def notes(self) -> list[str]:
        """What must be quoted with the table: the version, and any departure from the standard."""
        budget, episodes = self.effort.evaluations, self.effort.episodes
        trained = [(run.scene, run.method) for run in self.runs if run.controller]
        counts = sorted({trained.count(each) for each in set(trained)})
        text = f"swarmgrn suite, version {self.version}: means over {episodes} test episodes"
        departures = [] if episodes == STANDARD.episodes else [f"{STANDARD.episodes} test episodes"]
        if trained:
            text += f", and medians over runs of {budget:,} evaluations"
            if budget != STANDARD.evaluations:
                departures.append(f"{STANDARD.evaluations:,} evaluations")
            if counts != [STANDARD.runs]:
                departures.append(f"{STANDARD.runs} runs")
        successes = dict.fromkeys(next(iter(run.measures)) for run in self.runs)
        notes = [f"{text}.", f"Success is {' or '.join(successes)}."]
        if departures:
            notes.append(f"NOT the standard suite, which has {', '.join(departures)}.")
        return notes

    def to_dataframe(self) -> "pd.DataFrame":
        """Return `table` as a pandas DataFrame."""
        return dataframe(*self.table())

    def _repr_html_(self) -> str:
        return html_table(*self.table(), caption=" ".join(self.notes()))

    def _of(self, scene: str, method: str) -> list[SuiteRun]:
        return [run for run in self.runs if run.scene == scene and run.method == method]


def _known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]
