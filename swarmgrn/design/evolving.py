"""Evolving a network with CMOGP, from a user's settings to a folder of results."""

import math
import threading
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike
from evolve.algorithms.cmogp import CMOGP
from evolve.checkpoints import JournalledProblem
from evolve.problem import Problem
from evolve.search import search
from sim.robots.conditions import ConditionsLike
from swarmgrn.design.outcome import Candidate, Evolution
from swarmgrn.design.problem import DesignProblem
from swarmgrn.design.results import RESULTS, write_results
from swarmgrn.episodes.scenarios import describe_scenarios, load_scenarios
from swarmgrn.networks.alphabet import Alphabet
from swarmgrn.networks.parts_file import chosen_motifs
from swarmgrn.runs.folder import check_folder_given, open_run
from swarmgrn.runs.pools import open_pool

MAX_EVALUATIONS = 10**10


def evolve(
    arenas: ArenaLike | Iterable[ArenaLike],
    *,
    out: PathLike | None = None,
    evaluations: int = 20_000,
    fitness: str = "swarm",
    conditions: ConditionsLike = "ideal",
    robots: int | None = None,
    motifs: str | Iterable[str] | None = None,
    max_depth: int = 4,
    population: int = 40,
    de_population: int = 10,
    de_iterations: int = 3,
    seed: int = 0,
    workers: int | None = None,
    scheduler: Any = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: Callable[[Evolution], None] | None = None,
    stop: threading.Event | None = None,
) -> Evolution:
    """Evolve a network's shape and thetas, trading its fitness on the arenas against its size.

    With `out`, the run keeps its settings, checkpoint and results in that folder. `progress` is
    given the front after each batch. Setting `stop` ends the search early, with what it has.
    `scheduler`, a Dask scheduler's address or a `distributed.Client`, takes the place of `workers`.
    """
    check_folder_given(out, resume, overwrite)
    budget, seed = values.integer("evaluations", evaluations, 1, MAX_EVALUATIONS), values.seed(seed)
    scenarios, alphabet = (
        load_scenarios(arenas, robots, conditions),
        Alphabet.of(chosen_motifs(motifs)),
    )
    sizes: dict[str, Any] = {
        "max_depth": max_depth,
        "population": population,
        "de_population": de_population,
        "de_iterations": de_iterations,
    }
    with ExitStack() as resources:
        pool = resources.enter_context(open_pool(workers, scheduler))
        design = DesignProblem(scenarios, fitness, alphabet, seed, pool)
        algorithm = CMOGP(design.grammar, seed=seed, **sizes)
        problem: Problem = design
        if out is not None:
            settings = {"command": "evolve", "seed": seed, "evaluations": budget}
            settings |= {"fitness": design.fitness, "motifs": [m.name for m in alphabet.motifs]}
            settings |= {name: int(size) for name, size in sizes.items()}
            settings |= describe_scenarios(scenarios)
            run = open_run(out, settings, RESULTS, resume=resume, overwrite=overwrite)
            problem = JournalledProblem(design, resources.enter_context(run))
        evolution = _spend(algorithm, design, problem, budget, progress, stop)
        if out is not None and evolution.evaluations == budget:
            write_results(evolution, out, [scenario.arena for scenario in scenarios], seed)
        return evolution


def _spend(
    algorithm: CMOGP,
    design: DesignProblem,
    problem: Problem,
    budget: int,
    progress: Callable[[Evolution], None] | None,
    stop: threading.Event | None,
) -> Evolution:
    history: list[tuple[int, float]] = []

    def so_far() -> Evolution:
        front = algorithm.front()[::-1]
        candidates = map(
            Candidate, map(design.network, front.variables), front.objectives[:, 0].tolist()
        )
        return Evolution(
            tuple(candidates), tuple(history), algorithm.evaluations, budget, design.robot_steps
        )

    for used in search(algorithm, problem, budget):
        if algorithm.best_fitness < (history[-1][1] if history else math.inf):
            history.append((used, algorithm.best_fitness))
        if history and progress:
            progress(so_far())
        if history and stop and stop.is_set():
            break
    if not history:
        raise InputError(
            f"none of the {budget:,} networks tried draws a pattern; raise evaluations"
        )
    return so_far()
