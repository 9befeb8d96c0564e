"""`swarmgrn compare`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import print_table, progress_bar, tell
from swarmgrn.cli.reminders import remind_of_robot


def compare(
    controllers: Annotated[
        list[str],
        Argument(help=f"{options.CONTROLLER_HELP} The rest are tested against the first."),
    ],
    arenas: Annotated[
        list[str],
        Option(
            "--arena",
            "-a",
            help="An arena; repeatable. A range such as doors:100-129 counts as one.",
        ),
    ],
    out: Annotated[Path | None, Option(help="A folder for CSV, Markdown and plots.")] = None,
    episodes: Annotated[
        int, Option("--episodes", "--seeds", help="Episodes for each controller and arena.")
    ] = 32,
    robots: options.Robots = None,
    conditions: options.Conditions = "ideal",
    sweep: Annotated[
        bool,
        Option("--sweep", help="Also plot success as noise, message loss and failures rise."),
    ] = False,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    device: options.Device = "cpu",
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Compare controllers over arenas and seeds, with confidence intervals and rank tests."""
    settings = dict(locals())
    if sweep and out is None:
        raise swarmgrn.InputError("--sweep makes a plot, so it needs --out")
    for controller in controllers:
        remind_of_robot(controller, conditions)
    with progress_bar("Comparing") as progress:
        comparison = swarmgrn.compare(progress=progress, **settings)
    from swarmgrn.design.comparison import report

    for arena in comparison.arenas:
        print_table(report.header(comparison, arena), report.table(comparison, arena), arena)
    print(*report.footnotes(comparison), sep="\n")
    if out:
        tell(f"The tables and plots are in {out}")
