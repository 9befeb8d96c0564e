"""The robot and the task that a controller is exported for."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from arenas.arena import Arena
from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError, located
from arenas.scale import USUAL
from arenas.toml_format import parse_arena
from sim.robots.conditions import Conditions, ConditionsLike, load_conditions
from sim.robots.scaling import scale_for
from sim.scenario import Scenario
from swarmgrn.control.catalog import ControllerLike, Loaded, describe, load_controller
from swarmgrn.control.kinds import Storable, kind_of
from swarmgrn.control.rivals.catalog import RIVALS
from swarmgrn.episodes.scenarios import load_scenario
from swarmgrn.networks.published import PUBLISHED
from swarmgrn.runs.settings import SETTINGS, stored_settings

DEFAULT_ARENA = "tunnel"
SCALED_ARENA = "doors"  # This arena is generated, so its task is scaled to the robot.


def exportable(controller: Loaded) -> Storable:
    if not isinstance(controller, Storable):
        raise InputError(
            f"{describe(controller)} is a policy or a Python function, so it cannot become C"
        )
    return controller


def scenario_for(
    controller: ControllerLike,
    arena: ArenaLike | None,
    conditions: ConditionsLike,
    robots: int | None = None,
    default_robot: str | None = None,
) -> Scenario:
    """Build the scenario to export for. What is not given comes from the controller's run."""
    robot = load_conditions(conditions)
    if robot is None and conditions is not None:
        raise InputError("no real robot is ideal: set conditions to realistic, a preset or a file")
    folder = folder_of(controller)
    if folder and (arena is None or robot is None) and (settings := stored_settings(folder)):
        with located(folder / SETTINGS):
            arena, robot = arena or _first_arena(settings), robot or _robot(settings)
    robot = robot or load_conditions(default_robot)
    if arena is not None:
        return load_scenario(arena, robots, robot or Conditions())
    name = DEFAULT_ARENA if scale_for(robot) is USUAL else SCALED_ARENA
    scenario = load_scenario(name, robots, robot or Conditions())
    loaded = exportable(load_controller(controller))
    with located(f"give --arena, since the default, {name}, does not suit this controller"):
        kind_of(loaded).check_fits(loaded, scenario)
    return scenario


def folder_of(controller: ControllerLike) -> Path | None:
    """Return the run folder that a controller argument names, if it names one."""
    if isinstance(controller, str) and controller.strip().lower() in (*PUBLISHED, *RIVALS):
        return None
    if not isinstance(controller, str | os.PathLike) or not os.path.exists(controller):  # noqa: PTH110
        return None
    path = Path(controller)
    return path if path.is_dir() else path.parent if path.name == "best.json" else None


def _first_arena(settings: dict[str, Any]) -> Arena:
    texts = settings.get("arena_files")
    if not (isinstance(texts, list) and texts and isinstance(texts[0], str)):
        raise InputError("it holds no arena_files; say which arena gives the task")
    with located("arena_files"):
        return parse_arena(texts[0])


def _robot(settings: dict[str, Any]) -> Conditions | None:
    stored = settings.get("conditions", "ideal")
    if stored == "ideal":
        return None
    with located("conditions"):
        return Conditions(**values.table(stored, [], [each.name for each in fields(Conditions)]))
