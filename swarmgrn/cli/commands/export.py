"""`swarmgrn export`"""

from pathlib import Path
from typing import Annotated

from typer import Option

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import tell


def export(
    controller: options.Controller,
    out: Annotated[
        Path,
        Option(
            help="FILE.c or FILE.py for a robot's code; .graphml, .dot, .tex, .png, .svg or .pdf "
            "for a diagram or equations; or the file or folder that --for writes."
        ),
    ],
    arena: Annotated[
        str | None,
        Option(
            help="The arena whose task and map go into the code.",
            show_default="the run's first arena, or tunnel",
        ),
    ] = None,
    conditions: options.RealRobot = None,
    target: Annotated[
        str | None,
        Option(
            "--for",
            help="The platform to write for: argos, robotarium, ros2, c or python.",
            show_default="by the suffix of --out",
        ),
    ] = None,
) -> None:
    """Write a controller as C99 or Python for a real robot, or as a diagram for a paper."""
    swarmgrn.export(controller, out, arena=arena, conditions=conditions, target=target)
    is_code = target is not None or out.suffix.lower() in (".c", ".py")
    tell(f"Wrote {out}. No physical robot has run this code." if is_code else f"Wrote {out}.")
