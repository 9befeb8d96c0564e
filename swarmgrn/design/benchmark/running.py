"""Training and scoring, a task for each scene, entrant and run."""

import statistics
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from arenas.inputs import values
from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike
from arenas.inputs.guard import guarding_inputs
from evolve.checkpoints import Journal
from sim.backend.devices import CPU
from sim.backend.workers import worker_count
from swarmgrn.control.controller_file import controller_of, document_of, save_network
from swarmgrn.design.benchmark import scenes as definitions
from swarmgrn.design.benchmark.entrants import METHODS, Controllers, Entrant, entrants
from swarmgrn.design.benchmark.report import RESULTS, write_report
from swarmgrn.design.benchmark.results import STANDARD, Effort, SuiteResult, SuiteRun
from swarmgrn.design.benchmark.scenes import SCENES, SuiteScene, suite_scenes
from swarmgrn.design.choices import IN_FORMAT_1, MAX_EVALUATIONS, revision_of
from swarmgrn.episodes.simulating import simulate_many
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.folder import check_folder_given, open_run
from swarmgrn.runs.pools import check_device
from swarmgrn.runs.settings import stored_settings
from swarmgrn.runs.tasks import Progress, finishing

QUICK = Effort(evaluations=200, runs=1, episodes=16)
MAX_RUNS = 100

Key = tuple[int, str, str]  # the run, the scene and the entrant


class _SuiteTask(NamedTuple):
    run: int
    scene: SuiteScene
    entrant: Entrant

    @property
    def key(self) -> Key:
        return self.run, self.scene.name, self.entrant.name


