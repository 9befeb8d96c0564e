"""The constrained optimisers side by side, on pymoo's G and MW suites, beside pymoo's own.

Every method gets the same seeds and budget. pymoo downloads some of the MW fronts, so the best
front that any run here finds stands in for the true one.
"""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import swarmgrn
from evolve.analysis.indicators import hypervolume
from evolve.selection.dominance import non_dominated
from swarmgrn.cli.output import print_table

EVALUATIONS, SEEDS = 10_000, range(3)
NEAR = 0.01  # A run is solved if it is within this fraction of the best known objective.
Found = np.ndarray | None
"""The objectives of a run's front, or None if nothing was feasible."""
Method = Callable[[Any, int], Found]


def ours(algorithm: str, problem: Any, seed: int, **settings: Any) -> Found:
    result = swarmgrn.minimize(problem, algorithm, evaluations=EVALUATIONS, seed=seed, **settings)
    return result.objectives if result.uninterrupted().feasible else None


def theirs(problem: Any, seed: int) -> Found:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.algorithms.soo.nonconvex.de import DE
    from pymoo.optimize import minimize

    method = DE() if problem.n_obj == 1 else NSGA2()
    found = minimize(problem, method, ("n_eval", EVALUATIONS), seed=seed).F
    return None if found is None else np.atleast_2d(found)


def _named(*choices: tuple[str, dict[str, Any]]) -> dict[str, Method]:
    return {
        ", ".join([name, *(f"{key}={value}" for key, value in settings.items())]): partial(
            ours, name, **settings
        )
        for name, settings in choices
    }


SMALL = {"population": 100, "batch": True}
ON_G = _named(
    ("lshade44", {}),
    ("lshade44-epsilon", {}),
    ("lshade44-iepsilon", {}),
    ("de", {}),
    ("cmaes", {}),
    ("pso", {}),
    ("nsga2", {}),
    ("nsga2", {"variation": "de"}),
) | {"pymoo's DE": theirs}
ON_MW = _named(
    ("nsga2", {}),
    ("nsga2", {"variation": "de"}),
    ("moead", {"batch": True}),
    ("moead-acdp", SMALL),
    ("pps-moead", {}),
    ("pps-moead", SMALL),
    ("pps-m2m", {"population": 100}),
    ("mopso", {}),
    ("crmoapo", {}),
) | {"pymoo's NSGA-II": theirs}


def run_all(methods: dict[str, Method], problems: list[Any]) -> dict[str, list[list[Found]]]:
    """Return the fronts, indexed by method, problem and seed."""
    return {
        name: [[method(problem, seed) for seed in SEEDS] for problem in problems]
        for name, method in methods.items()
    }


def one_objective(problems: list[Any]) -> None:
    best = [float(problem.pareto_front().min()) for problem in problems]
    equal = np.array([problem.n_eq_constr > 0 for problem in problems])
    rows = []
    for name, runs in run_all(ON_G, problems).items():
        values = np.array([[np.inf if f is None else f.min() for f in seeds] for seeds in runs])
        feasible = np.isfinite(values)
        solved = values <= np.add(best, NEAR * np.abs(best))[:, None]
        counts = (table[part].sum() for part in (~equal, equal) for table in (feasible, solved))
        rows.append([name, *counts])
    title = (
        f"G1 to G24, {EVALUATIONS:,} evaluations, {len(SEEDS)} seeds: {(~equal).sum() * len(SEEDS)}"
        f" runs without equalities, then {equal.sum() * len(SEEDS)} with"
    )
    print_table(["method", *["feasible", f"within {NEAR:.0%}"] * 2], rows, title)


def several_objectives(problems: list[Any]) -> None:
    runs = run_all(ON_MW, problems)
    pooled = [
        [front for own in runs.values() for front in own[k] if front is not None]
        for k in range(len(problems))
    ]
    rows = []
    for name, own in runs.items():
        shares = [_share(f, pool) for seeds, pool in zip(own, pooled, strict=True) for f in seeds]
        feasible = sum(front is not None for seeds in own for front in seeds)
        rows.append([name, feasible, f"{np.mean(shares):.2f}"])
    title = (
        f"MW1 to MW14, {EVALUATIONS:,} evaluations, {len(SEEDS)} seeds: "
        f"{len(problems) * len(SEEDS)} runs"
    )
    print_table(["method", "feasible", "mean share of the best hypervolume"], rows, title)


def _share(front: Found, pool: list[np.ndarray]) -> float:
    """Return a front's hypervolume as a fraction of the pooled best front's.

    The reference point lies a tenth of the best front's extent beyond it.
    """
    if front is None:
        return 0.0
    points = np.concatenate(pool)
    best = points[non_dominated(points)]
    corner = best.max(axis=0) + 0.1 * np.ptp(best, axis=0) + 1e-9
    return hypervolume(front, corner) / hypervolume(best, corner)


def main() -> None:
    from pymoo.problems import get_problem

    warnings.simplefilter("ignore")  # infeasible runs are counted
    one_objective([get_problem(f"g{k}") for k in range(1, 25)])
    several_objectives([get_problem(f"mw{k}") for k in range(1, 15)])
    print(f"{time.process_time():.0f} CPU seconds")


if __name__ == "__main__":
    main()
