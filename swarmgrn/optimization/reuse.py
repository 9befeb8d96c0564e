"""Checks on an algorithm that the user made, so that it never reports another problem's scores."""

import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from evolve.function_problem import Unscored
from evolve.problem import BoundedProblem
from evolve.search import Algorithm
from evolve.settings import SettingError
from swarmgrn.optimization.directions import Directions

AFRESH = "make a new algorithm"

# These are keyed by the algorithm's id, since as attributes they could break its pickling.
_problem_keys: dict[int, tuple] = {}
_exceptions: dict[int, str] = {}


def check_bounds(algorithm: Algorithm, problem: BoundedProblem) -> None:
    """Refuse an algorithm whose bounds are wider than the problem's."""
    own, allowed = getattr(algorithm, "box", problem.bounds), problem.bounds
    if len(own.lower) != problem.dimension:
        raise SettingError(
            f"the algorithm has {len(own.lower)} variables, and the problem {problem.dimension}"
        )
    outside = (own.lower < allowed.lower) | (own.upper > allowed.upper)
    if outside.any():
        k = outside.argmax()
        raise SettingError(
            f"the algorithm searches x{k + 1} from {own.lower[k]:g} to {own.upper[k]:g}, beyond "
            f"the problem's bounds of {allowed.lower[k]:g} to {allowed.upper[k]:g}; "
            "make it with those, or give its name"
        )


def check_reusable(
    algorithm: Algorithm,
    problem: BoundedProblem,
    directions: Directions,
    budget: int,
    problem_key: tuple,
) -> None:
    """Refuse a used algorithm unless it continues the problem that `problem_key` identifies."""
    if exception := _exceptions.get(id(algorithm)):
        raise SettingError(f"this algorithm's last search was ended by {exception}; {AFRESH}")
    if algorithm.awaits_scores:
        raise SettingError(
            "this algorithm still waits for the scores of its last ask(), perhaps because the "
            f"objective raised; tell() them, or {AFRESH}"
        )
    if not algorithm.evaluations:
        return
    with suppress(ValueError):  # Comparing problems that hold arrays raises this.
        if budget > algorithm.evaluations and _problem_keys.get(id(algorithm)) == problem_key:
            return  # A noisy objective would fail the test below.
    if not _scores_the_same(algorithm, problem, directions):
        raise SettingError(
            f"this algorithm has already spent {algorithm.evaluations:,} evaluations on another "
            f"problem: {problem.name} does not give the scores that it holds; {AFRESH}"
        )


@contextmanager
def recording_use(algorithm: Algorithm, problem_key: tuple) -> Iterator[None]:
    """Record which problem the algorithm searches, and any exception that ends the search."""
    key = id(algorithm)
    if key not in _problem_keys:
        weakref.finalize(algorithm, _forget, key)
    _problem_keys[key] = problem_key
    try:
        yield
    except Exception as error:
        _exceptions[key] = f"{error!r:.200}"
        raise


def _forget(key: int) -> None:
    _problem_keys.pop(key, None)
    _exceptions.pop(key, None)


def _scores_the_same(algorithm: Algorithm, problem: BoundedProblem, directions: Directions) -> bool:
    """Evaluate the best point and the last member again, and compare their scores."""
    held = algorithm.front()[:1] + algorithm.population()[-1:]
    try:
        now = directions.minimised(problem.evaluate(held.variables))
    except Unscored:
        return False
    return now.objectives.shape == held.objectives.shape and all(
        np.allclose(new, old, rtol=1e-9, atol=0)
        for new, old in ((now.objectives, held.objectives), (now.violation, held.violation))
    )
