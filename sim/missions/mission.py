"""The interface of a mission. A new one subclasses `Mission` and `Referee`; see `catalog`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, ClassVar

import numpy as np

from arenas.arena import Arena
from arenas.parts import Target, Task
from sim.backend.stages import Call
from sim.frames import Frame
from sim.measures import Measure, Measures, OpenMeasures
from sim.missions.marks import Look, Mark
from sim.robots.conditions import Conditions
from sim.robots.model import Batch
from sim.state import (
    BREACHES,
    REVERSALS,
    ROBOT_CONTACTS,
    SCORED_STEPS,
    TRAVEL,
    WALL_CONTACTS,
    Starts,
    State,
)
from sim.world.tables import World

Metrics = dict[str, np.ndarray]
"""An array of each metric, by name, with a value for each episode. NaN means no value."""


BREACH_SHARE = Measure("breaches", "share of robots too near a target or wall", False)
TRAVELLED = Measure("travel", "mean distance that a robot covered, m", False, unit="m")
REVERSAL_SHARE = Measure("reversals", "share of moves that turn back on the one before", False)
CONTACTS = (
    Measure("wall_contacts", "times a wall stopped a robot", False, is_count=True),
    Measure("robot_contacts", "times a robot stopped another", False, is_count=True),
)


# The default values of the fields of `Measures`, for a mission that does not measure them.
_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(("entrapped", "breaches"), 0.0),
    **dict.fromkeys(("wall_contacts", "robot_contacts"), 0),
    **dict.fromkeys(("standoff", "time_to_entrap", "enclosed", "reversals")),
}


class Referee(ABC):
    """The part of a mission that runs in one block: it steers the targets and keeps the totals."""

    @abstractmethod
    def stages(self, score_every: int) -> list[Call]:
        """Return the stages that end each step. Only one step in `score_every` is scored."""

    @abstractmethod
    def marks(self, lane: int) -> tuple[np.ndarray, np.ndarray]:
        """Return flags for a picture: the targets that meet the aim, and the robots in position."""

    def layers(self) -> dict[str, np.ndarray]:
        """Arrays (robot, lane) for frames to show, by name."""
        return {}

    def of_targets(self) -> "Referee":
        """Return the referee that steers the targets. A score's referee returns what it wraps."""
        return self


