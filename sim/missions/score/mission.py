"""A declared score as a mission. It wraps the mission of the arena's targets, if it has any."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, located, unknown
from arenas.score import COMMON_KEYS, Term, column_names
from sim.backend.lanes import WIDTH
from sim.backend.stages import Call, stage
from sim.frames import Frame
from sim.measures import PLAIN_NUMBER, Measure
from sim.missions.marks import Look, Mark
from sim.missions.mission import BREACH_SHARE, CONTACTS, TRAVELLED, Metrics, Mission, Referee
from sim.missions.score.catalog import GAUGES
from sim.missions.score.gauge import ROWS, BoundGauge, Gauge, Meter
from sim.robots.conditions import Conditions
from sim.robots.model import Batch
from sim.state import Starts, State
from sim.world.tables import World

SCORE = Measure("score", "weighted sum of the terms; higher is better", True, unit=PLAIN_NUMBER)
LONGEST_TRAIL = 120.0  # seconds

# A search scores only some of the steps, but these measures need them all.
_NEED_EVERY_STEP = ("travel", "enclosed", "time_to_entrap")
_BEST_AT_REST = ("travel", "breaches", "wall_contacts", "robot_contacts")


class _Column(NamedTuple):
    term: Term
    measure: Measure  # It has the term's name.
    gauge: Gauge | None  # It is None for a measure of the wrapped mission.
    row: int


class Scored(Mission):
    """The mission of an arena with a score.

    Its totals are the wrapped mission's, then the terms', and last a copy of the wrapped mission's
    from before the latest step. A term "at the end" is computed from that copy.
    """

    name = "score"
    good_success = None
    cost_accrues = False

    def __init__(self, wrapped: Mission) -> None:
        super().__init__(wrapped.arena)
        self._wrapped, self._columns = wrapped, []
        terms = self.arena.score
        for index, (term, name) in enumerate(zip(terms, column_names(terms), strict=True)):
            with located(f"score {index + 1}"):
                self._columns.append(self._column(term, name, wrapped.totals + ROWS * index))
        self._previous_row = wrapped.totals + ROWS * len(terms)
        self._keeps_previous = any(c.term.when == "end" and not c.gauge for c in self._columns)
        self.reads_glow = any(c.gauge and c.gauge.reads_glow for c in self._columns)
        self.totals = self._previous_row + wrapped.totals
        score = SCORE._replace(meaning=f"{self.summary()}; higher is better")
        own = (score, *(column.measure for column in self._columns))
        self.reported = (*own, *(m for m in wrapped.reported if all(m.name != o.name for o in own)))
        self.look = self._look()

    def _column(self, term: Term, name: str, row: int) -> _Column:
        inherited = {each.name: each for each in (*self._wrapped.reported, TRAVELLED)}
        if name != term.measure and name in inherited:
            raise InputError(f"there is a measure {name!r} already; choose another name")
        kind = GAUGES.get(term.measure)
        if kind is None and term.measure not in inherited:
            error = unknown("measure", term.measure, [*GAUGES, *inherited])
            hint = "" if self.arena.targets else " (measures such as entrapped need [[targets]])"
            raise InputError(f"{error}{hint}")
        required, optional = (kind.required, kind.optional) if kind else ((), ())
        keys = values.table(dict(term.keys), required, [*optional, *COMMON_KEYS])
        gauge = kind(self.arena, keys) if kind else None
        measure = gauge.measure if gauge else inherited[term.measure]
        return _Column(term, measure._replace(name=name), gauge, row)

    def _look(self) -> Look:
        arena, look = self.arena, self._wrapped.look
        gauges = [column.gauge for column in self._columns if column.gauge]
        words = dict.fromkeys([look.in_place, *(gauge.marked_label for gauge in gauges)])
        conduct = {each.name for each in (BREACH_SHARE, *CONTACTS)}
        is_judged = any(term.measure in conduct for term in arena.score)
        if any(gauge.wants_trails for gauge in gauges):
            look = look._replace(trail_seconds=min(arena.duration, LONGEST_TRAIL))
        return look._replace(
            in_place=" or ".join(filter(None, words)),
            shows_breaches=is_judged or bool(arena.targets) or any(z.avoid for z in arena.zones),
        )

    @staticmethod
    def fits(arena: Arena) -> bool:
        return bool(arena.score)

    @property
    def of_targets(self) -> Mission:
        return self._wrapped

    def tabled(self) -> tuple[Measure, ...]:
        return self.reported[: 1 + len(self._columns)]

    def captioned(self) -> tuple[Measure, ...]:
        return self.tabled()

    def summary(self) -> str:
        """The score as a formula, such as `score = carried - 0.1 travel`."""
        parts = []
        for term, measure, *_ in self._columns:
            name, weight = measure.name, term.weight
            if term.aim is not None:
                name = f"|{name} {'-' if term.aim >= 0 else '+'} {abs(term.aim):g}|"
            if term.aim is not None or measure.more_is_better is False:
                weight = -weight
            factor = "" if abs(weight) == 1 else f"{abs(weight):g} "
            parts.append(f"{'-' if weight < 0 else '+'} {factor}{name}")
        return f"score = {' '.join(parts).removeprefix('+ ')}"

    def floor_marks(self) -> list[Mark]:
        own = (mark for each in self._columns if each.gauge for mark in each.gauge.floor_marks())
        return [*self._wrapped.floor_marks(), *own]

    @property
    def steers_targets(self) -> bool:
        return self._wrapped.steers_targets

    def paces(self, frame: Frame) -> np.ndarray:
        return self._wrapped.paces(frame)

    def referee(self, world: World, state: State, starts: Starts) -> Referee:
        return _ScoreReferee(self, world, state, self._wrapped.referee(world, state, starts))

    def idle_terms(self) -> list[str]:
        causes = [(c.measure.name, c.gauge and c.gauge.why_idle()) for c in self._columns]
        found = [
            f"score {index}: no swarm could change {name}, since {cause}"
            for index, (name, cause) in enumerate(causes, 1)
            if cause
        ]
        if not any(column.term.weight for column in self._columns):
            found.append("score: no swarm could change it, since every weight is 0")
        return found

    def warnings(self) -> list[str]:
        terms = [column.term for column in self._columns if column.term.weight]
        found = [
            f"score {index}: less {term.measure} is better already, so a negative weight rewards "
            "more of it"
            for index, (term, measure, _, _) in enumerate(self._columns, 1)
            if term.weight < 0 and term.aim is None and measure.more_is_better is False
        ]
        if terms and all(t.measure in _BEST_AT_REST and t.weight > 0 and not t.aim for t in terms):
            found.append("score: no term asks the robots to do anything, so it pays to stand still")
        return [*self.idle_terms(), *found, *self._wrapped.warnings()]

    def robot_warnings(self, conditions: Conditions) -> list[str]:
        return self._wrapped.robot_warnings(conditions)

    def inform(self, observation: Any, referees: Sequence[Any], batch: Batch, step: int) -> Any:
        inner = [referee.of_targets() for referee in referees]
        return self._wrapped.inform(observation, inner, batch, step)

    def metrics(self, totals: np.ndarray) -> Metrics:
        whole = self._wrapped.metrics(totals)
        metrics, score = dict(whole), np.zeros(totals.shape[1:])
        for term, measure, gauge, row in self._columns:
            if gauge:
                value = totals[row] / np.maximum(totals[row + 1], 1)
            elif term.when == "end" and (not measure.unit or term.measure == "standoff"):
                value = self._at_the_end(term.measure, measure, totals)
            else:
                value = whole[term.measure]
            metrics[measure.name] = value
            score = score + self._contribution(term, measure, value)
        return metrics | {SCORE.name: score}

    def _at_the_end(self, name: str, measure: Measure, totals: np.ndarray) -> np.ndarray:
        """Return a measure's value in the last step alone, from the difference of the totals."""
        own = totals[: self._wrapped.totals]
        whole = self._wrapped.metrics(own)[name]
        if measure.is_count or name in self._wrapped.final:
            return whole
        return self._wrapped.metrics(own - totals[self._previous_row :])[name]

    def _contribution(self, term: Term, measure: Measure, value: np.ndarray) -> np.ndarray:
        """Return a term's part of the score.

        A time that never came counts as the whole episode. A distance that was never measured
        counts as 0 or the floor's diagonal, whichever scores worse.
        """

        def contribution(amount: Any) -> Any:
            if term.aim is not None:
                return term.weight * -abs(amount - term.aim)
            return term.weight * (-amount if measure.more_is_better is False else amount)

        ends = [self.arena.duration] if measure.unit == "s" else [0, math.hypot(*self.arena.size)]
        return np.where(np.isnan(value), min(map(contribution, ends)), contribution(value))

    def cost(self, totals: np.ndarray) -> np.ndarray:
        return -self.metrics(totals)[SCORE.name]

    def roughness(self, totals: np.ndarray) -> np.ndarray:
        """Return zero. A stated score is the whole fitness, and may have `reversals` as a term."""
        return np.zeros(totals.shape[1:])

    def earned(self, totals: np.ndarray, scored_steps: int) -> np.ndarray:
        """Return the cumulative reward, which ends at the score.

        A count is rewarded as it rises, and a mean is rewarded in part at every step.
        """
        metrics, earned = self.metrics(totals), np.zeros(totals.shape[1:])
        so_far = scored_steps / (self.arena.steps - self.arena.settle_steps)
        for term, measure, *_ in self._columns:
            is_mean = term.when == "mean" and term.measure not in self._wrapped.final
            share = so_far if is_mean and not measure.is_count else 1
            earned += share * self._contribution(term, measure, metrics[measure.name])
        return earned


