"""Retuning a controller of fixed shape: its thetas or parameters, and its gains."""

from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike
from arenas.inputs.guard import guarding_inputs
from evolve.catalog import algorithms, build_algorithm
from evolve.checkpoints import Journal, JournalledProblem
from evolve.search import search as spend
from evolve.settings import SettingError, setting_names
from sim.backend.devices import CPU
from sim.robots.conditions import ConditionsLike
from swarmgrn.control.catalog import ControllerLike, load_controller
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.control.controller_file import document_of, save_network
from swarmgrn.control.kinds import Storable, kind_of
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.control.rivals.catalog import RIVALS
from swarmgrn.control.rivals.chocolate.machine import RANDOM_WALK
from swarmgrn.design import batches, choices, racing
from swarmgrn.design.genomes import Family, GainSpace, Variations, genome_of
from swarmgrn.design.judge import Judge
from swarmgrn.design.objectives import MISSION_FITNESS, Goal, Goals
from swarmgrn.design.polishing import polish
from swarmgrn.design.searches import Structures
from swarmgrn.design.structure.circuit_space import Circuits
from swarmgrn.design.structure.machine_space import Machines
from swarmgrn.design.structure.procedure import StructureSearch
from swarmgrn.design.structure.space import Retunings, as_rows
from swarmgrn.design.training import Training
from swarmgrn.design.tuning_problem import TuningProblem, tunable
from swarmgrn.networks.network import Network
from swarmgrn.optimization.adapters import as_problem
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.folder import check_folder_given, open_run
from swarmgrn.runs.pools import Pool, check_device, open_pool
from swarmgrn.runs.settings import conditions_of_run
from swarmgrn.runs.tasks import Progress


class Tuned(NamedTuple):
    """What `tune` found.

    Attributes:
        controller: The network, circuit or rival, with any gains.
        fitness: Its fitness; lower is better.
    """

    controller: Storable
    fitness: float


