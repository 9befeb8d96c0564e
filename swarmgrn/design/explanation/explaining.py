"""Running a controller without each of its parts, and under each stress, on the same episodes."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import NamedTuple

import numpy as np

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError, quote
from arenas.inputs.files import PathLike
from arenas.inputs.guard import guarding_inputs
from evolve.checkpoints import Journal
from sim.backend.workers import Workers
from sim.robots.conditions import Conditions, ConditionsLike, name_of
from swarmgrn.control.catalog import ControllerLike, describe, load_controller, runnable
from swarmgrn.control.kinds import kind_of
from swarmgrn.design.assessment import FITNESS, unseen_metrics
from swarmgrn.design.comparison.comparison import Estimate, bootstrap
from swarmgrn.design.comparison.stresses import Stress, stressed, stresses
from swarmgrn.design.explanation.explanation import Explanation, Knockout, Sweep, verdict_of
from swarmgrn.design.explanation.knockouts import Explicable, RemovablePart, parts_of
from swarmgrn.design.explanation.levels import gene_levels
from swarmgrn.design.explanation.report import RESULTS, write_report
from swarmgrn.design.training import TEST, Training
from swarmgrn.runs.folder import check_folder_given, open_run
from swarmgrn.runs.tasks import Progress

MAX_EPISODES = 10_000
SWARM_SIZES = (0.25, 0.5, 0.75, 1, 1.5, 2)  # times the number of robots


class _Trial(NamedTuple):
    controller: Explicable
    training: Training


@guarding_inputs()
def explain(
    controller: ControllerLike,
    arena: ArenaLike,
    *,
    episodes: int = 32,
    robots: int | None = None,
    conditions: ConditionsLike = "ideal",
    sweep: bool = True,
    seed: int = 0,
    out: PathLike | None = None,
    workers: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Explanation:
    """Find what each gene, term, sense and gain of a network or a circuit is worth.

    Args:
        controller: A network or a circuit, as for `simulate`.
        arena: Where it runs. A range such as `doors:100-115` shares out the episodes.
        episodes: The number of episodes for each knockout and each level of a sweep. No search uses
            them.
        robots: The number of robots, in place of the arena's count.
        conditions: `ideal`, `realistic`, a preset, a conditions file or `Conditions`.
        sweep: Whether to vary the robots' number, noise, lost messages and failures too. Ideal
            robots have none of the last three, so those then start from `realistic`.
        seed: The same seed gives the same result.
        out: A folder for the tables and the plots.
        workers: How many cores to use; by default, all.
        resume: Finish the run that `out` holds, if it holds one.
        overwrite: Replace the run that `out` holds.
        progress: Called with the batches of episodes done, and their total.
    """
    check_folder_given(out, resume, overwrite)
    episodes = values.integer("episodes", episodes, 2, MAX_EPISODES)
    training = Training([arena], robots, conditions, values.seed(seed))
    whole = _explicable(controller, training)
    parts = [part._replace(without=_runnable(part.without)) for part in parts_of(whole)]
    stressful = dict(_stressful(training)) if sweep else {}
    trials = [_Trial(each, training) for part in parts for each in part.without]
    trials += [_Trial(whole, each) for each in stressful.values()]
    with ExitStack() as resources:
        threads, journal = resources.enter_context(Workers(workers)), None
        if out is not None:
            settings = {"command": "explain", "controller": str(whole), "seed": training.seed}
            settings |= {"episodes": episodes, "sweep": bool(sweep)} | training.settings()
            run = open_run(out, settings, RESULTS, resume=resume, overwrite=overwrite)
            journal = resources.enter_context(run)
        own, *others = _run(
            [_Trial(whole, training), *trials], episodes, threads, journal, progress
        )
        results = iter(others)
        knockouts = _knockouts(parts, own, results, is_stated=bool(training.mission.arena.score))
        sweeps: dict[str, Sweep] = {}
        base = training.scenarios[0].conditions
        for factor, level in stressful:
            name = name_of(base if factor == "robots" else base or Conditions())
            sweeps.setdefault(factor, Sweep(name, {})).scores[level] = _estimate(next(results)[0])
        levels = gene_levels(whole, training.scenario(0, 0), training.start(0, TEST, 0, 0))
        measure = training.mission.tabled()[0].name
        explanation = Explanation(whole, measure, _estimate(own[0]), knockouts, *levels, sweeps)
        if out is not None:
            write_report(explanation, out)
        return explanation


def _explicable(controller: ControllerLike, training: Training) -> Explicable:
    loaded = load_controller(controller)
    if not isinstance(loaded, Explicable):
        raise InputError(
            f"{quote(describe(loaded))} has no genes to knock out: explain takes a network or a "
            "circuit. `swarmgrn compare --sweep` stresses any controller"
        )
    if not training.mission.has_fitness:
        name = quote(training.mission.arena.name)
        raise InputError(f"{name} has no target and no [[score]], so there is nothing to lose")
    runnable(loaded)  # refuses a network that draws no pattern
    kind_of(loaded).check_fits(loaded, training.scenarios[0])
    return loaded


def _runnable(controllers: list[Explicable]) -> list[Explicable]:
    found = []
    for each in dict.fromkeys(controllers):
        with suppress(InputError):
            runnable(each)
            found.append(each)
    return found


def _stressful(training: Training) -> Iterator[tuple[Stress, Training]]:
    """A level at which the arena cannot run, as with too many robots to place, is left out."""
    first = training.scenarios[0]
    counts = dict.fromkeys(max(round(size * first.arena.robots.count), 1) for size in SWARM_SIZES)
    for stress in (*(Stress("robots", count) for count in counts), *stresses()):
        with suppress(InputError):
            if stress.factor == "robots":
                varied = training.varied(int(stress.level), first.conditions)
            else:
                varied = training.varied(None, stressed(first.conditions or Conditions(), stress))
            varied.start(0, TEST, 0, 0)
            yield stress, varied


def _run(
    trials: list[_Trial],
    episodes: int,
    threads: Workers,
    journal: Journal | None,
    progress: Progress | None,
) -> Iterator[np.ndarray]:
    """For each trial, the first measure and the fitness in each episode, as two rows."""
    for done, (controller, training) in enumerate(trials, 1):
        record = journal.replay() if journal else None
        if record is None:
            metrics = unseen_metrics(controller, training, episodes, threads)
            record = [metrics[key].tolist() for key in (training.mission.tabled()[0].name, FITNESS)]
            if journal:
                journal.append(record)
        if progress:
            progress(done, len(trials))
        yield np.array(record)


def _knockouts(
    parts: list[RemovablePart], own: np.ndarray, results: Iterator[np.ndarray], is_stated: bool
) -> tuple[Knockout, ...]:
    changes: list[tuple[Estimate | None, Estimate | None]] = []
    for part in parts:
        ways = [next(results) for _ in part.without]
        best = min(ways, key=lambda each: each[1].mean(), default=None)
        if best is None:
            changes.append((None, None))
        else:
            changes.append((bootstrap(own[0] - best[0]), bootstrap(best[1] - own[1])))
    # A stated score has any size, and one with an aim is best at 0.
    sizes = [abs(own[0].mean()), *(cost.mean for _, cost in changes if cost)]
    scale = max(sizes) if is_stated else 1.0
    return tuple(
        Knockout(part.kind, part.name, loss, cost, verdict_of(cost, scale))
        for part, (loss, cost) in zip(parts, changes, strict=True)
    )


def _estimate(sample: np.ndarray) -> Estimate:
    estimate = bootstrap(sample)
    assert estimate
    return estimate
