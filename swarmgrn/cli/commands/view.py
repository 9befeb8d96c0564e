"""`swarmgrn view`"""

from contextlib import ExitStack
from typing import Annotated

from typer import Option

import swarmgrn
from swarmgrn.cli import options, picture_options
from swarmgrn.cli.output import progress_bar
from swarmgrn.cli.picture_options import PANEL
from swarmgrn.cli.reminders import remind_of_robot


def view(
    source: picture_options.Source,
    arena: picture_options.Arena = None,
    robots: options.Robots = None,
    conditions: options.Conditions = "ideal",
    seed: options.Seed = 0,
    size: Annotated[
        str, Option(help="The window's size in pixels.", rich_help_panel=PANEL)
    ] = "1280x796",
    speed: Annotated[
        float, Option(help="The playback speed, as a multiple of real time.", rich_help_panel=PANEL)
    ] = 2,
    camera: picture_options.Camera = "follow",
    overlays: picture_options.Overlays = "all",
    hide: picture_options.Hide = "",
    colour_by: picture_options.ColourBy = None,
    theme: Annotated[str, Option(help="dark or light.", rich_help_panel=PANEL)] = "dark",
) -> None:
    """Watch an episode in a window. Press H there for the keys."""
    settings = dict(locals())
    remind_of_robot(source, conditions)
    with ExitStack() as bar:
        report = bar.enter_context(progress_bar("Simulating")) if arena else None

        def progress(done: int, total: int) -> None:
            if report:
                report(done, total)
            if done == total:
                bar.close()

        swarmgrn.view(progress=progress, **settings)