@guarding_inputs()
def tune(
    controller: ControllerLike,
    arenas: ArenaLike | Iterable[ArenaLike],
    *,
    out: PathLike | None = None,
    evaluations: int = 20_000,
    fitness: Goal = MISSION_FITNESS,
    conditions: ConditionsLike = "ideal",
    robots: int | None = None,
    search: str | None = None,
    gains: str | None = None,
    algorithm: str | None = None,
    revision: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: Any = None,
    device: str = CPU,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Tuned:
    """Search for the numbers of a network, a circuit or a rival, and for any gains.

    It has `evolve`'s fitness, fresh episodes and validation, so the two compare at one budget.

    Args:
        controller: The controller whose numbers the search starts from. With `chocolate`, a whole
            state machine is designed, structure included.
        arenas: What to train on. A range such as `doors:1-8` counts as one arena, drawn afresh.
        out: A folder for the run. The result is `best.json` there.
        evaluations: The budget. An evaluation is one candidate for one episode on each arena.
        fitness: As for `evolve`.
        conditions: `ideal`, `realistic`, a preset, a conditions file or `Conditions`.
        robots: The number of robots, in place of each arena's count.
        search: `whole`, the default; or `published`, which starts afresh, with fixed gains and
            one start. A resumed run keeps the one that it began with.
        gains: `free`, the default, or `fixed`.
        algorithm: Any optimiser's name. By default `snes`, or `cmaes` in the published search.
        revision: The revision of the search and the fitness. By default the latest, or the one that
            a resumed run began with. 1 repeats release 0.2.0.
        seed: The same seed gives the same result.
        workers: How many cores to use; by default, all.
        scheduler: A Dask scheduler's address or a `distributed.Client`, in place of `workers`.
        device: `cpu`, or `cuda` to run the episodes on an NVIDIA GPU.
        resume: Finish the run that `out` holds, if it holds one.
        overwrite: Replace the run that `out` holds.
        progress: Called with the evaluations spent and the budget.
    """
    check_folder_given(out, resume, overwrite)
    check_device(device, scheduler)
    budget = values.integer("evaluations", evaluations, 1, choices.MAX_EVALUATIONS)
    conditions = conditions_of_run(conditions, out if resume else None)
    training = Training(arenas, robots, conditions, values.seed(seed))
    search = choices.search_named(
        search, ("whole", choices.PUBLISHED), fitness, out if resume else None
    )
    revision = choices.revision_of(revision, out if resume else None, search)
    published, on_pattern = search == choices.PUBLISHED, choices.is_pattern(fitness)
    algorithm = choices.one_of(
        "algorithm", algorithm or ("cmaes" if published else "snes"), algorithms()
    )
    goals = Goals(training.mission, MISSION_FITNESS if on_pattern else fitness, revision=revision)
    shape = _to_tune(controller, training)
    if has_gains := _has_gains(shape):
        tunable(shape, on_pattern, has_gains=not published and gains != "fixed")
    elif published:
        raise InputError("the published search tunes only networks and the rivals with gains")
    for scenario in training.scenarios:
        kind_of(shape).check_fits(shape, scenario)
    free = choices.searched_gains(gains, search, training, isinstance(shape, Network), revision)
    if not has_gains:
        free = []
    report = progress or (lambda done, total: None)
    with ExitStack() as resources:
        cluster = resources.enter_context(connected(scheduler))
        if published:
            tuner: Any = _Published(
                shape, training, goals, on_pattern, algorithm, budget, workers, cluster, device
            )
        else:
            pool = resources.enter_context(open_pool(workers, cluster, device))
            if shape == RANDOM_WALK:
                tuner = _Chocolate(training, goals, budget, pool)
            else:
                tuner = _Whole(shape, training, goals, free, algorithm, budget, pool)
        journal = None
        if out is not None:
            settings = {"command": "tune", "controller": str(shape), "seed": training.seed}
            settings |= {
                "evaluations": budget,
                "algorithm": algorithm,
                "search": search,
                "gains": "free" if free else "fixed",
                "device": device,
            }
            settings |= goals.settings() | ({"fitness": "pattern"} if on_pattern else {})
            settings |= training.settings() | ({} if published else {"start": document_of(shape)})
            settings |= {} if has_gains else {"kind": kind_of(shape).key}
            run = open_run(
                out,
                settings,
                ["best.json"],
                resume=resume,
                overwrite=overwrite,
                added=choices.IN_FORMAT_1,
            )
            journal = resources.enter_context(run)
        if not (tuned := tuner.run(journal, report)):
            raise goals.why_none(f"{budget:,} sets of numbers")
        if out is not None:
            kept = ("evaluations", "seed", "arenas", "robots")
            notes = {"fitness": tuned.fitness} | {key: settings[key] for key in kept}
            save_network(tuned.controller, Path(out) / "best.json", notes=notes)
        return tuned


def _to_tune(controller: ControllerLike, training: Training) -> Any:
    """`neural` steers by a target. In an arena with a score, its raw form stands in."""
    is_neural = isinstance(controller, str) and controller.strip().lower() == "neural"
    is_open = training.mission.arena.score or not training.mission.arena.targets
    loaded = load_controller("neural-raw" if is_neural and is_open else controller)
    if not isinstance(loaded, Storable):
        raise InputError("only a network, a circuit or a rival can be tuned")
    return loaded


def _has_gains(shape: Storable) -> bool:
    return isinstance(shape, Network) or (
        isinstance(shape, Baseline) and bool(RIVALS[shape.kind].missions)
    )


class _Chocolate:
    """Tuning for `chocolate`, which designs the machine's structure too, as for circuits."""

    def __init__(self, training: Training, goals: Goals, budget: int, pool: Pool) -> None:
        space, widening = Machines(), batches.sizes_for(budget, pool).widening
        self._judge = Judge(training, space, goals, budget, pool)
        self._search = Structures(StructureSearch(self._judge, space, widening))

    def run(self, journal: Journal | None, report: Progress) -> Tuned | None:
        judge = self._judge
        self._search.run(journal, lambda: report(judge.evaluations, judge.budget))
        report(judge.evaluations, judge.budget)
        found = self._search.so_far()
        return Tuned(found.best, found.chosen.fitness) if found else None


class _Published:
    def __init__(
        self,
        shape: Network | Baseline,
        training: Training,
        goals: Goals,
        on_pattern: bool,
        algorithm: str,
        budget: int,
        workers: int | None,
        cluster: Any,
        device: str,
    ) -> None:
        if training.ranges or goals.needs_every_step:
            raise InputError(
                "the published search takes no range of arenas, and no fitness of one's own"
            )
        self._problem = TuningProblem(
            shape,
            [scenario.arena for scenario in training.scenarios],
            objectives="pattern" if on_pattern else "swarm",
            conditions=training.scenarios[0].conditions,
            seed=training.seed,
            workers=workers,
            scheduler=cluster,
            device=device,
        )
        problem, self._budget = as_problem(self._problem, False), budget
        # LSHADE44's population as published, which is also what runs of format 1 had.
        own = {"population": 10 * problem.dimension} if algorithm.startswith("lshade44") else {}
        self._searcher = build_algorithm(algorithm, problem, budget, seed=training.seed, **own)

    def run(self, journal: Journal | None, report: Progress) -> Tuned | None:
        problem = JournalledProblem(self._problem, journal) if journal else self._problem
        for used in spend(self._searcher, problem, self._budget):
            report(used, self._budget)
        best = self._searcher.front()
        if not np.isfinite(best.violation[0]):
            return None
        return Tuned(self._problem.controller(best.variables[0]), float(best.objectives[0, 0]))


class _Whole:
    def __init__(
        self,
        shape: Storable,
        training: Training,
        goals: Goals,
        gains: list[str],
        algorithm: str,
        budget: int,
        pool: Pool,
    ) -> None:
        family: Family
        variations: Variations | Retunings
        if isinstance(shape, Network | Baseline):
            family, row = genome_of(shape)
            variations = Variations(family, row, GainSpace(gains, training.realistic))
            self._given = row[None]
        else:
            family = Circuits(training.scenarios) if isinstance(shape, Circuit) else Machines()
            variations, self._given = Retunings(family, shape), as_rows([shape])
        self._judge, self._variations = Judge(training, family, goals, budget, pool), variations
        problem = as_problem(np.sum, False, bounds=[(0, 1)] * len(variations.start))  # only its box
        is_strategy = "sigma" in setting_names(algorithms()[algorithm])
        own = {"sigma": variations.first_step} if is_strategy else {}
        if algorithm == "snes":
            own["population"] = batches.sizes_for(budget, pool).samples
        self._searcher = build_algorithm(algorithm, problem, budget, seed=training.seed, **own)
        with suppress(SettingError):  # a few algorithms take no starting point
            self._searcher.start_from(variations.start)

    def run(self, journal: Journal | None, report: Progress) -> Tuned | None:
        judge, variations = self._judge, self._variations
        judge.journal, judge.before_batch = journal, lambda: report(judge.evaluations, judge.budget)
        reserve = min(max(racing.validation_budget(judge.budget), 2), judge.budget)
        points = polish(judge, self._searcher, variations, judge.budget - reserve)
        # The best sample of one episode may be lucky, so the centre of the good ones competes too.
        middle = getattr(self._searcher, "centre", points[: max(len(points) // 4, 1)].mean(axis=0))
        tuned = variations.rows(np.array([middle, *points[:2]]))
        finalists = np.concatenate([tuned, self._given])[:reserve]
        fitness = racing.validate(judge, finalists)[..., 0].mean(axis=1)
        report(judge.evaluations, judge.budget)
        best = int(fitness.argmin())
        if not np.isfinite(fitness[best]):
            return None
        return Tuned(judge.family.controller(finalists[best]), float(fitness[best]))
