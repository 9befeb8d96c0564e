"""What a design is asked for: a fitness, any further objectives, and limits."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, quote, unknown
from evolve.population import Scores
from sim.missions.mission import Metrics, Mission
from swarmgrn.runs.fingerprint import fingerprint
from swarmgrn.runs.settings import CODE

MISSION_FITNESS = "swarm"
MAX_GOALS = 12
LARGEST = 1e100  # A larger value rules a candidate out, as NaN does. Its sums could overflow.
# Of the search and the fitness. A run records it, and is resumed with the one that it began with.
# The second charges for reversals, prunes, and searches more gains.
REVISION = 2


@dataclass(frozen=True)
class Episodes:
    """A batch of episodes, as an objective of one's own is given it.

    Each of the mission's measures, such as `entrapped` or `travel`, is an attribute too: an array
    with a number for each episode.

    Attributes:
        arena: The arena that they ran in.
        times: The times at which positions were recorded: every step, unless that would be too
            many.
        robots: The robots' positions, as (episode, time, robot, xy).
        targets: The targets' positions, as (episode, time, target, xy).
        measures: The measures, by name.
    """

    arena: Arena
    times: np.ndarray
    robots: np.ndarray
    targets: np.ndarray
    measures: Metrics

    def __len__(self) -> int:
        return len(self.robots)

    def __getattr__(self, name: str) -> np.ndarray:
        measures = vars(self).get("measures", {})
        if name not in measures:
            raise AttributeError(
                f"episodes have no {name!r}; the measures are {', '.join(measures)}"
            )
        return measures[name]


Goal = str | Callable[[Episodes], ArrayLike]


class Goals:
    """What a search optimises. A candidate's metrics are its fitness, objectives, then limits.

    A function is minimised, and its limit is the most allowed. So is a measure, unless more of it
    is better: then it is maximised, and its limit is the least allowed.
    """

    def __init__(
        self,
        mission: Mission,
        fitness: Goal = MISSION_FITNESS,
        objectives: Goal | Iterable[Goal] = (),
        limits: Mapping[Any, float] | None = None,
        revision: int = REVISION,
    ) -> None:
        self.revision = revision
        if isinstance(objectives, str):
            objectives = objectives.replace(",", " ").split()
        further = [objectives] if callable(objectives) else list(objectives)
        if not isinstance(limits or {}, Mapping):
            raise InputError(
                f"limits must be a table such as {{'travel': 30}}, not {quote(limits)}"
            )
        given = [fitness, *further, *(limits or {})]
        if len(given) > MAX_GOALS:
            raise InputError(f"at most {MAX_GOALS - 1} objectives and limits in all")
        maximised = {each.name for each in mission.reported if each.more_is_better}
        known = [MISSION_FITNESS, *(each.name for each in mission.reported), "travel"]
        self._goals = [each if callable(each) else _checked_name(each, known) for each in given]
        if self._goals[0] == MISSION_FITNESS and not mission.has_fitness:
            raise InputError(
                f"{quote(mission.arena.name)} has no [[score]] and no target, so nothing says what "
                "is good; add a score to the arena, or give a fitness"
            )
        shares = {each.name for each in mission.reported if not (each.unit or each.is_count)}
        self._counts_from_one = self._goals[0] in maximised & shares
        self.names = _distinct_names(self._goals[: 1 + len(further)]) + list(
            map(_name_of, self._goals[1 + len(further) :])
        )
        self.objectives = 1 + len(further)
        self.signs = np.array([-1.0 if each in maximised else 1.0 for each in self._goals])
        self.limits = np.array(
            [
                values.number(f"the limit of {_name_of(k)}", v, -1e12, 1e12)
                for k, v in (limits or {}).items()
            ]
        )
        self.needs_positions = any(map(callable, self._goals))
        self.is_missions_fitness = self._goals[0] == MISSION_FITNESS
        self.needs_every_step = self._goals != [MISSION_FITNESS]

    def settings(self) -> dict[str, Any]:
        limited = zip(self.names[self.objectives :], self.limits.tolist(), strict=True)
        return {
            "fitness": _name_of(self._goals[0]),
            "objectives": self.names[1 : self.objectives],
            "limits": list(limited),
            "revision": self.revision,
        } | ({CODE: fingerprint(self._goals)} if self.needs_positions else {})

    def metrics(self, mission: Mission, totals: np.ndarray, positions: Any = None) -> np.ndarray:
        """Return the metrics as (episode, metric), each signed so that less is better."""
        roughness = mission.roughness(totals) if self.revision > 1 else 0.0
        measures = {MISSION_FITNESS: mission.cost(totals) + roughness}
        if self.needs_every_step:
            measures = mission.metrics(totals) | measures
        columns = []
        for goal in self._goals:
            if callable(goal):
                times, robots, targets = positions
                columns.append(
                    _call(goal, Episodes(mission.arena, times, robots, targets, measures))
                )
            else:  # a time that never came counts as the whole episode
                never = mission.arena.duration if goal.startswith("time_to") else np.nan
                columns.append(np.where(np.isnan(measures[goal]), never, measures[goal]))
        metrics = np.array(columns).T * self.signs
        if self._counts_from_one:  # As a fitness, a fraction counts as its shortfall from 1.
            metrics[:, 0] += 1
        return np.where(abs(metrics) <= LARGEST, metrics, np.inf)

    def why_none(self, tried: str) -> InputError:
        """The error for a search in which none of the candidates that it `tried` had a score."""
        if functions := " or ".join(_name_of(each) for each in self._goals if callable(each)):
            return InputError(
                f"none of the {tried} tried has a score; check that {functions} does not always "
                f"give NaN, infinity or a number beyond {LARGEST:g}, which rule a candidate out"
            )
        cause = "draws a pattern"
        if self.needs_every_step:
            cause += " and has a value for each measure"
        return InputError(f"none of the {tried} tried {cause}; raise evaluations")

    def scores(self, metrics: np.ndarray) -> Scores:
        objectives, limited = metrics[:, : self.objectives], metrics[:, self.objectives :]
        return Scores(objectives, limited - self.limits * self.signs[self.objectives :])

    def named(self, metrics: np.ndarray) -> dict[str, float]:
        """Return one candidate's metrics after its fitness, by name and with their usual signs."""
        return dict(zip(self.names[1:], (metrics * self.signs)[1:].tolist(), strict=True))


def _checked_name(name: object, known: list[str]) -> str:
    by_lower = {each.lower(): each for each in known}
    if (word := str(name).strip().lower()) not in by_lower:
        raise unknown("fitness or measure", name, known)
    return by_lower[word]


def _name_of(goal: Goal) -> str:
    return goal if isinstance(goal, str) else getattr(goal, "__name__", type(goal).__name__)


def _distinct_names(goals: list[Goal]) -> list[str]:
    names: list[str] = []
    for name in map(_name_of, goals):
        taken = name in (*names[1:], "nodes", "fitness", "expression", "chosen")
        names.append(f"{name}_{len(names)}" if taken else name)
    return names


def _call(function: Callable[[Episodes], ArrayLike], episodes: Episodes) -> np.ndarray:
    name = _name_of(function)
    try:
        result = function(episodes)
    except Exception as error:
        raise InputError(f"the objective {name} raised {type(error).__name__}: {error}") from error
    try:
        return np.asarray(result, dtype=float).reshape(len(episodes))
    except (TypeError, ValueError):
        raise InputError(
            f"the objective {name} must return a number for each of its {len(episodes)} episodes, "
            f"not {quote(getattr(result, 'shape', result))}"
        ) from None
