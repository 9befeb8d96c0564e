"""The files of the export, and what ARGoS cannot run."""

import warnings
from dataclasses import replace
from pathlib import Path

from arenas.inputs.errors import InputError
from arenas.toml_format import format_arena
from sim.robots.conditions import read_preset
from sim.scenario import Scenario
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.c99.source_file import source_file
from swarmgrn.exports.targets.argos.experiment import experiment_file

ROBOT = "argos"
MAX_WALLS = 10_000
_HERE = Path(__file__).parent


def argos_folder(program: Program) -> dict[str, str]:
    program = _for_an_epuck(program)
    _check(program)
    options = {"HAS_NUMBER": program.numbered, "HAS_COMPASS": "compass" in program.sensed}
    defines = "".join(f"#define {name} {value:d}\n" for name, value in options.items())
    return {
        "controller.c": source_file(program),
        "options.h": f"/* The further readings that controller.c takes. */\n{defines}",
        "epuck.cpp": (_HERE / "epuck.cpp").read_text(),
        "Makefile": (_HERE / "Makefile.in").read_text(),
        "experiment.argos": experiment_file(program.scenario),
        "arena.toml": format_arena(program.scenario.arena),
    }


def _for_an_epuck(program: Program) -> Program:
    """Translate the controller again for an e-puck, if its robot has another body or rays."""
    arena, robot, epuck = program.scenario.arena, program.scenario.conditions, read_preset(ROBOT)
    assert robot is not None
    body = arena.robots.radius, robot.wheel_base, robot.ray_angles
    if body == (epuck.radius, epuck.wheel_base, epuck.ray_angles):
        return program
    warnings.warn(
        f"the robot is not an e-puck, so the preset {ROBOT} takes its place; a controller does "
        f"better in ARGoS if it is designed with --conditions {ROBOT}",
        stacklevel=1,
    )
    return Program.of(program.controller, Scenario(arena, replace(epuck, messages=robot.messages)))


def _check(program: Program) -> None:
    arena = program.scenario.arena
    rate = 1 / arena.task.time_step
    lacking = [name for name in program.sensed if name != "compass"]
    if program.tags:
        lacking.append("tag")
    for is_refused, cause in (
        (arena.movers, "the ARGoS export has no movers"),
        (
            program.scenario.mission.steers_targets,
            "in ARGoS a target follows its path, so it cannot flee or be herded",
        ),
        (lacking, f"ARGoS's e-puck cannot give the controller its reading {', '.join(lacking)}"),
        (abs(rate - round(rate)) > 1e-6, "ARGoS needs a whole number of steps in a second"),
        (len(arena.walls) > MAX_WALLS, f"the ARGoS export takes at most {MAX_WALLS:,} walls"),
    ):
        if is_refused:
            raise InputError(f"{arena.name}: {cause}")
