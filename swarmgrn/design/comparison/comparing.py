"""Running every controller on every arena, from the same seeds."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import Any

from arenas.arena import Arena
from arenas.catalog import ArenaLike, arena_range
from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote
from arenas.inputs.files import PathLike
from arenas.inputs.guard import guarding_inputs
from sim.backend.devices import CPU, open_workers
from sim.backend.workers import Workers, worker_count
from sim.controller import Controller
from sim.measures import Measure
from sim.missions.score.mission import SCORE
from sim.robots.conditions import Conditions, ConditionsLike
from sim.scenario import Scenario
from sim.simulation import check_runs_on, run_episodes
from swarmgrn.control.catalog import ControllerLike, Loaded, describe, load_controller, runnable
from swarmgrn.control.kinds import Storable, kind_of
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.design.comparison.comparison import Comparison, Trial, columns_for
from swarmgrn.design.comparison.fitnesses import run_judged
from swarmgrn.design.comparison.report import RESULTS, write_report
from swarmgrn.design.comparison.stresses import UNSTRESSED, Stress, stressed, stresses
from swarmgrn.design.objectives import Goal, Goals
from swarmgrn.episodes.scenarios import arena_list, describe_scenarios, load_scenarios
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.fingerprint import fingerprint
from swarmgrn.runs.folder import check_folder_given, open_run
from swarmgrn.runs.pools import check_device
from swarmgrn.runs.settings import CODE
from swarmgrn.runs.tasks import Progress, run_tasks

MAX_EPISODES = 100_000
SEEDS_IN_TASK, SEEDS_ON_A_GPU = 64, 16_384


@dataclass(frozen=True)
class _ComparisonTask:
    group: str
    arena: int
    stress: Stress
    seeds: range


@guarding_inputs()
def compare(
    controllers: Iterable[ControllerLike] | Mapping[str, ControllerLike],
    arenas: ArenaLike | Iterable[ArenaLike],
    *,
    episodes: int = 32,
    robots: int | None = None,
    conditions: ConditionsLike = "ideal",
    fitness: Goal | None = None,
    sweep: bool = False,
    seed: int = 0,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    device: str = CPU,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Each controller's measures on each arena, over seeds that count up from `seed`.

    Args:
        controllers: Each as for `simulate`; or a mapping from names of your own to them. The rest
            are tested against the first.
        arenas: One or several, of any missions. A range of generated arenas, such as
            `doors:100-129`, counts as one arena and shares out the episodes.
        episodes: The number of episodes for each controller and arena.
        robots: How many robots, in place of each arena's count.
        conditions: "ideal", "realistic", a `Conditions` or a TOML file.
        fitness: As for `evolve`: a function of `Episodes`, of which less is better. It becomes
            the first measure, `fitness`, by which controllers are ranked.
        sweep: Repeat it all as noise, message loss and failures each rise.
        seed: The first episode's seed.
        out: A folder for CSV, Markdown and plots.
        workers: How many cores to use. By default, all.
        scheduler: A Dask scheduler's address, or a client, to share the work with.
        device: `cpu`, or `cuda` to run the episodes on an NVIDIA GPU.
        resume: Carry on the run in `out`.
        overwrite: Replace the run in `out`.
        progress: Called with the tasks done and their total.
    """
    check_folder_given(out, resume, overwrite)
    check_device(device, scheduler)
    episodes, seed = values.integer("episodes", episodes, 2, MAX_EPISODES), values.seed(seed)
    named, groups = named_controllers(controllers), _grouped(arenas, episodes, robots, conditions)
    scenarios = [scenario for group in groups.values() for scenario in group]
    base = scenarios[0].conditions
    if sweep and base is None:
        raise InputError("a sweep needs imperfect robots: set conditions to realistic or a file")
    columns = {name: columns_for(own[0].arena, fitness is not None) for name, own in groups.items()}
    _check_controllers(named.values(), groups)
    if sweep:
        _check_one_success(columns.values())
    if fitness is not None:
        for scenario in scenarios:
            Goals(scenario.mission, fitness)  # refuses a name that is no measure
    worker_count(workers)  # refuse a bad count before the folder is claimed
    with ExitStack() as resources:
        pool, size = resources.enter_context(open_workers(1, device)), SEEDS_IN_TASK
        if pool.on_gpu:  # Only this process may use the GPU.
            workers, size = 1, SEEDS_ON_A_GPU
            if fitness is not None:
                raise InputError("compare runs a fitness on the CPU alone: leave the device as cpu")
        for each in named.values():
            check_runs_on(pool, runnable(each))
        tasks = _plan(groups, range(seed, seed + episodes), stresses() if sweep else [], size)
        loaded = [each.arena for each in scenarios]
        run = partial(_run, list(named.values()), loaded, base, fitness, pool)
        cluster, journal = resources.enter_context(connected(scheduler)), None
        if out is not None:
            settings = {"command": "compare", "seed": seed, "episodes": episodes, "sweep": sweep}
            settings |= {"controllers": [[name, _recipe(each)] for name, each in named.items()]}
            settings |= {"groups": list(groups), "device": device} | describe_scenarios(scenarios)
            settings |= {"fitness": fingerprint([fitness]) if callable(fitness) else fitness}
            given = [each for each in named.values() if not getattr(each, "parameters", ())]
            if functions := list(filter(callable, [*given, fitness])):
                settings[CODE] = fingerprint(functions, with_state=True)
            journal = resources.enter_context(
                open_run(
                    out,
                    settings,
                    RESULTS,
                    resume=resume,
                    overwrite=overwrite,
                    added={"device": CPU, "fitness": None},
                )
            )
        results = run_tasks(
            run, tasks, journal, workers=workers, scheduler=cluster, progress=progress
        )
        trials = _trials(list(named), scenarios, columns, tasks, results)
        comparison = Comparison(tuple(trials), columns)
        if out is not None:
            write_report(comparison, out)
        return comparison


