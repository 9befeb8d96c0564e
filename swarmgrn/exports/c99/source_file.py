"""A translated program as one C file, which is its own header too."""

import math
from collections.abc import Iterable
from pathlib import Path
from string import Template

import numpy as np

from sim.robots.conditions import listed
from sim.robots.readings import MESSAGE_WORDS
from swarmgrn import __version__
from swarmgrn.exports.c99 import declarations
from swarmgrn.exports.c99.expressions import member_name
from swarmgrn.exports.c99.operators import HELPERS
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.c99.text import INDENT, comment, mentions, plain, wrapped

TEMPLATE = Path(__file__).with_name("controller.c.in")
# The fewest and the most sightings that the C has room for by default. They bound its RAM.
SLOTS = {"targets": (4, 8), "neighbours": (24, 32)}
_TASK = (
    "radius",
    "max_speed",
    "time_step",
    "standoff",
    "min_distance",
    "max_distance",
    "clearance",
)


def source_file(program: Program) -> str:
    data, rules, readings = program.data, program.mind.rules, program.equipment.readings
    task = [data.expose(name, getattr(rules, name)).text for name in _TASK]
    in_template = [data.type_name(type(each)) for each in (readings.odometry, readings.ambient)]
    slots = {
        "SWARMGRN_MOST_TARGETS": len(readings.targets.x),
        "SWARMGRN_MOST_NEIGHBOURS": len(readings.neighbours.x),
    }
    members = list(declarations.memory_members(data, slots))
    step = _step(program)
    sensed = [
        f"{INDENT}{data.type_name(type(each))} {name};" for name, each in program.sensed.items()
    ]
    if program.numbered:
        sensed.append(f"{INDENT}int robot; /* this robot's own number, from 0 */")

    functions = [program.network, *(each.text for each in program.functions.translated.values())]
    functions = _needed(
        dict(zip(_function_names(program), functions, strict=True)), f"{step} direction"
    )
    code = "\n".join([step, *functions])
    helpers = _needed(HELPERS, code)
    public = [name for name in data.types if mentions("\n".join([*members, *sensed]), name)]
    used = " ".join([code, *in_template])
    private = [name for name in data.types if name not in public and mentions(used, name)]
    constants = (
        declarations.constant(name, *each)
        for name, each in data.constants.items()
        if mentions(code, name)
    )
    tables = (
        declarations.table(name, data.without_lanes(each)[0])
        for name, each in data.tables.items()
        if mentions(code, name)
    )
    macros = (
        declarations.macro(name, data.exposed[name])
        for name in dict.fromkeys([*task, *data.exposed])
        if "NOISE" not in name or mentions(code, name)
    )
    return Template(TEMPLATE.read_text()).substitute(
        version=__version__,
        controller="\n".join(map(_indented, str(program.controller).splitlines())),
        design="\n".join(map(_indented, design_of(program))),
        time_step=f"{rules.time_step:g}",
        rays=len(readings.rays),
        words=MESSAGE_WORDS,
        targets=_slots("targets", len(readings.targets.x)),
        neighbours=_slots("neighbours", len(readings.neighbours.x) - 1),
        macros="\n".join(macros),
        public_types=_types(program, public),
        sensed="".join(f"{line}\n" for line in sensed),
        members="\n".join(members),
        private_types=_types(program, private),
        constants="\n".join([*constants, *tables]),
        functions="\n\n".join([*helpers, *functions]),
        step=step,
        glow="memory->glow.level" if program.glows else "0.0f",
        summing=_body(declarations.summing(data)),
        **_tag_lines(program),
        message="\n".join(
            f"{INDENT}command->message[{k}] = memory->message.{member_name(name)};"
            for k, name in enumerate(getattr(data.memory["message"], "names", ()))
        ),
    )


def _tag_lines(program: Program) -> dict[str, str]:
    """Write the template's lines for tags. With one anchor, the caller need not supply tags."""
    lines = dict.fromkeys(("given_tag", "taken_tags", "taking_tag"), "")
    if program.tags:
        lines["given_tag"] = "    float tag; /* its number: its row of GRN_PLAN_ANCHORS */\n"
    if program.read_tags:
        tag = "given->targets[k].tag" if program.tags else "0.0f"
        lines["taken_tags"] = "    float tag[SWARMGRN_MOST_TARGETS];\n"
        lines["taking_tag"] = f"        taken->targets.tag[slot] = {tag};\n"
    return lines


def _function_names(program: Program) -> list[str]:
    return ["settle_genes", *(each.name for each in program.functions.translated.values())]


def _needed(definitions: dict[str, str], code: str) -> list[str]:
    """Return the definitions that the code uses, directly or not, with callees first."""
    kept: list[str] = []
    for name, text in reversed(definitions.items()):
        if mentions(code, name):
            kept.insert(0, text)
            code += "\n" + text
    return kept


def _types(program: Program, names: Iterable[str]) -> str:
    return "\n\n".join(declarations.type_definition(n, program.data.types[n]) for n in names)


def _slots(kind: str, simulated: int) -> int:
    return int(np.clip(simulated, *SLOTS[kind]))


def _step(program: Program) -> str:
    """Write the body of `swarmgrn_step`, between reading the sensors and giving the command."""
    data = program.data
    lines = [declarations.scratch(data, *each) for each in program.scratch.items()]
    if first := list(declarations.initial_values(data)):
        lines += ["if (memory->step == 1) {", *(INDENT + line for line in first), "}"]
    for name, struct in program.sensed.items():
        path, fields = program.c_path_of(struct), list(map(member_name, struct.names))
        sound = data.names.of((name, "sound"), f"{name}_is_sound")
        tests = " && ".join(f"credible(given->{name}.{each})" for each in fields)
        lines.append(f"int {sound} = {tests};")
        lines += [f"{path}.{each} = {sound} ? given->{name}.{each} : 0.0f;" for each in fields]
    return _body([*lines, "", *program.calls])


def _body(lines: Iterable[str]) -> str:
    return "\n".join(part.rstrip() for line in lines for part in wrapped(INDENT + line))


def _indented(text: str) -> str:
    lines = comment(text, INDENT)
    return "\n".join(f" *     {line[len(INDENT) + 3 :].removesuffix(' */')}" for line in lines)


def design_of(program: Program) -> list[str]:
    """Describe the robot and the task, with the keys of a conditions file."""
    scenario, directions = program.scenario, program.equipment.devices.ray_ways
    assert scenario.conditions is not None
    rules = program.mind.rules
    parameters: dict[str, object] = {"radius": rules.radius, "max_speed": rules.max_speed}
    parameters |= {"wheel_base": 2 * rules.radius, "delay": 0, "target_field_of_view": 360}
    parameters |= {k: v for k, v in listed(scenario.conditions).items() if v is not None}
    parameters.pop("arena", None)
    parameters["ray_angles"] = tuple(
        round(math.degrees(math.atan2(y, x)), 2) + 0 for x, y in directions
    )
    lines = [f"mission = {scenario.mission.name}", f"robots = {rules.robots}"]
    lines += [f"{name} = {_written(value)}" for name, value in parameters.items()]
    return list(map(plain, lines))


def _written(value: object) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(f"({_written(v)})" if isinstance(v, tuple) else _written(v) for v in value)
    return f"{value:g}" if isinstance(value, float | np.floating) else str(value).lower()
