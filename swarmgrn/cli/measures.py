"""Printing measures and fronts."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING

from swarmgrn.cli.output import print_table

if TYPE_CHECKING:
    from sim.measures import Measures
    from swarmgrn.design.outcome import Evolution

MEANINGS = {
    "entrapped": "share of the time with no gap over 90 degrees",
    "breaches": "share of robots too near a target or wall",
    "standoff": "guards' mean distance from the target, m",
    "wall_contacts": "times a wall stopped a robot",
    "robot_contacts": "times a robot stopped another",
    "time_to_entrap": "until all targets were first entrapped, s",
    "steps": "",
    "robots": "",
    "seconds": "spent stepping",
}


def print_measures(measures: "Measures", title: str, as_json: bool = False) -> None:
    figures = asdict(measures)
    if as_json:
        print(json.dumps(figures))
        return
    rows = [(name, _shown(value), MEANINGS[name]) for name, value in figures.items()]
    print_table(("measure", "value", ""), rows, title)


def _shown(value: float | None) -> str:
    if value is None:
        return "none"
    return f"{value:.4f}" if isinstance(value, float) else str(value)


def print_front(evolution: "Evolution") -> None:
    rows = [
        ("*" if each is evolution.chosen else "", each.nodes, f"{each.fitness:g}", each.network)
        for each in evolution.front
    ]
    print_table(("", "nodes", "fitness", "expression"), rows, "The front (* is chosen)")
