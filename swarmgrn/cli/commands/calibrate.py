"""`swarmgrn calibrate`"""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Option

import swarmgrn
from swarmgrn.cli import log_options, options
from swarmgrn.cli.output import print_table, tell


def calibrate(
    log: log_options.Log,
    out: Annotated[
        Path, Option(metavar="FILE.toml", help="The conditions file to write.", show_default=False)
    ],
    conditions: Annotated[
        str, Option(help="The robot to start from: realistic, a preset, or a TOML file.")
    ] = "realistic",
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="A picture of the fit.", show_default="beside --out, as a PNG"),
    ] = None,
    units: log_options.Units = "",
    topics: log_options.Topics = "",
    as_json: options.Json = False,
) -> None:
    """Fit the model of a robot's motors to a log of its poses and commands.

    A CSV file needs the columns time, id, x, y, heading, linear and angular.
    """
    plot = plot or out.parent / f"{out.stem}.png"
    found = swarmgrn.calibrate(log, conditions, out=out, plot=plot, units=units, topics=topics)
    values = asdict(found.conditions)
    if as_json:
        report = {name: values[name] for name in found.errors}
        print(json.dumps(report | {"errors": found.errors, "unsettled": found.unsettled}))
    else:
        rows = [
            (name, "none" if values[name] is None else f"{values[name]:g}", found.remark(name))
            for name in found.errors
        ]
        print_table(("key", "value", ""), rows, f"{conditions}, fitted to {log}")
    tell(f"Wrote {out}, and the fit is plotted in {plot}.")
