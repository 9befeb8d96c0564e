"""The episodes of a comparison, and their statistics."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from arenas.arena import Arena
from arenas.inputs.errors import InputError
from evolve.analysis.statistics import Ranking, compare_runs, rank_algorithms
from sim.measures import PLAIN_NUMBER, Measure
from sim.missions.catalog import MISSIONS
from sim.missions.mission import CONTACTS
from sim.missions.reports import tabled
from sim.missions.score.mission import SCORE
from swarmgrn.design.comparison.stresses import UNSTRESSED, Stress
from swarmgrn.tables import dataframe

if TYPE_CHECKING:
    import pandas as pd

# Encirclement's columns, in the order that stored runs and users' scripts rely on.
MEASURES = (
    "entrapped",
    "standoff",
    "breaches",
    "wall_contacts",
    "robot_contacts",
    "time_to_entrap",
)
RESAMPLES = 2000
_AT_ONCE = 2**18  # draws; resampling in chunks bounds the memory
FITNESS = Measure(
    "fitness", "the fitness that was given; lower is better", False, unit=PLAIN_NUMBER
)


def columns_for(arena: Arena, with_fitness: bool = False) -> tuple[Measure, ...]:
    """The measures that are compared in this arena. The first is what counts as success."""
    own = {measure.name: measure for measure in tabled(arena)}
    if with_fitness and FITNESS.name in own:
        raise InputError(f"{arena.name}: a term of its score is called fitness; rename that term")
    columns = [own[name] for name in (MEASURES if set(own) == set(MEASURES) else own)]
    return (FITNESS, *columns) if with_fitness else tuple(columns)


@dataclass(frozen=True)
class Trial:
    """One episode. `arena` is the name that was given, and `map` the member of a range."""

    controller: str
    arena: str
    map: str
    seed: int
    stress: Stress
    measures: dict[str, float | None]


class Estimate(NamedTuple):
    """A mean with its 95% bootstrap interval, over the episodes in which the measure exists."""

    mean: float
    low: float
    high: float
    episodes: int


@dataclass(frozen=True)
class Comparison:
    """What `compare` gives back.

    Attributes:
        trials: Each episode, with its controller, arena, map, seed, stress and measures.
        columns: For each arena, the name, meaning, unit and better direction of each measure.
    """

    trials: tuple[Trial, ...]
    columns: Mapping[str, tuple[Measure, ...]] = field(default_factory=dict, hash=False, repr=False)

    @cached_property
    def controllers(self) -> list[str]:
        """The controllers' names. The others are tested against the first."""
        return list(dict.fromkeys(trial.controller for trial in self.trials))

    @cached_property
    def arenas(self) -> list[str]:
        """The arenas' names. A range of generated arenas counts as one."""
        return list(dict.fromkeys(trial.arena for trial in self.trials))

    def measures(self, arena: str | None = None) -> list[str]:
        """The names of an arena's measures. The first is what counts as success in its mission.

        Args:
            arena: One of `arenas`, or None for the measures of them all.
        """
        arenas = self.arenas if arena is None else [arena]
        trials = (self._index[self.controllers[0], each, UNSTRESSED][0] for each in arenas)
        return list(dict.fromkeys(name for trial in trials for name in trial.measures))

    def described(self, arena: str) -> list[Measure]:
        """An arena's measures, each with its `name`, `meaning`, `unit` and `more_is_better`.

        Args:
            arena: One of `arenas`.
        """
        # A comparison that was put together from trials alone has only the usual measures.
        columns = self.columns.get(arena) or [m for each in MISSIONS for m in each.reported]
        known = {each.name: each for each in columns}
        return [
            known.get(name) or Measure(name, name, True, unit=PLAIN_NUMBER)
            for name in self.measures(arena)
        ]

    @property
    def swept(self) -> bool:
        """Whether episodes were also run under stresses."""
        return self.trials[-1].stress != UNSTRESSED

    def table(self) -> tuple[list[str], list[tuple[object, ...]]]:
        """The header and the rows of `episodes.csv`."""
        measures = self.measures()
        header = ["controller", "arena", "map", "seed", "stress", "level", *measures]
        return header, [
            (t.controller, t.arena, t.map, t.seed, *t.stress, *map(t.measures.get, measures))
            for t in self.trials
        ]

    def to_dataframe(self) -> "pd.DataFrame":
        """A row for each episode. This needs pandas."""
        return dataframe(*self.table())

    def sample(
        self, controller: str, arena: str | None, measure: str, stress: Stress = UNSTRESSED
    ) -> list[float]:
        """The measure in each episode in which it has a value.

        Args:
            controller: One of `controllers`.
            arena: One of `arenas`, or None for all.
            measure: Its name, such as "entrapped".
            stress: A factor of the sweep and its level, as in a trial. By default there is none.
        """
        found = (trial.measures.get(measure) for trial in self._index[controller, arena, stress])
        return [value for value in found if value is not None]

    def estimate(
        self, controller: str, arena: str | None, measure: str, stress: Stress = UNSTRESSED
    ) -> Estimate | None:
        """The mean with its 95% bootstrap interval; None if the measure never had a value.

        Args:
            controller: One of `controllers`.
            arena: One of `arenas`, or None for all.
            measure: Its name, such as "entrapped".
            stress: A factor of the sweep and its level, as in a trial. By default there is none.
        """
        key = controller, arena, measure, stress
        if key not in self._estimates:
            self._estimates[key] = bootstrap(np.array(self.sample(*key), dtype=float))
        return self._estimates[key]

    def p_values(self, arena: str, measure: str) -> dict[str, float]:
        """The first controller against each other one: Wilcoxon's rank-sum test, with Holm's
        correction for the number of rivals.

        Args:
            arena: One of `arenas`.
            measure: Its name, such as "entrapped".
        """
        first, *others = (self.sample(name, arena, measure) for name in self.controllers)
        rivals = {name: own for name, own in zip(self.controllers[1:], others, strict=True) if own}
        return compare_runs(first, rivals) if first and rivals else {}

    def ranking(self) -> Ranking | None:
        """Friedman's test on each arena's first measure. It needs two controllers and arenas."""
        if min(len(self.controllers), len(self.arenas)) < 2:
            return None

        def loss(controller: str, arena: str) -> float:
            first = self.described(arena)[0]
            mean = float(np.mean(self.sample(controller, arena, first.name) or np.nan))
            return np.inf if np.isnan(mean) else -mean if first.more_is_better else mean

        return rank_algorithms(
            {name: [loss(name, arena) for arena in self.arenas] for name in self.controllers}
        )

    @cached_property
    def _index(self) -> dict[tuple[str, str | None, Stress], list[Trial]]:
        index = defaultdict(list)
        for trial in self.trials:
            for arena in (trial.arena, None):
                index[trial.controller, arena, trial.stress].append(trial)
        return dict(index)

    @cached_property
    def _estimates(self) -> dict[tuple[str, str | None, str, Stress], Estimate | None]:
        """A cache, since every table and plot needs the same estimates."""
        return {}


