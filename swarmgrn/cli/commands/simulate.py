"""`swarmgrn simulate`"""

from pathlib import Path
from typing import Annotated

import typer

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.measures import print_measures
from swarmgrn.cli.reminders import remind_of_robot


def simulate(
    controller: options.Controller,
    arena: options.Arena,
    robots: options.Robots = None,
    conditions: options.Conditions = "ideal",
    seed: options.Seed = 0,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Save every position at every step.")
    ] = None,
    recording: Annotated[
        Path | None, typer.Option(metavar="FILE.npz", help="Save the episode for view and record.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Run one episode and print its measures."""
    settings = dict(locals())
    del settings["as_json"]
    remind_of_robot(controller, conditions)
    print_measures(swarmgrn.simulate(**settings), f"{controller} on {arena}", as_json)
