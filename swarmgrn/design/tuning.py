"""Retuning a controller of fixed shape, by default with CMA-ES as the thesis tunes EH-GRN."""

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike
from evolve.catalog import build_algorithm
from evolve.checkpoints import JournalledProblem
from evolve.problem import Problem
from evolve.search import search
from sim.robots.conditions import ConditionsLike
from swarmgrn.control.catalog import ControllerLike
from swarmgrn.control.controller_file import save_network
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.design.evolving import MAX_EVALUATIONS
from swarmgrn.design.problem import fitness_name
from swarmgrn.design.tuning_problem import TuningProblem
from swarmgrn.episodes.scenarios import describe_scenarios
from swarmgrn.networks.network import Network
from swarmgrn.optimization.adapters import as_problem
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.folder import check_folder_given, open_run
from swarmgrn.runs.tasks import Progress


class Tuned(NamedTuple):
    controller: Network | Baseline
    fitness: float


def tune(
    controller: ControllerLike,
    arenas: ArenaLike | Iterable[ArenaLike],
    *,
    out: PathLike | None = None,
    evaluations: int = 20_000,
    fitness: str = "swarm",
    conditions: ConditionsLike = "ideal",
    robots: int | None = None,
    algorithm: str = "cmaes",
    seed: int = 0,
    workers: int | None = None,
    scheduler: Any = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Tuned:
    """Search afresh for a network's thetas or a baseline's parameters. With `out`, the result is
    `best.json` in that folder."""
    check_folder_given(out, resume, overwrite)
    budget, seed = values.integer("evaluations", evaluations, 1, MAX_EVALUATIONS), values.seed(seed)
    fitness = fitness_name(fitness)
    with ExitStack() as resources:
        tuning = TuningProblem(
            controller,
            arenas,
            objectives=fitness,
            conditions=conditions,
            robots=robots,
            seed=seed,
            workers=workers,
            scheduler=resources.enter_context(connected(scheduler)),
        )
        searcher = build_algorithm(algorithm, as_problem(tuning, False), budget, seed=seed)
        problem: Problem = tuning
        if out is not None:
            settings = {"command": "tune", "controller": str(tuning.shape), "seed": seed}
            settings |= {"evaluations": budget, "fitness": fitness, "algorithm": algorithm}
            settings |= describe_scenarios(tuning.scenarios)
            run = open_run(out, settings, ["best.json"], resume=resume, overwrite=overwrite)
            problem = JournalledProblem(tuning, resources.enter_context(run))
        for used in search(searcher, problem, budget):
            if progress:
                progress(used, budget)
        best = searcher.front()
        if not np.isfinite(best.violation[0]):
            raise InputError(f"none of the {budget:,} sets of thetas tried draws a pattern")
        tuned = Tuned(tuning.controller(best.variables[0]), float(best.objectives[0, 0]))
        if out is not None:
            kept = ("evaluations", "seed", "arenas", "robots")
            notes = {"fitness": tuned.fitness} | {key: settings[key] for key in kept}
            save_network(tuned.controller, Path(out) / "best.json", notes=notes)
        return tuned
