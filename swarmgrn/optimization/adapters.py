"""Turning what a user hands to `minimize` into a problem."""

import copy
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from evolve.catalog import get_problem
from evolve.function_problem import FunctionProblem
from evolve.problem import REAL, BoundedProblem, as_box
from evolve.settings import SettingError, real
from evolve.variables import Boolean, Variables
from swarmgrn.optimization.pymoo_problems import from_pymoo


def as_problem(
    problem: Any, skip_errors: bool, equality_tolerance: float | None = None, **parts: Any
) -> BoundedProblem:
    """Build a problem that is private to one search.

    `parts` holds the options that only a function takes, such as `bounds`. None means not given.
    """
    parts = {name: part for name, part in parts.items() if part is not None}
    if callable(problem) and not hasattr(problem, "evaluate"):
        adapted: BoundedProblem = _from_function(problem, skip_errors, **parts)
    elif parts:
        raise SettingError(f"{next(iter(parts))} goes with a function; this problem has its own")
    elif isinstance(problem, str):
        adapted = get_problem(problem)
    elif isinstance(problem, BoundedProblem):
        adapted = copy.copy(problem)
        adapted.failures = 0
    elif hasattr(problem, "n_ieq_constr"):
        adapted = from_pymoo(problem, skip_errors)
    elif hasattr(problem, "evaluate") and hasattr(problem, "bounds"):
        if equality_tolerance is not None:
            raise SettingError("equality_tolerance cannot reach a problem that scores itself")
        adapted = _from_object(problem, skip_errors)
    else:
        raise SettingError(
            "the problem must be a name, a function, a pymoo problem, or an object with bounds and "
            f"evaluate, not {type(problem).__name__}"
        )
    if equality_tolerance is not None:
        adapted.equality_tolerance = float(real("equality_tolerance", equality_tolerance, 0))
    variables = variables_of(adapted)
    if variables and all(isinstance(each, Boolean) for each in variables.declared):
        adapted.bits = 1
    return adapted


def variables_of(problem: BoundedProblem) -> Variables | None:
    """Return the problem's mixed variables, or None if it has a plain vector of reals."""
    return problem.variables if isinstance(problem, FunctionProblem) else None


def count_designs(problem: BoundedProblem) -> float:
    """Count the distinct designs. The count is infinite if any variable is real."""
    if not (variables := variables_of(problem)) or REAL in variables.box.kinds:
        return math.inf
    return math.prod(variables.box.span.tolist())


def _space(bounds: Any) -> dict[str, Any]:
    variables = Variables(bounds) if Variables.needed_for(bounds) else None
    return {"bounds": variables.box if variables else as_box(bounds), "variables": variables}


def _from_function(function: Callable, skip_errors: bool, **parts: Any) -> FunctionProblem:
    space = _space(parts.pop("bounds", None))
    for name in parts.keys() - {"vectorized"}:
        if not callable(parts[name]):
            raise SettingError(f"{name} must be one function, which may return several numbers")
    if "gradients" in parts:
        if space["variables"]:
            raise SettingError("gradients need real variables, with a list of pairs as bounds")
        parts["gradients"] = partial(_by_rows, parts["gradients"], parts.get("vectorized", False))
    name = getattr(function, "__name__", "")
    name = name if name.isidentifier() else "the function"
    return FunctionProblem(function=function, name=name, skip_errors=skip_errors, **space, **parts)


def _by_rows(gradients: Callable, vectorized: bool, rows: np.ndarray) -> np.ndarray:
    slopes = gradients(rows.copy()) if vectorized else [gradients(x) for x in rows.copy()]
    return np.asarray(slopes, dtype=float).reshape(len(rows), -1, rows.shape[1])


def _from_object(problem: Any, skip_errors: bool) -> FunctionProblem:
    name = getattr(problem, "name", None)
    return FunctionProblem(
        function=problem.evaluate,
        name=name if isinstance(name, str) else type(problem).__name__,
        vectorized=True,
        skip_errors=skip_errors,
        **_space(problem.bounds),
        **{key: getattr(problem, key) for key in ("gradients", "budget") if hasattr(problem, key)},
    )
