"""The particle methods beside pymoo's NSGA-II, at equal population and budget.

Times are the median CPU seconds of a whole run, after a short one that loads or compiles the code.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

import swarmgrn
from benchmarks.tables import report

POPULATION, EVALUATIONS, SEEDS = 100, 10_000, 5
METHODS = ("smoapo", "vfmoapo", "rmoapo", "vdcmoapo", "crmoapo", "mopso", "gradient-mopso")
PROBLEMS = ("zdt1", "srn", "dtlz2")
PEER = "pymoo's NSGA-II"


def main() -> None:
    if not find_spec("pymoo"):
        print("skipped: pymoo is not installed")
        return
    theirs = {problem: _seconds(partial(_pymoo, problem)) for problem in PROBLEMS}
    rows = [[PEER, *(f"{theirs[problem]:.3f} s" for problem in PROBLEMS)]]
    for method in METHODS:
        ours = {problem: _seconds(partial(_ours, method, problem)) for problem in PROBLEMS}
        rows.append([method, *(f"{ours[p]:.3f} s ({theirs[p] / ours[p]:.1f}x)" for p in PROBLEMS)])
    title = f"Population {POPULATION}, {EVALUATIONS:,} evaluations, {SEEDS} seeds"
    report("particles", ["method (times as fast)", *PROBLEMS], rows, title)


def _ours(method: str, problem: str, evaluations: int, seed: int) -> None:
    swarmgrn.minimize(
        problem, method, population=POPULATION, evaluations=evaluations, seed=seed
    ).uninterrupted()


def _pymoo(problem: str, evaluations: int, seed: int) -> None:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem
    from pymoo.problems.multi import SRN

    size = swarmgrn.get_problem(problem).dimension
    theirs = SRN() if problem == "srn" else get_problem(problem, n_var=size)
    minimize(theirs, NSGA2(POPULATION), ("n_eval", evaluations), seed=seed)


def _seconds(run: Callable[[int, int], None]) -> float:
    run(10 * POPULATION, 0)
    taken = []
    for seed in range(SEEDS):
        began = time.process_time()
        run(EVALUATIONS, seed)
        taken.append(time.process_time() - began)
    return statistics.median(taken)


if __name__ == "__main__":
    main()
