"""`swarmgrn reproduce`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import print_table, progress_bar, tell


def reproduce(
    study: Annotated[
        str | None,
        Argument(
            help="cmogp, nsga2, lshade44, acdp, pps-m2m, apo or mopso. Leave it out to list them."
        ),
    ] = None,
    out: Annotated[
        Path | None, Option(help="The folder for the results.", show_default="reproduce-STUDY")
    ] = None,
    quick: Annotated[
        bool, Option("--quick", help="Run only a small part of the experiment.")
    ] = False,
    runs: Annotated[
        int | None, Option(help="Runs of each case.", show_default="the paper's")
    ] = None,
    algorithm: Annotated[list[str] | None, Option(help="Only this algorithm; repeatable.")] = None,
    problem: Annotated[list[str] | None, Option(help="Only this problem; repeatable.")] = None,
    dimension: Annotated[
        list[int] | None, Option(help="Only this number of variables; repeatable.")
    ] = None,
    data: Annotated[Path | None, Option(help="The folder of the official CEC2017 data.")] = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Run a paper's experiment, and print our results beside the published ones."""
    from swarmgrn.reproduction.running import studies

    if study is None:
        rows = [(name, each.description) for name, each in studies().items()]
        print_table(["study", "experiment"], rows)
        return
    with progress_bar(study) as progress:
        report = swarmgrn.reproduce(
            study,
            out=out,
            quick=quick,
            runs=runs,
            algorithms=algorithm or (),
            problems=problem or (),
            dimensions=dimension or (),
            data=data,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            resume=resume,
            overwrite=overwrite,
            progress=progress,
        )
    for table in report.tables:
        print_table(table.headers, table.rows, table.title)
    for note in report.notes:
        print(note)
    tell(f"The results are in {report.folder}")