def named_controllers(
    controllers: Iterable[ControllerLike] | Mapping[str, ControllerLike],
) -> dict[str, Loaded]:
    if isinstance(controllers, Mapping):
        named = {str(name): load_controller(each) for name, each in controllers.items()}
    else:
        named = {}
        for each in controllers if not isinstance(controllers, str) else [controllers]:
            loaded = load_controller(each)
            name = str(each) if isinstance(each, str | os.PathLike) else describe(loaded)
            named[_unused(name, named)] = loaded
    if not named:
        raise InputError("give at least one controller")
    for each in named.values():
        runnable(each)  # refuses a network that draws no pattern
    return named


def _grouped(
    arenas: ArenaLike | Iterable[ArenaLike],
    episodes: int,
    robots: int | None,
    conditions: ConditionsLike,
) -> dict[str, list[Scenario]]:
    groups: dict[str, list[Scenario]] = {}
    for arena in arena_list(arenas):
        members: Sequence[ArenaLike] = arena_range(arena) or [arena]
        if len(members) > episodes:
            raise InputError(
                f"{quote(arena)}: a range must hold no more arenas than there are "
                f"episodes ({episodes})"
            )
        name = arena.name if isinstance(arena, Arena) else str(arena)
        groups[_unused(name, groups)] = load_scenarios(members, robots, conditions)
    return groups


def _check_controllers(controllers: Iterable[Loaded], groups: Mapping[str, list[Scenario]]) -> None:
    for controller in (each for each in controllers if isinstance(each, Storable)):
        for name, (scenario, *_) in groups.items():
            with located(name):
                kind_of(controller).check_fits(controller, scenario)


def _check_one_success(columns: Iterable[tuple[Measure, ...]]) -> None:
    """A sweep pools its arenas, so they must share their first measure and any score's terms."""
    judges = dict.fromkeys(
        next(
            (each.meaning.partition(";")[0] for each in own if each.name == SCORE.name), own[0].name
        )
        for own in columns
    )
    if len(judges) > 1:
        raise InputError(
            f"a sweep plots one measure, but these arenas are judged by {' and '.join(judges)}; "
            "sweep the arenas of each mission on their own"
        )


def _unused(name: str, taken: Mapping[str, Any]) -> str:
    names = (name if number == 1 else f"{name} ({number})" for number in range(1, len(taken) + 2))
    return next(each for each in names if each not in taken)


def _recipe(controller: Loaded) -> Any:
    if isinstance(controller, Storable) and not isinstance(controller, Baseline):
        return [str(controller)]
    gains = (
        [dict(controller.gains)] if isinstance(controller, Baseline) and controller.gains else []
    )
    return [describe(controller), *getattr(controller, "parameters", ()), *gains]


def _plan(
    groups: Mapping[str, list[Scenario]], seeds: range, sweep: list[Stress], size: int
) -> list[_ComparisonTask]:
    members = [
        (name, seeds[k :: len(group)]) for name, group in groups.items() for k in range(len(group))
    ]
    return [
        _ComparisonTask(name, arena, stress, own[first : first + size])
        for stress in (UNSTRESSED, *sweep)
        for arena, (name, own) in enumerate(members)
        for first in range(0, len(own), size)
    ]


def _run(
    controllers: list[Loaded],
    arenas: list[Arena],
    base: Conditions | None,
    fitness: Goal | None,
    pool: Workers,
    task: _ComparisonTask,
) -> list[Any]:
    scenario = Scenario(arenas[task.arena], base and stressed(base, task.stress))
    names = [each.name for each in columns_for(scenario.arena)]

    def rows(controller: Controller) -> list[list[float | None]]:
        if fitness is None:
            batch = run_episodes(scenario, controller, task.seeds, pool)
            return [[measures[name] for name in names] for measures in batch]
        judged = run_judged(scenario, controller, task.seeds, fitness)
        return [[own, *(measures[name] for name in names)] for own, measures in judged]

    return [rows(runnable(each)) for each in controllers]


def _trials(
    names: list[str],
    scenarios: list[Scenario],
    columns: Mapping[str, tuple[Measure, ...]],
    tasks: list[_ComparisonTask],
    results: list[Any],
) -> Iterable[Trial]:
    for task, batches in zip(tasks, results, strict=True):
        arena, measured = scenarios[task.arena].arena, [each.name for each in columns[task.group]]
        for name, batch in zip(names, batches, strict=True):
            for seed, metrics in zip(task.seeds, batch, strict=True):
                measures = dict(zip(measured, metrics, strict=True))
                yield Trial(name, task.group, arena.name, seed, task.stress, measures)