@guarding_inputs()
def suite(
    controllers: Controllers | None = None,
    *,
    scenes: str | Iterable[str] | None = None,
    methods: str | Iterable[str] | None = None,
    runs: int | None = None,
    evaluations: int | None = None,
    quick: bool = False,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    device: str = CPU,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> SuiteResult:
    """Score controllers on the benchmark's scenes, or train each method on them and score that.

    Args:
        controllers: The controllers to score, untrained: one, several, or a mapping from names of
            your own.
        scenes: Names of scenes, or of groups. By default, those of version 1: `core`, `hard`,
            `herd` and `shape`. Version 2 adds `automode`, `open` and `many`. A rival sits out
            the scenes of other missions.
        methods: To train on each scene: `network`, `circuit`, `random`, or a rival's name. By
            default all that suit the scene, or none if there are `controllers`.
        runs: How often each method is trained, from the seeds 1, 2 and so on. By default, 3.
        evaluations: The budget of each training. By default, 20,000.
        quick: Test on 16 episodes rather than 128, and by default train once, on 200 evaluations.
        out: A folder for the tables and every trained controller.
        workers: How many cores to use. By default, all.
        scheduler: A Dask scheduler's address, or a client, to share the work with.
        device: `cpu`, or `cuda` to run the episodes on an NVIDIA GPU.
        resume: Keep what `out` holds, and do what is missing. Scenes, methods, controllers and
            runs may be added.
        overwrite: Replace the run in `out`.
        progress: Called with the tasks done and their total.
    """
    check_folder_given(out, resume, overwrite)
    check_device(device, scheduler)
    revision = revision_of(None, out if resume else None)
    effort = _effort(evaluations, runs, quick)._replace(revision=revision)
    tasks = _plan(list(suite_scenes(scenes).values()), entrants(controllers, methods), effort.runs)
    began = stored_settings(out) if out is not None and resume else None
    version = max(task.scene.version for task in tasks)
    if began and began.get("suite") in range(version, definitions.VERSION + 1):
        version = began["suite"]
    cores, report = worker_count(workers), progress or (lambda done, total: None)
    with ExitStack() as resources:
        cluster, journal = resources.enter_context(connected(scheduler)), None
        if out is not None:
            settings = {"command": "suite", "suite": version}
            settings |= {"evaluations": effort.evaluations, "episodes": effort.episodes}
            settings |= {"device": device, "revision": revision}
            files = [*RESULTS, *(_file(task.key) for task in tasks if task.entrant.given is None)]
            journal = resources.enter_context(
                open_run(
                    out, settings, files, resume=resume, overwrite=overwrite, added=IN_FORMAT_1
                )
            )
        ledger = _Ledger(effort, version, journal)
        left = [task for task in tasks if not ledger.has(task)]
        report(len(tasks) - len(left), len(tasks))
        each = 1 if cluster else max(cores // max(len(left), 1), 1)
        each = each if device == CPU else cores  # a GPU takes one task at a time
        work = finishing(partial(_perform, effort, each, device), left, cores // each, cluster)
        with closing(work) as finished:
            for count, (index, outcome) in enumerate(finished, 1):
                ledger.add(left[index], outcome)
                report(len(tasks) - len(left) + count, len(tasks))
        ledger.close()
        return SuiteResult(tuple(ledger.runs[task.key] for task in _tabled(tasks)), effort, version)


def _effort(evaluations: int | None, runs: int | None, quick: bool) -> Effort:
    usual = QUICK if quick else STANDARD
    budget = usual.evaluations if evaluations is None else evaluations
    return Effort(
        values.integer("evaluations", budget, 1, MAX_EVALUATIONS),
        values.integer("runs", usual.runs if runs is None else runs, 1, MAX_RUNS),
        usual.episodes,
    )


def _plan(scenes: Sequence[SuiteScene], everyone: Sequence[Entrant], runs: int) -> list[_SuiteTask]:
    """Run 1 of everything comes first, so that a suite that is cut short has a whole table."""
    tasks = [
        _SuiteTask(run, scene, entrant)
        for run in range(1, runs + 1)
        for scene in scenes
        for entrant in everyone
        if entrant.fits(scene) and (run == 1 or entrant.given is None)
    ]
    if not tasks:
        names = " or ".join(entrant.name for entrant in everyone)
        raise InputError(f"none of these scenes has a mission that {names} is for")
    return tasks


def _tabled(tasks: list[_SuiteTask]) -> list[_SuiteTask]:
    return sorted(tasks, key=lambda task: _sort_key(task.key)[:2])


def _sort_key(key: Key) -> tuple[int, int, str, int]:
    run, scene, name = key
    return list(SCENES).index(scene), (*METHODS, name).index(name), name, run


def _file(key: Key) -> str:
    run, scene, name = key
    return f"{scene}.{name}.{run}.json"


def _perform(effort: Effort, cores: int, device: str, task: _SuiteTask) -> dict[str, Any]:
    run, scene, entrant = task
    controller, document = entrant.given, None
    with located(f"{entrant.name} on {scene.name}"):
        if controller is None:
            controller = entrant.trained(scene, effort, run, cores, device)
            document = document_of(controller)
        episodes = [
            measures
            for arena, seeds in scene.tests(effort.episodes)
            for measures in simulate_many(
                controller, arena, seeds, conditions=scene.conditions, workers=cores, device=device
            )
        ]
    means = {}
    for name in scene.measures:
        sample = [value for each in episodes if (value := getattr(each, name)) is not None]
        means[name] = statistics.fmean(sample) if sample else None
    return {"measures": means, "controller": document}


class _Ledger:
    """The finished tasks, keyed by name and not by index, so that a resumed suite may add more."""

    def __init__(self, effort: Effort, version: int, journal: Journal | None) -> None:
        self._version = version
        self.runs: dict[Key, SuiteRun] = {}
        self._fingerprints: dict[Key, str] = {}
        self._effort, self._journal, self._records = effort, journal, 0
        while journal and (record := journal.replay()):
            self._keep(tuple(record[0]), record[1])

    def has(self, task: _SuiteTask) -> bool:
        return self._fingerprints.get(task.key) == task.entrant.fingerprint

    def add(self, task: _SuiteTask, outcome: dict[str, Any]) -> None:
        outcome["fingerprint"] = task.entrant.fingerprint
        if self._journal:
            self._journal.append([task.key, outcome])
        self._keep(task.key, outcome)
        self._write([task.key])

    def close(self) -> None:
        if self._journal:
            self._journal.sort_last(self._records)
            folder = self._journal.path.parent
            self._write([key for key in self.runs if not (folder / _file(key)).exists()])

    def _keep(self, key: Key, outcome: dict[str, Any]) -> None:
        run, scene, name = key
        trained = controller_of(outcome["controller"]) if outcome["controller"] else None
        self.runs[key] = SuiteRun(scene, name, run, outcome["measures"], trained)
        self._fingerprints[key] = outcome["fingerprint"]
        self._records += 1

    def _write(self, fresh: list[Key]) -> None:
        if not self._journal:
            return
        folder: Path = self._journal.path.parent
        for key in fresh:
            if (run := self.runs[key]).controller:
                notes = {"suite": self._version, "scene": run.scene, "seed": run.run}
                notes |= {"evaluations": self._effort.evaluations, "test": run.measures}
                save_network(run.controller, folder / _file(key), notes=notes)
        ordered = tuple(self.runs[key] for key in sorted(self.runs, key=_sort_key))
        write_report(SuiteResult(ordered, self._effort, self._version), folder)