class Mission(ABC):
    """The swarm's task in one arena: its measures, its fitness and how its targets behave."""

    name: ClassVar[str]
    totals: int  # The number of rows of `State.totals`.
    reported: tuple[Measure, ...]  # Every measure that an episode gives.
    measures_class: ClassVar[type[Measures]] = OpenMeasures
    morphogens: ClassVar[tuple[str, ...]] = ("p1", "p2")  # The default inputs for a search.
    good_success: ClassVar[float | None] = 0.9  # A success measure below this is reported as poor.
    final: ClassVar[tuple[str, ...]] = ()  # The shares in `reported` that are not means over steps.
    reads_glow = False  # Whether the robots' glow affects any measure.
    has_fitness: ClassVar[bool] = True  # Without one, a search must be given its own.
    # Whether `cost` is a mean over steps, so that a bad start cannot be undone.
    cost_accrues: ClassVar[bool] = True
    look = Look()

    def __init__(self, arena: Arena) -> None:
        self.arena = arena

    @staticmethod
    @abstractmethod
    def fits(arena: Arena) -> bool:
        """Whether the arena asks for this mission."""

    @property
    def of_targets(self) -> "Mission":
        """The mission that the arena's targets ask for. A score wraps it."""
        return self

    def tabled(self) -> tuple[Measure, ...]:
        """Return the measures that a comparison shows. The first is the measure of success."""
        return tuple(each for each in self.reported if each != REVERSAL_SHARE)

    def captioned(self) -> tuple[Measure, ...]:
        """The measures that are written over a picture."""
        return (*[each for each in self.tabled() if not each.is_count][:3], CONTACTS[0])

    def summary(self) -> str:
        """What the robots are to do, as a phrase in a description of the arena."""
        return f"the mission {self.name}"

    @staticmethod
    def target_marks(targets: Sequence[Target], task: Task) -> list[Mark]:
        """Return the marks for this mission's targets. This works without a valid arena."""
        return []

    def floor_marks(self) -> list[Mark]:
        """What pictures draw on the floor, besides the arena's zones and lamps."""
        return self.target_marks(self.arena.targets, self.arena.task)

    @property
    def steers_targets(self) -> bool:
        """Whether any target reacts to the robots, rather than follows its path."""
        return any(target.flees for target in self.arena.targets)

    def paces(self, frame: Frame) -> np.ndarray:
        """Rows (x, y): where each target is heading, as a share of the robots' top speed."""
        arena = self.arena
        now, soon = arena.target_positions(frame.time + np.array([0, arena.task.time_step]))
        return (soon - now) / (arena.task.time_step * arena.robots.max_speed)

    @abstractmethod
    def referee(self, world: World, state: State, starts: Starts) -> Referee:
        """Make the referee for a state that has just been restarted."""

    def warnings(self) -> list[str]:
        """List likely mistakes in the arena. A mission that cannot run raises an error instead."""
        return []

    def idle_terms(self) -> list[str]:
        """A warning for each term of the score that no swarm could change."""
        return []

    def robot_warnings(self, conditions: Conditions) -> list[str]:
        """List the ways in which these wheeled robots' senses are too weak for the mission."""
        return []

    def inform(self, observation: Any, referees: Sequence[Any], batch: Batch, step: int) -> Any:
        """Add to a NumPy controller's observation whatever this mission tells the robots."""
        return observation

    @abstractmethod
    def cost(self, totals: np.ndarray) -> np.ndarray:
        """The fitness of each episode, from its totals (row, episode). Less is better."""

    def earned(self, totals: np.ndarray, scored_steps: int) -> np.ndarray:
        """Return the cumulative reward for learning. A step's reward is its increase."""
        return -scored_steps * self.cost(totals)

    def smooth_cost(self, totals: np.ndarray) -> np.ndarray:
        """The fitness of the published search, where the mission has one of its own."""
        return self.cost(totals)

    def metrics(self, totals: np.ndarray) -> Metrics:
        """Compute every measure in `reported`, and `travel`. Subclasses add their own."""
        robots = self.arena.robots.count
        scored = np.maximum(totals[SCORED_STEPS], 1) * robots
        return {
            "breaches": totals[BREACHES] / scored,
            "reversals": totals[REVERSALS] / scored,
            "wall_contacts": totals[WALL_CONTACTS],
            "robot_contacts": totals[ROBOT_CONTACTS],
            "travel": totals[TRAVEL] / robots,
        }

    def penalty(self, metrics: Metrics) -> np.ndarray:
        """Return the penalty for breaches and contacts, which every mission's fitness includes."""
        contacts = 0.02 * np.sqrt(metrics["wall_contacts"])
        bumps = metrics["robot_contacts"] / (self.arena.steps * self.arena.robots.count)
        # The steep part is capped. Otherwise, where every ring has breaches, forming no ring would
        # score best.
        breaches = 2.0 * metrics["breaches"] + 4.0 * (metrics["breaches"] - 0.025).clip(0, 0.035)
        return breaches + contacts + 0.25 * bumps

    def roughness(self, totals: np.ndarray) -> np.ndarray:
        """Return the penalty for reversals.

        The square root is steep while they are few, and flattens where noise makes many
        unavoidable, so that a search does not trade the mission for them.
        """
        return 0.05 * (np.sqrt(Mission.metrics(self, totals)["reversals"] + 0.01) - 0.1)

    def measures(self, totals: np.ndarray, steps: int, seconds: float) -> Measures:
        """Compute the measures from one episode's totals after `steps` steps."""
        return self.measures_from(self.metrics(totals), steps, seconds)

    def measures_from(self, metrics: Mapping[str, Any], steps: int, seconds: float) -> Measures:
        """Build `Measures` from values by name. A missing or NaN value becomes None."""
        found: dict[str, Any] = {}
        for measure in self.reported:
            value = float(metrics.get(measure.name, math.nan))
            if math.isfinite(value):
                found[measure.name] = int(value) if measure.is_count else value
            else:
                found[measure.name] = 0 if measure.is_count else None
        given: dict[str, Any] = _DEFAULTS | found | {"values": found, "columns": self.reported}
        given |= {"steps": steps, "robots": self.arena.robots.count, "seconds": seconds}
        return self.measures_class(**{f.name: given[f.name] for f in fields(self.measures_class)})
