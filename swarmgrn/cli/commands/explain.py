"""`swarmgrn explain`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import print_table, progress_bar, tell
from swarmgrn.cli.reminders import remind_of_robot


def explain(
    controller: Annotated[
        str,
        Argument(
            help="A network or a circuit: its file, a run's folder, or its written form.",
            show_default=False,
        ),
    ],
    arena: options.Arena,
    out: Annotated[Path | None, Option(help="A folder for the tables and plots.")] = None,
    episodes: Annotated[
        int, Option(help="Episodes for each part that is removed, and each level of a sweep.")
    ] = 32,
    robots: options.Robots = None,
    conditions: options.Conditions = "ideal",
    sweep: Annotated[
        bool, Option(help="Also vary the swarm's size, noise, message loss and failures.")
    ] = True,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Remove each part of a controller in turn to show its effect, and test its robustness."""
    settings = dict(locals())
    remind_of_robot(controller, conditions)
    with progress_bar("Explaining") as progress:
        explanation = swarmgrn.explain(progress=progress, **settings)
    from swarmgrn.design.explanation import report

    print(f"With every part, {report.title(explanation)}. Brackets hold 95% intervals.")
    header, rows = report.knockout_table(explanation)
    if rows:
        print_table(header, rows)
    print(*report.minor_parts(explanation), sep="\n")
    if explanation.sweeps:
        print_table(*report.sweep_table(explanation))
    tell(f"The tables and the figures are in {out}" if out else "Add --out FOLDER for the figures.")
