"""From what a user names to scenarios that are ready to run."""

import os
import warnings
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import asdict
from typing import Any

from arenas.arena import Arena
from arenas.catalog import ArenaLike
from arenas.inputs.errors import InputError, located
from arenas.toml_format import format_arena
from sim.robots.conditions import ConditionsLike, load_conditions
from sim.scenario import Scenario
from swarmgrn.episodes.scaled_arenas import load_arena


def load_scenario(
    arena: ArenaLike, robots: int | None = None, conditions: ConditionsLike = "ideal"
) -> Scenario:
    robot = load_conditions(conditions)
    loaded = load_arena(arena, conditions=robot).with_robots(robots)
    with nullcontext() if isinstance(arena, Arena) else located(arena):
        scenario = Scenario(loaded, robot)
    for doubt in scenario.mission.idle_terms():
        warnings.warn(f"{loaded.name}: {doubt}", stacklevel=1)
    return scenario


def load_scenarios(
    arenas: ArenaLike | Iterable[ArenaLike], robots: int | None, conditions: ConditionsLike
) -> list[Scenario]:
    return [load_scenario(arena, robots, conditions) for arena in arena_list(arenas)]


def arena_list(arenas: ArenaLike | Iterable[ArenaLike]) -> list[ArenaLike]:
    """Turn one arena or several into a list, which must not be empty."""
    several = [arenas] if isinstance(arenas, Arena | str | os.PathLike) else list(arenas)
    if not several:
        raise InputError("give at least one arena")
    return several


def describe_scenarios(scenarios: Sequence[Scenario]) -> dict[str, Any]:
    """Describe the scenarios for a run's settings, fully enough to rebuild them."""
    conditions = scenarios[0].conditions
    return {
        "conditions": asdict(conditions) if conditions else "ideal",
        "robots": [scenario.arena.robots.count for scenario in scenarios],
        "arenas": [scenario.arena.name for scenario in scenarios],
        "arena_files": [format_arena(scenario.arena) for scenario in scenarios],
    }