class _ScoreReferee(Referee):
    def __init__(self, mission: Scored, world: World, state: State, wrapped: Referee) -> None:
        self._mission, self._world, self._state, self._wrapped = mission, world, state, wrapped
        self._bound: dict[int, list[BoundGauge]] = {}

    def _bound_gauges(self, score_every: int = 1) -> list[BoundGauge]:
        """Bind the gauges once, so that switching the controller keeps state such as loads."""
        if score_every not in self._bound:
            self._bound[score_every] = [
                column.gauge.start(self._world, self._state, self._meter(column, score_every))
                for column in self._mission._columns
                if column.gauge
            ]
        return self._bound[score_every]

    def _meter(self, column: _Column, score_every: int) -> Meter:
        arena, at_end = self._mission.arena, column.term.when == "end"
        # A viewer needs a term's current value, but a search needs only its last.
        first = arena.steps if at_end and score_every > 1 else arena.settle_steps + 1
        if column.measure.is_count:
            first = arena.settle_steps + 1
        return Meter(column.row, first, arena.steps, score_every, at_end)

    def stages(self, score_every: int) -> list[Call]:
        mission = self._mission
        stages = [call for each in self._bound_gauges(score_every) for call in each.stages]
        if mission._keeps_previous:
            copying = _copy_totals(self._state, mission._previous_row, mission._wrapped.totals)
            return [copying, *self._wrapped.stages(1), *stages]
        if any(column.term.measure in _NEED_EVERY_STEP for column in mission._columns):
            return [*self._wrapped.stages(1), *stages]
        is_read = score_every == 1 or not all(column.gauge for column in mission._columns)
        if is_read or mission.arena.targets:
            return [*self._wrapped.stages(score_every), *stages]
        return stages

    def marks(self, lane: int) -> tuple[np.ndarray, np.ndarray]:
        targets, robots = self._wrapped.marks(lane)
        marked = (each.in_place for each in self._bound_gauges() if each.in_place is not None)
        return targets, np.any([robots, *(flags[:, lane] > 0 for flags in marked)], axis=0)

    def layers(self) -> dict[str, np.ndarray]:
        layers = self._wrapped.layers()
        for bound in self._bound_gauges():
            layers = dict(bound.layers) | layers
        return layers

    def of_targets(self) -> Referee:
        return self._wrapped


@stage
def _copy_totals(state: State, first: int, rows: int) -> None:
    for row in range(rows):
        for lane in range(WIDTH):
            state.totals[first + row, lane] = state.totals[row, lane]
