"""`swarmgrn score`"""

from pathlib import Path
from typing import Annotated

from typer import Option

import swarmgrn
from swarmgrn.cli import log_options, options
from swarmgrn.cli.measures import print_measures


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
    """Print the mission's measures for a run that was logged on real robots or elsewhere.

    A CSV file needs the columns time, id, x and y.
    """
    settings = dict(locals())
    del settings["as_json"]
    print_measures(swarmgrn.score(**settings), f"{log} on {arena}", as_json)
