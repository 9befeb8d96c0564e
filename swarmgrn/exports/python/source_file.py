"""A program as one Python file, with the map of its arena."""

import pprint
import re
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from arenas.zones import SHADES
from swarmgrn import __version__
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.c99.source_file import design_of, source_file
from swarmgrn.exports.c99.text import plain
from swarmgrn.exports.python.definitions import translated

TEMPLATE = Path(__file__).with_name("controller.py.in")
MOTION_CAPTURE = Path(__file__).with_name("motion_capture.py.in")
_SENSORS = (
    *("target_range", "target_field_of_view", "neighbour_range", "message_loss", "floor_offset"),
    *("rays_see_robots", "robots_block_sight", "sees_zones", "sees_neighbours", "messages"),
)


def python_file(program: Program) -> str:
    """Write a module that imports only the standard library and NumPy."""
    template = TEMPLATE.read_text() + MOTION_CAPTURE.read_text()
    taken = re.findall(r"(?m)^(?:def |class )?(\w+)(?:[(:]| =)", template)
    text = Template(template).substitute(
        version=__version__,
        controller="\n".join(
            f"#     {plain(each)}" for each in str(program.controller).split("\n")
        ),
        design="\n".join(f"#     {line}" for line in design_of(program)),
        translated=translated(source_file(program), taken),
        sensors=literal(_sensors(program)),
        map=literal(_map(program)),
    )
    return re.sub(r"\n{4,}", "\n\n\n", text)


def literal(data: Any) -> str:
    """Write plain data as a Python literal, in which a user's text cannot become code."""
    return pprint.pformat(data, width=96, compact=True, sort_dicts=False).replace("\n", "\n    ")


def rounded(numbers: Any) -> Any:
    """Convert an array to lists, rounded to the micrometre."""
    return np.round(np.asarray(numbers, float), 6).tolist()


def _sensors(program: Program) -> dict[str, Any]:
    conditions, directions = program.equipment.conditions, program.equipment.devices.ray_ways
    field_names = {id(struct): name for name, struct in program.sensed.items()}
    landmarks = program.mind.landmarks.items()
    return {
        **{name: getattr(conditions, name) for name in _SENSORS},
        "ray_bearings": rounded(np.arctan2(directions[:, 1], directions[:, 0])),
        "landmarks": {
            field_names[id(each)]: name for name, each in landmarks if id(each) in field_names
        },
        "tags": rounded(program.tags.of_targets) if program.tags else None,
    }


def _map(program: Program) -> dict[str, Any]:
    arena, screens = program.scenario.arena, program.scenario.world.screens
    return {
        "walls": rounded(arena.walls[screens]),
        "outer_walls": rounded(arena.walls[~screens]),
        "zones": [
            (zone.name, SHADES[zone.colour] if zone.colour else 0, rounded(zone.region.walls()))
            for zone in arena.zones
        ],
        "lamps": [(*lamp.at, lamp.range) for lamp in arena.lamps],
    }
