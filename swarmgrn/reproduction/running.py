"""Running a study in a folder, so that it can stop and resume."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike
from evolve.catalog import discover
from evolve.settings import one_of
from sim.backend.workers import worker_count
from swarmgrn.reproduction.study import MAX_RUNS, Request, Study, StudyReport
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.folder import open_run
from swarmgrn.runs.tasks import Progress, run_tasks


def studies() -> dict[str, Study]:
    return discover("swarmgrn.reproduction.studies", "STUDIES")


def reproduce(
    study: str,
    *,
    out: PathLike | None = None,
    quick: bool = False,
    runs: int | None = None,
    algorithms: Sequence[str] = (),
    problems: Sequence[str] = (),
    dimensions: Sequence[int] = (),
    data: PathLike | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: Any = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> StudyReport:
    """Run a paper's experiment, and compare our results with the published ones.

    Args:
        study: `cmogp`, `nsga2`, `lshade44`, `acdp`, `pps-m2m`, `apo` or `mopso`.
        out: The folder for the results: by default `reproduce-STUDY`.
        quick: Run only a small part of the experiment.
        runs: How many runs each case gets: by default, as in the paper.
        algorithms: Run only these algorithms.
        problems: Run only these problems.
        dimensions: Run only these sizes of problem.
        data: The folder of the official CEC2017 data.
        seed: The same seed gives the same result, whatever the workers.
        workers: How many processes to use: by default, one on each core.
        scheduler: A Dask scheduler's address, or a `Client`, whose workers do the runs.
        resume: Finish the study in `out`.
        overwrite: Replace the study in `out`.
        progress: Called with how many runs are done and how many there are.

    Returns:
        A report, with its `folder`, `tables` and `notes`.
    """
    name = one_of("study", study, studies())
    chosen, folder = studies()[name], Path(out or f"reproduce-{name}")
    request = Request(
        quick=bool(quick),
        seed=values.seed(seed),
        runs=None if runs is None else values.integer("runs", runs, 1, MAX_RUNS),
        algorithms=_several(algorithms),
        problems=_several(problems),
        dimensions=tuple(
            values.integer("dimension", each, 1, 10**6) for each in _several(dimensions)
        ),
        data=None if data is None else str(Path(data).resolve()),
    )
    for option, value in asdict(request).items():
        if value and option not in ("quick", "seed", *chosen.options):
            raise InputError(f"the study {name} has no choice of {option}")
    worker_count(workers)  # This refuses a bad count before the folder is claimed.
    tasks = chosen.plan(request)
    settings = {"command": "reproduce", "study": name, **asdict(request)}
    with (
        connected(scheduler) as cluster,
        open_run(folder, settings, chosen.files, resume=resume, overwrite=overwrite) as journal,
    ):
        results = run_tasks(
            chosen.run, tasks, journal, workers=workers, scheduler=cluster, progress=progress
        )
        return chosen.report(request, tasks, results, folder)


def _several(choice: Any) -> tuple:
    return (choice,) if isinstance(choice, str | int) else tuple(choice)
