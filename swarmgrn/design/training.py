"""The episodes that a design is trained, validated and tested on."""

import copy
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from arenas.catalog import ArenaLike, arena_range
from arenas.inputs.errors import InputError, quote
from sim.backend.lanes import WIDTH
from sim.robots.conditions import Conditions, ConditionsLike
from sim.scenario import Scenario
from sim.state import Start
from swarmgrn.episodes.scenarios import arena_list, describe_scenarios, load_scenarios

MAX_IN_RANGE = 100  # The limit on a range, since each arena keeps its tables in memory.
# These are three disjoint streams of starts, which no `simulate` seed replays.
SEARCH, VALIDATION, TEST = range(3)


class Training:
    """Each of `groups` counts as one arena: it holds one scenario, or those of a range.

    An episode is a row (stream, draw, start). The draw picks a scenario from each group.
    """

    def __init__(
        self,
        arenas: ArenaLike | Iterable[ArenaLike],
        robots: int | None,
        conditions: ConditionsLike,
        seed: int,
    ) -> None:
        self.seed = seed
        self.groups = [
            load_scenarios(_members(each), robots, conditions) for each in arena_list(arenas)
        ]
        self.scenarios = [scenario for group in self.groups for scenario in group]
        self.mission = self.scenarios[0].mission
        self.realistic = self.scenarios[0].conditions is not None
        for scenario in self.scenarios:
            if scenario.mission.name != self.mission.name:
                raise InputError(
                    f"{quote(scenario.arena.name)} is an arena for the mission "
                    f"{scenario.mission.name}, and the first is for {self.mission.name}; "
                    "a controller is designed for one mission"
                )

    @property
    def zone_names(self) -> list[str]:
        return list(dict.fromkeys(name for s in self.scenarios for name in s.arena.zone_names))

    @property
    def ranges(self) -> list[int]:
        """The size of each group; empty if none is a range."""
        return list(map(len, self.groups)) if len(self.scenarios) > len(self.groups) else []

    def varied(self, robots: int | None, conditions: Conditions | None) -> "Training":
        """The same arenas and episodes, with other robots."""
        varied = copy.copy(self)
        varied.groups = [
            load_scenarios([each.arena for each in group], robots, conditions or "ideal")
            for group in self.groups
        ]
        varied.scenarios = [scenario for group in varied.groups for scenario in group]
        varied.mission, varied.realistic = varied.scenarios[0].mission, conditions is not None
        return varied

    def settings(self) -> dict[str, Any]:
        return describe_scenarios(self.scenarios) | {"ranges": self.ranges}

    def scenario(self, group: int, draw: int) -> Scenario:
        """Every arena of a range comes up once before any comes up again, in a fresh order."""
        members = self.groups[group]
        if len(members) == 1:
            return members[0]
        turn, index = divmod(draw, len(members))
        return members[_shuffled(self.seed, group, turn, len(members))[index]]

    def start(self, group: int, stream: int, draw: int, start: int) -> Start:
        seed = np.random.SeedSequence(self.seed, spawn_key=(group, stream, draw, start))
        return self.scenario(group, draw).start(seed)


class Draws:
    """Hands out episodes of one stream, never the same twice."""

    def __init__(self, stream: int) -> None:
        self._stream, self._next = stream, 0

    def take(self, count: int, entrants: int) -> np.ndarray:
        """Take new episodes. Each draw gets enough starts for the entrants to fill whole blocks."""
        starts, first = WIDTH // math.gcd(entrants, WIDTH), self._next
        self._next += math.ceil(count / starts)
        episodes = [(self._stream, first + k // starts, k % starts) for k in range(count)]
        return np.array(episodes, int).reshape(count, 3)


@lru_cache(maxsize=256)
def _shuffled(seed: int, group: int, turn: int, count: int) -> tuple[int, ...]:
    return tuple(np.random.default_rng([seed, group, turn]).permutation(count))


def _members(arena: ArenaLike) -> list[Any]:
    members: list[Any] = arena_range(arena) or [arena]
    if len(members) > MAX_IN_RANGE:
        raise InputError(f"{quote(arena)}: a range to train on holds at most {MAX_IN_RANGE} arenas")
    return members
