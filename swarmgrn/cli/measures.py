"""Printing measures and fronts."""

import json
from typing import TYPE_CHECKING

from swarmgrn.cli.output import print_table

if TYPE_CHECKING:
    from sim.measures import Measures
    from swarmgrn.design.outcome import Evolution


def print_measures(measures: "Measures", title: str, as_json: bool = False) -> None:
    from sim.missions.reports import own_figures, reported

    figures = own_figures(measures)
    if as_json:
        print(json.dumps(figures))
        return
    meanings = {each.name: each.meaning for each in reported(measures)}
    meanings["seconds"] = "spent stepping"
    rows = [(name, _shown(value), meanings.get(name, "")) for name, value in figures.items()]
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
