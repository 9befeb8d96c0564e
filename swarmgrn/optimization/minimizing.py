"""Running any algorithm on any problem."""

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from arenas.inputs.files import PathLike
from evolve.catalog import algorithms, build_algorithm
from evolve.function_problem import Function, FunctionProblem
from evolve.problem import DEFAULT_BUDGET, BoundedProblem, as_box
from evolve.search import Algorithm
from evolve.settings import SettingError, one_of, real, whole
from evolve.variables import Variables
from sim.backend.workers import worker_count
from swarmgrn.optimization import notes, resuming, reuse
from swarmgrn.optimization.adapters import as_problem, count_designs, variables_of
from swarmgrn.optimization.directions import Directions
from swarmgrn.optimization.result import Optimization
from swarmgrn.optimization.scoring import CachedScoring, scoring_for
from swarmgrn.optimization.searching import Monitors, OptimizerRun
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.folder import check_folder_given, open_run


class OptimizationWarning(UserWarning):
    """A result needs care: nothing was feasible, evaluations failed, or Ctrl-C cut it short."""


def minimize(
    problem: Any,
    algorithm: str | Algorithm = "nsga2",
    *,
    bounds: Any = None,
    constraints: Function | None = None,
    equalities: Function | None = None,
    equality_tolerance: float | None = None,
    gradients: Function | None = None,
    maximize: bool | Sequence[bool] = False,
    vectorized: bool | None = None,
    skip_errors: bool = False,
    initial: Any = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    callback: Callable[[Optimization], object] | None = None,
    seed: int | None = None,
    workers: int | None = 1,
    scheduler: Any = None,
    out: PathLike | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **settings: Any,
) -> Optimization:
    """Search for the best point of a problem, or for its front if it has several objectives.

    A candidate that scores NaN or infinity ranks last. Ctrl-C ends the search, and gives the result
    so far with a warning.

    Args:
        problem: A function that gives one number or several; a built-in name; a pymoo problem; or
            an object with `bounds` and `evaluate(rows)`.
        algorithm: A name, or an `Algorithm`. One that has been used may only go on with the same
            problem.
        bounds: For each of a function's variables, a pair (lower, upper), an `Integer`, a `Boolean`
            or a `Choice`. If they are in a dictionary by name, the functions are given one too.
        constraints: A function that gives one number or several, feasible where each is at most 0.
        equalities: A similar function, feasible where each number is 0.
        equality_tolerance: How far from 0 an equality may be: 1e-4 by default.
        gradients: A function that gives each objective's gradient, for the algorithms that use one.
        maximize: True to maximise every objective, or True or False for each.
        vectorized: Each function takes rows of candidates, and gives rows or a tuple of columns.
        skip_errors: An exception fails one candidate, and the search goes on.
        initial: A point or rows of points for the first generation, such as an earlier result's
            `variables`.
        evaluations: The budget: 25,000, unless the problem has its own.
        time_limit: Stop after this many seconds, once the evaluation under way has ended.
        callback: Called with the result so far after each generation. If it returns True, the
            search stops.
        seed: The same seed gives the same result, whatever the workers. It is 0 by default.
        workers: How many processes score candidates; None for one on each core.
        scheduler: A Dask scheduler's address, or a `Client`, whose workers score the candidates.
        out: A folder that keeps every score as it comes, and gets `front.csv` and `history.csv`.
        resume: Finish the search in `out`, without repeating its evaluations.
        overwrite: Replace the search in `out`.
        progress: Called with the evaluations spent and the budget.
        **settings: The settings of a named algorithm, such as `population`.
    """
    check_folder_given(out, resume, overwrite)
    directions, functions = Directions.of(maximize), (problem, constraints, equalities)
    parts = {"constraints": constraints, "equalities": equalities, "gradients": gradients}
    problem = as_problem(
        problem, skip_errors, equality_tolerance, bounds=bounds, vectorized=vectorized, **parts
    )
    budget = whole("evaluations", problem.budget if evaluations is None else evaluations, 1)
    monitors, workers = _monitors(time_limit, callback, progress), worker_count(workers)
    settings |= {} if seed is None else {"seed": seed}
    problem_key = (*functions, directions, equality_tolerance)
    search = _prepared(algorithm, problem, directions, budget, settings, problem_key)
    if initial is not None:
        variables = variables_of(problem)
        initial = variables.encode(initial) if variables else initial
        search.algorithm.start_from(initial)
    if search.algorithm.sequential and (workers > 1 or scheduler is not None):
        warnings.warn(notes.idle_workers(search), OptimizationWarning, stacklevel=2)

    with ExitStack() as stack:
        scoring = scoring_for(problem, workers, stack.enter_context(connected(scheduler)))
        if (variables := variables_of(problem)) and count_designs(problem) < budget:
            scoring = CachedScoring(scoring, variables.box)
        cautions = []
        if out is not None:
            choices = {"algorithm": search.name, "seed": 0, **settings, "evaluations": budget}
            described = resuming.describe(problem, maximize=maximize, initial=initial, **choices)
            files = resuming.FRONT_FILE, resuming.HISTORY_FILE
            run = open_run(out, described, files, resume=resume, overwrite=overwrite)
            scoring = resuming.JournalledScoring(scoring, stack.enter_context(run), functions)
            if scoring.code_changed:
                cautions.append(notes.CODE_CHANGED)
        with reuse.recording_use(search.algorithm, problem_key):
            search.run(scoring, monitors)
        cautions += notes.cautions(search)
        result = search.result((*notes.remarks(search), *cautions))
        if out is not None and not scoring.replaying:
            result.save(Path(out, resuming.FRONT_FILE))
            result.history.save(Path(out, resuming.HISTORY_FILE))
    for caution in cautions:
        warnings.warn(caution, OptimizationWarning, stacklevel=2)
    return result