def plotted(comparison: Comparison, arena: str) -> list[Measure]:
    """A score with all its terms, or else the first three measures but for contacts."""
    measures = comparison.described(arena)
    if SCORE.name in comparison.measures(arena):
        return measures
    return [each for each in measures if each not in CONTACTS][:3]


def swept(comparison: Comparison) -> list[Measure]:
    """What counts as success, and any score with its terms."""
    arena = comparison.arenas[0]
    return plotted(comparison, arena)[: None if SCORE.name in comparison.measures(arena) else 1]


def bootstrap(sample: np.ndarray) -> Estimate | None:
    if not len(sample):
        return None
    count = len(sample)
    resamples = _kept_resamples(count) if count * RESAMPLES <= _AT_ONCE else _resamples(count)
    means = np.concatenate([sample.take(picks).mean(axis=1) for picks in resamples])
    low, high = np.percentile(means, [2.5, 97.5]).tolist()
    return Estimate(float(sample.mean()), low, high, count)


def _resamples(count: int) -> Iterator[np.ndarray]:
    """The indices (resample, draw), in chunks. They are the same for all samples of one size."""
    rng, rows = np.random.default_rng(0), max(_AT_ONCE // count, 1)
    for left in range(RESAMPLES, 0, -rows):
        yield rng.integers(count, size=(min(rows, left), count))


@lru_cache(maxsize=2)
def _kept_resamples(count: int) -> list[np.ndarray]:
    return list(_resamples(count))
