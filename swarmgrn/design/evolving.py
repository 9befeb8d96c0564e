"""Evolving a controller, from a user's settings to a folder of results."""

import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike
from arenas.inputs.guard import guarding_inputs
from sim.backend.devices import CPU
from sim.robots.conditions import ConditionsLike
from swarmgrn.design import choices
from swarmgrn.design.assessment import assess
from swarmgrn.design.blueprints import RATES, DesignRequest, blueprint_for
from swarmgrn.design.objectives import MISSION_FITNESS, Goal, Goals
from swarmgrn.design.outcome import Evolution
from swarmgrn.design.results import RESULTS, write_results
from swarmgrn.design.searches import SEARCHES
from swarmgrn.design.training import Training
from swarmgrn.networks.parts_file import MorphogensLike, MotifsLike
from swarmgrn.runs.folder import check_folder_given, open_run
from swarmgrn.runs.pools import check_device, open_pool
from swarmgrn.runs.settings import conditions_of_run

_IN_FORMAT_1 = choices.IN_FORMAT_1 | RATES | {"morphogens": ["p1", "p2"], "choose": "knee"}


class _StopError(Exception):
    pass


@guarding_inputs()
def evolve(
    arenas: ArenaLike | Iterable[ArenaLike],
    *,
    out: PathLike | None = None,
    evaluations: int = 20_000,
    fitness: Goal = MISSION_FITNESS,
    objectives: Goal | Iterable[Goal] = (),
    limits: Mapping[Any, float] | None = None,
    conditions: ConditionsLike = "ideal",
    robots: int | None = None,
    search: str | None = None,
    gains: str | None = None,
    choose: str | None = None,
    morphogens: MorphogensLike | None = None,
    motifs: MotifsLike | None = None,
    max_depth: int = 4,
    population: int | None = None,
    de_population: int = 10,
    de_iterations: int = 3,
    crossover_rate: float = RATES["crossover_rate"],
    mutation_rate: float = RATES["mutation_rate"],
    de_weight: float = RATES["de_weight"],
    de_crossover_rate: float = RATES["de_crossover_rate"],
    controller: str | None = None,
    genes: int | None = None,
    revision: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: Any = None,
    device: str = CPU,
    resume: bool = False,
    overwrite: bool = False,
    progress: Callable[[Evolution], None] | None = None,
    stop: threading.Event | None = None,
) -> Evolution:
    """Evolve a network or a circuit, trading its fitness against its size.

    Args:
        arenas: What to train on. A range such as `doors:1-8` counts as one arena, drawn afresh.
        out: A folder for the run's settings, checkpoint and results.
        evaluations: The budget. An evaluation is one candidate for one episode on each arena.
        fitness: `swarm`, the mission's own; `pattern`, which scores the contour alone and implies
            the published search; a measure's name; or a function, as for `objectives`.
        objectives: Extra objectives. Each is a measure's name, such as `travel`, or a function that
            is given `Episodes` and returns a number to minimise for each. A NaN rules that
            candidate out. An exception ends the run with an `InputError`, and the checkpoint is
            kept.
        limits: For such names or functions, the most that their mean may be; or the least, for a
            measure of which more is better.
        conditions: `ideal`, `realistic`, a preset, a conditions file or `Conditions`.
        robots: The number of robots, in place of each arena's count.
        search: `whole`, the default; `wide`, with larger generations for more than eight cores;
            `published`, with fixed gains, one start and the knee; or `random`, with no selection.
            A resumed run keeps the one that it began with.
        gains: `free`, the default, or `fixed`.
        choose: `validation`, the default, or `knee`.
        morphogens: The inputs to build with: names, `Morphogen`s or TOML files of them. By default,
            the mission's own and the arenas' zones.
        motifs: The gene types to build with: names, `Motif`s or TOML files of them. By default, all
            ten.
        max_depth: The maximum depth of a network's tree.
        population: Trees in a generation. By default 40. With a large budget there are more on a
            GPU, and in the search `wide`.
        de_population: Sets of thetas that differential evolution keeps for each tree.
        de_iterations: The number of DE steps for each new tree.
        crossover_rate: The chance that two trees swap branches.
        mutation_rate: The chance that a tree grows a new branch.
        de_weight: Differential evolution's F.
        de_crossover_rate: Differential evolution's CR.
        controller: `network` or `circuit`. By default a circuit, in an arena with a score or with
            no target. A circuit takes `morphogens` as the senses to build with, has at most depth
            2, keeps a `population` of 16, and has no gains and no settings of DE.
        genes: The most genes that a circuit may have. By default 3; with 0 it has no memory.
        revision: The revision of the search and the fitness. By default the latest, or the one that
            a resumed run began with. 1 repeats release 0.2.0.
        seed: The same seed gives the same result.
        workers: How many cores to use; by default, all.
        scheduler: A Dask scheduler's address or a `distributed.Client`, in place of `workers`.
        device: `cpu`, or `cuda` to run the episodes on an NVIDIA GPU.
        resume: Finish the run that `out` holds, if it holds one.
        overwrite: Replace the run that `out` holds.
        progress: Called with the evolution so far, after each batch.
        stop: An event. Setting it ends the search early, with the result so far.
    """
    check_folder_given(out, resume, overwrite)
    check_device(device, scheduler)
    budget = values.integer("evaluations", evaluations, 1, choices.MAX_EVALUATIONS)
    conditions = conditions_of_run(conditions, out if resume else None)
    training = Training(arenas, robots, conditions, values.seed(seed))
    search = choices.search_named(search, SEARCHES, fitness, out if resume else None)
    revision = choices.revision_of(revision, out if resume else None, search)
    published, on_pattern = search == choices.PUBLISHED, choices.is_pattern(fitness)
    choose = choices.one_of(
        "choice", choose or ("knee" if published else "validation"), ("validation", "knee")
    )
    if published and choose != "knee":
        raise InputError("the published search has no validation; it chooses the knee")
    goals = Goals(
        training.mission, MISSION_FITNESS if on_pattern else fitness, objectives, limits, revision
    )
    blueprint = blueprint_for(controller, training)
    options: dict[str, Any] = {"gains": gains, "morphogens": morphogens, "motifs": motifs}
    options |= {"genes": genes, "max_depth": max_depth, "population": population}
    options |= {"de_population": de_population, "de_iterations": de_iterations}
    options |= {"crossover_rate": crossover_rate, "mutation_rate": mutation_rate}
    options |= {"de_weight": de_weight, "de_crossover_rate": de_crossover_rate}

    with ExitStack() as resources:
        pool, journal = resources.enter_context(open_pool(workers, scheduler, device)), None
        searcher, own = blueprint(
            DesignRequest(training, goals, on_pattern, search, budget, options), pool
        )
        if out is not None:
            settings = {"command": "evolve", "seed": training.seed, "evaluations": budget}
            settings |= goals.settings() | ({"fitness": "pattern"} if on_pattern else {})
            settings |= {"search": search, "choose": choose, "device": device}
            settings |= own | training.settings()
            run = open_run(
                out, settings, RESULTS, resume=resume, overwrite=overwrite, added=_IN_FORMAT_1
            )
            journal = resources.enter_context(run)

        def so_far() -> Evolution | None:
            found = searcher.so_far()
            return replace(found, choice=None) if found and choose == "knee" else found

        def report() -> None:
            if (progress or stop) and (found := so_far()):
                if progress:
                    progress(found)
                if stop and stop.is_set():
                    raise _StopError

        with suppress(_StopError):
            searcher.run(journal, report)
        if not (evolution := so_far()):
            raise goals.why_none(f"{budget:,} {own.get('kind', 'network')}s")
        if evolution.evaluations == budget:
            evolution = replace(
                evolution, assessment=assess(evolution.best, training, budget, workers)
            )
            if progress:
                progress(evolution)
            if out is not None:
                write_results(
                    evolution, out, [each.arena for each in training.scenarios], training.seed
                )
        return evolution