def get_algorithm(
    name: str,
    bounds: Any,
    *,
    evaluations: int = DEFAULT_BUDGET,
    initial: Any = None,
    **settings: Any,
) -> Algorithm:
    """An algorithm to drive by `ask` and `tell`.

    Args:
        name: Such as `nsga2`. `swarmgrn optimize --list` shows them all.
        bounds: A pair (lower, upper) for each variable, a `Box`, or SciPy's `Bounds`.
        evaluations: The budget over which it runs any schedule that it has.
        initial: A point or rows of points for the first generation.
        **settings: The algorithm's settings, such as `population` and `seed`.
    """
    if Variables.needed_for(bounds):
        raise SettingError("ask and tell take real vectors; give other variables to minimize")

    def unknown(_: np.ndarray) -> None:
        raise SettingError(f"{name} needs the problem itself; run it with minimize")

    problem = FunctionProblem(function=unknown, bounds=as_box(bounds))
    algorithm = build_algorithm(name, problem, evaluations, **settings)
    if initial is not None:
        algorithm.start_from(initial)
    return algorithm


def _monitors(time_limit: float | None, callback: Any, progress: Any) -> Monitors:
    if callback is not None and not callable(callback):
        raise SettingError(f"callback must be a function, not {callback!r:.80}")
    seconds = math.inf if time_limit in (None, math.inf) else real("time_limit", time_limit or 0, 0)
    return Monitors(seconds, callback, progress)


def _prepared(
    algorithm: str | Algorithm,
    problem: BoundedProblem,
    directions: Directions,
    budget: int,
    settings: dict[str, Any],
    problem_key: tuple,
) -> OptimizerRun:
    if not isinstance(algorithm, Algorithm):
        name = one_of("algorithm", algorithm, algorithms())
        built = build_algorithm(name, directions.for_minimising(problem), budget, **settings)
        return OptimizerRun(name, built, problem, directions, budget)
    if settings:
        raise SettingError(f"give {next(iter(settings))} to the algorithm when you make it")
    reuse.check_bounds(algorithm, problem)
    reuse.check_reusable(algorithm, problem, directions, budget, problem_key)
    return OptimizerRun(type(algorithm).__name__, algorithm, problem, directions, budget)
