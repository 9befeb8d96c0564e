"""`swarmgrn export`"""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import tell


def register(app: Typer) -> None:
    app.command(rich_help_panel=options.SWARMS)(export)


def export(
    controller: options.Controller,
    out: Annotated[
        Path,
        Option(
            help="FILE.c for a robot; .graphml, .dot, .tex, .png, .svg or .pdf for the network."
        ),
    ],
    arena: Annotated[
        str | None,
        Option(help="Gives C its task.", show_default="the run's first arena, or tunnel"),
    ] = None,
    conditions: options.RealRobot = None,
) -> None:
    """Write a controller as C99 for a real robot, or its network for a paper."""
    swarmgrn.export(controller, out, arena=arena, conditions=conditions)
    caution = " No physical robot has run this code." * (out.suffix.lower() == ".c")
    tell(f"Wrote {out}.{caution}")
