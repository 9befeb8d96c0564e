"""`swarmgrn score`"""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

import swarmgrn
from swarmgrn.cli import log_options, options
from swarmgrn.cli.measures import print_measures


def register(app: Typer) -> None:
    app.command(rich_help_panel=options.SWARMS)(score)


def score(
    log: log_options.Log,
    arena: options.Arena,
    conditions: options.Conditions = "ideal",
    units: log_options.Units = "",
    origin: Annotated[
        str | None,
        Option(
            metavar="X,Y,YAW",
            help="The arena's lower left corner in the log's frame; or centre, if the log's "
            "origin is the middle of the floor.",
            show_default=False,
        ),
    ] = None,
    start: Annotated[float, Option(help="Seconds to skip at the start of the log.")] = 0.0,
    topics: log_options.Topics = "",
    recording: Annotated[
        Path | None, Option(metavar="FILE.npz", help="Save the run for view and record.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Print the mission's measures for a logged run, with time,id,x,y for each robot."""
    measures = swarmgrn.score(
        log,
        arena,
        conditions=conditions,
        units=units,
        origin=origin,
        start=start,
        topics=topics,
        recording=recording,
    )
    print_measures(measures, f"{log} on {arena}", as_json)
