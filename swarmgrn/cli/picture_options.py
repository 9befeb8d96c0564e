"""Arguments and options that `view` and `record` share."""

from typing import Annotated

from typer import Argument, Option

from swarmgrn.cli.options import ARENA_HELP, CONTROLLER_HELP

PANEL = "Picture"

Source = Annotated[
    str,
    Argument(
        metavar="CONTROLLER",
        help=f"{CONTROLLER_HELP} Or a trace, a log or a ROS bag. Or a recording from "
        "`simulate --recording`, with no arena.",
        show_default=False,
    ),
]
Arena = Annotated[str | None, Argument(help=ARENA_HELP, show_default=False)]
Camera = Annotated[
    str,
    Option(
        help="follow keeps the swarm in view; close zooms in on the first target or robot; "
        "arena shows everything.",
        rich_help_panel=PANEL,
    ),
]
Overlays = Annotated[
    str,
    Option(
        help="all, none, or a list such as trails,contour, from: trails, field, contour, paths, "
        "measures, map, headings, rays and links.",
        rich_help_panel=PANEL,
    ),
]
ColourBy = Annotated[
    str | None,
    Option(
        "--colour-by",
        "--color-by",
        metavar="GENE",
        help="Colour robots by the level of this gene of a circuit, or by load or glow.",
        rich_help_panel=PANEL,
    ),
]
Hide = Annotated[
    str, Option(help="Overlays to leave out.", show_default=False, rich_help_panel=PANEL)
]
