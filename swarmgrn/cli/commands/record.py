"""`swarmgrn record`"""

from pathlib import Path
from typing import Annotated

from typer import Option

import swarmgrn
from swarmgrn.cli import options, picture_options
from swarmgrn.cli.output import progress_bar, tell
from swarmgrn.cli.picture_options import PANEL
from swarmgrn.cli.reminders import remind_of_robot

VIDEO, STILLS = "Video", "Stills"


def record(
    source: picture_options.Source,
    out: Annotated[
        Path,
        Option(
            metavar="FILE",
            help="A video (.mp4, .gif) or stills (.pdf, .svg, .png).",
            show_default=False,
        ),
    ],
    arena: picture_options.Arena = None,
    robots: options.Robots = None,
    conditions: options.Conditions = "ideal",
    seed: options.Seed = 0,
    size: Annotated[
        str | None,
        Option(
            help="The size in pixels.", show_default="1280x720; GIF 640x360", rich_help_panel=VIDEO
        ),
    ] = None,
    speed: Annotated[
        float | None,
        Option(
            help="The playback speed, as a multiple of real time.",
            show_default="4, or more to fit one minute",
            rich_help_panel=VIDEO,
        ),
    ] = None,
    fps: Annotated[
        int | None,
        Option(help="Frames a second.", show_default="30; GIF 20", rich_help_panel=VIDEO),
    ] = None,
    crf: Annotated[
        int,
        Option(help="The compression. Higher gives a smaller, rougher MP4.", rich_help_panel=VIDEO),
    ] = 23,
    until: Annotated[
        float | None, Option(help="Stop at this simulated time.", rich_help_panel=VIDEO)
    ] = None,
    camera: picture_options.Camera = "follow",
    overlays: picture_options.Overlays = "all",
    hide: picture_options.Hide = "",
    colour_by: picture_options.ColourBy = None,
    theme: Annotated[
        str | None,
        Option(help="dark or light.", show_default="dark; stills light", rich_help_panel=PANEL),
    ] = None,
    at: Annotated[
        str | None,
        Option(
            help="The simulated times of the stills, as in 10,40,70.",
            show_default="start, middle, end",
            rich_help_panel=STILLS,
        ),
    ] = None,
    width: Annotated[
        str | None,
        Option(
            help="The strip's width: column (3.5in), page (7.16in), or a length such as 120mm.",
            show_default="column",
            rich_help_panel=STILLS,
        ),
    ] = None,
) -> None:
    """Film an episode, or draw moments of it side by side for print. No display is needed."""
    settings = dict(locals())
    remind_of_robot(source, conditions)
    with progress_bar("Drawing") as report:
        swarmgrn.record(progress=report, **settings)
    is_video = out.suffix.lower() in (".mp4", ".gif")
    tell(f"The {'video' if is_video else 'figure'} is in {out}.")
