"""The notes and warnings that go with a result."""

import numpy as np

from evolve.problem import REAL
from swarmgrn.optimization.adapters import count_designs, variables_of
from swarmgrn.optimization.result import CALLBACK, INTERRUPT, TIME
from swarmgrn.optimization.searching import OptimizerRun

SMALL_FRONT = 5  # A front with fewer points than this may have collapsed.
CODE_CHANGED = (
    "the objective's code has changed since this run began, or a number that it reads has, and its "
    "earlier scores were kept; if they no longer hold, start again with overwrite"
)


def remarks(search: OptimizerRun) -> list[str]:
    labels = {search.name: search.algorithm.note, search.problem.name: search.problem.note}
    found = [f"{owner}: {note}" for owner, note in labels.items() if note]
    if search.stopped in (TIME, CALLBACK):
        found.append(_cut_short(search, f"the {search.stopped.replace('_', ' ')}"))
    if advice := _equality_advice(search):
        found.append(advice)
    if (designs := count_designs(search.problem)) < search.budget:
        found.append(f"there are only {designs:,.0f} designs, so none was scored twice")
    variables = variables_of(search.problem)
    if search.name in ("cmaes", "snes") and variables and (variables.box.kinds != REAL).any():
        found.append(
            f"{search.name} can freeze an integer, a Boolean or a choice too early, so this may "
            "not be the best; lshade44 does better with such variables"
        )
    return found


def cautions(search: OptimizerRun) -> list[str]:
    """List the notes that are also issued as warnings."""
    found, violation = [], search.algorithm.front().violation[0]
    if search.stopped == INTERRUPT:
        found.append(_cut_short(search, "Ctrl-C") + "; this is the result so far")
    if search.failures:
        found.append(f"{search.failures:,} of {search.spent:,} evaluations failed, and ranked last")
    if violation > 0:
        found.append(
            f"no feasible point was found in {search.spent:,} evaluations; the result holds the "
            f"least infeasible, with a violation of {violation:.4g}"
            + (". Its notes have advice on equalities" if _equality_advice(search) else "")
        )
    return found


def idle_workers(search: OptimizerRun) -> str:
    advice = "pass batch=True" if hasattr(search.algorithm, "batch") else "choose another algorithm"
    return f"{search.name} scores one candidate at a time, so the other workers idle; {advice}"


def _cut_short(search: OptimizerRun, cause: str) -> str:
    return f"{cause} stopped the search after {search.spent:,} of {search.budget:,} evaluations"


def _equality_advice(search: OptimizerRun) -> str:
    """Advise on equalities. Crossover moves variables one by one, and so seldom preserves them."""
    variation = getattr(search.algorithm, "variation", None)
    crosses = hasattr(search.algorithm, "coding") or (variation and not variation.differential)
    if not search.problem.has_equalities:
        return ""
    if not crosses:
        front = search.algorithm.front().objectives
        if front.shape[1] == 1 or len(np.unique(front.round(6), axis=0)) >= SMALL_FRONT:
            return ""
        return (
            "the front has very few points, which may be all that the search found on the "
            "equality; try a wider equality_tolerance, or solving the equality for one variable"
        )
    return (
        f"{search.name}'s crossover seldom keeps to an equality, so this may be far from the "
        'best; try nsga2 with variation="de", a wider equality_tolerance, or solving the equality '
        "for one variable"
    )
