"""`swarmgrn simulate`"""

from pathlib import Path
from typing import Annotated

import typer

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.measures import print_measures
from swarmgrn.cli.reminders import remind_of_robot


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=options.SWARMS)(simulate)


def simulate(
    controller: options.Controller,
    arena: options.Arena,
    robots: options.Robots = None,
    conditions: options.Conditions = "ideal",
    seed: options.Seed = 0,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write time,kind,id,x,y for every step.")
    ] = None,
    recording: Annotated[
        Path | None, typer.Option(metavar="FILE.npz", help="Save the episode for view and record.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Run one episode and print its measures."""
    remind_of_robot(controller, conditions)
    measures = swarmgrn.simulate(
        controller,
        arena,
        robots=robots,
        conditions=conditions,
        seed=seed,
        trace=trace,
        recording=recording,
    )
    print_measures(measures, f"{controller} on {arena}", as_json)
