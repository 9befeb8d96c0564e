"""What a mission provides. A new one subclasses these two, and takes a row in `catalog`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from arenas.arena import Arena
from sim.backend.stages import Call
from sim.measures import Measures
from sim.robots.model import Batch
from sim.state import BREACHES, ROBOT_CONTACTS, SCORED_STEPS, TRAVEL, WALL_CONTACTS, Start, State
from sim.world.tables import World

Figures = dict[str, np.ndarray]
"""A number for each episode of a batch, by name. NaN stands for none."""


class Measure(NamedTuple):
    """One column of a table of results."""

    name: str
    meaning: str
    more_is_better: bool | None  # None if neither
    is_count: bool = False
    unit: str = ""  # "m" or "s". With none it is a share, unless it is a count


BREACH_SHARE = Measure("breaches", "share of robots too near a target or wall", False)
CONTACTS = (
    Measure("wall_contacts", "times a wall stopped a robot", False, is_count=True),
    Measure("robot_contacts", "times a robot stopped another", False, is_count=True),
)


class Referee(ABC):
    """A mission at work on one block: it steers the targets, and keeps the totals."""

    @abstractmethod
    def stages(self, score_every: int) -> list[Call]:
        """They end each step. With `score_every` above 1, only that share of steps is scored."""

    @abstractmethod
    def marks(self, lane: int) -> tuple[np.ndarray, np.ndarray]:
        """Flags for a picture: the targets for which all is well, and the robots in their place."""


class Mission(ABC):
    """What the swarm is for, in one arena."""

    name: ClassVar[str]
    totals: ClassVar[int]  # the rows of `State.totals`
    reported: ClassVar[tuple[Measure, ...]]  # every measure that an episode gives
    measures_class: ClassVar[type[Measures]] = Measures
    morphogens: ClassVar[tuple[str, ...]] = ("p1", "p2")  # that a search builds with by default
    cost_accrues: ClassVar[bool] = True  # `cost` is a mean over steps, so a bad start stays in it

    def __init__(self, arena: Arena) -> None:
        self.arena = arena

    @staticmethod
    @abstractmethod
    def fits(arena: Arena) -> bool:
        """Whether the keys of the arena's targets ask for this mission."""

    @classmethod
    def tabled(cls, arena: Arena) -> tuple[Measure, ...]:
        """Those of `reported` that a comparison shows. Captions show the first three shares,
        distances or times. The first is what counts as success in this arena."""
        return cls.reported

    @abstractmethod
    def referee(self, world: World, state: State, starts: Sequence[Start]) -> Referee:
        """For a state that has just been restarted. `starts` has one for each lane."""

    def warnings(self) -> list[str]:
        """What in the arena is unlikely to be meant. A mission that cannot run raises instead."""
        return []

    def inform(self, observation: Any, referees: Sequence[Any], batch: Batch, step: int) -> Any:
        """Add to a NumPy controller's observation whatever this mission tells the robots."""
        return observation

    @abstractmethod
    def cost(self, totals: np.ndarray) -> np.ndarray:
        """The fitness of each episode, from its totals (row, episode). 0 is perfect."""

    def smooth_cost(self, totals: np.ndarray) -> np.ndarray:
        """The fitness of the published search, where the mission has one of its own."""
        return self.cost(totals)

    def figures(self, totals: np.ndarray) -> Figures:
        """Every measure in `reported`, and `travel`. A mission adds its own to these."""
        robots = self.arena.robots.count
        return {
            "breaches": totals[BREACHES] / (np.maximum(totals[SCORED_STEPS], 1) * robots),
            "wall_contacts": totals[WALL_CONTACTS],
            "robot_contacts": totals[ROBOT_CONTACTS],
            "travel": totals[TRAVEL] / robots,
        }

    def harm(self, figures: Figures) -> np.ndarray:
        """The part of a fitness that every mission shares: no breach, and no contact."""
        contacts = 0.02 * np.sqrt(figures["wall_contacts"])
        bumps = figures["robot_contacts"] / (self.arena.steps * self.arena.robots.count)
        # The steep part ends, or where no ring is free of breaches, it would pay to form none.
        breaches = 2.0 * figures["breaches"] + 4.0 * (figures["breaches"] - 0.025).clip(0, 0.035)
        return breaches + contacts + 0.25 * bumps

    def measures(self, totals: np.ndarray, steps: int, seconds: float) -> Measures:
        """From one episode's totals after `steps` steps."""
        return self.measures_from(self.figures(totals), steps, self.arena.robots.count, seconds)

    @classmethod
    def measures_from(
        cls, figures: Mapping[str, Any], steps: int, robots: int, seconds: float
    ) -> Measures:
        """From a number for each measure. One that is missing or NaN has no value."""
        values: dict[str, Any] = {"entrapped": 0.0, "standoff": None, "time_to_entrap": None}
        for measure in cls.reported:
            value = float(figures.get(measure.name, math.nan))
            if math.isfinite(value):
                values[measure.name] = int(value) if measure.is_count else value
            else:
                values.setdefault(measure.name, 0 if measure.is_count else None)
        return cls.measures_class(**values, steps=steps, robots=robots, seconds=seconds)
