"""A problem of pymoo's, called as pymoo's own algorithms call it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from evolve.function_problem import Function, FunctionProblem
from evolve.population import Scores
from evolve.problem import Box
from evolve.settings import SettingError
from evolve.variables import Boolean, Choice, Integer, Variables


@dataclass(kw_only=True, eq=False)
class PymooProblem(FunctionProblem):
    wrapped: Any = field(repr=False)
    function: Function = field(init=False, repr=False)

    def __post_init__(self) -> None:
        self.function = self._scores

    def __copy__(self) -> "PymooProblem":
        """Copy the problem, rebinding `function` to the copy, whose tolerance may differ."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), function=twin._scores)
        return twin

    @property
    def has_equalities(self) -> bool:
        return self.wrapped.n_eq_constr > 0

    @property
    def scores_row_by_row(self) -> bool:
        runner = type(self.wrapped.elementwise_runner).__name__  # Other runners may be parallel.
        return self.wrapped.elementwise and runner == "LoopedElementwiseEvaluation"

    def argument(self, rows: np.ndarray) -> Any:
        if self.variables and self.variables.named:
            return np.array([self.variables.design(row) for row in rows], dtype=object)
        return super().argument(rows)

    def _scores(self, candidates: np.ndarray) -> Scores:
        # Wrappers such as ConstraintsAsPenalty need G and H asked for, and then remove them.
        out = self.wrapped.evaluate(
            candidates, return_values_of=["F", "G", "H"], return_as_dictionary=True
        )
        none = np.empty((len(candidates), 0))
        errors = abs(out.get("H", none)) - self.equality_tolerance
        return Scores(out["F"], np.hstack([out.get("G", none), errors]))


def from_pymoo(problem: Any, skip_errors: bool) -> PymooProblem:
    variables = _variables(problem)
    name = problem.name() if callable(problem.name) else problem.name
    return PymooProblem(
        wrapped=problem,
        bounds=variables.box if variables else Box(*_bounds(problem)),
        variables=variables,
        name=name if isinstance(name, str) else type(problem).__name__,
        vectorized=True,
        skip_errors=skip_errors,
    )


def _variables(problem: Any) -> Variables | None:
    """Return a pymoo problem's mixed variables, or None if all are real."""
    if isinstance(declared := getattr(problem, "vars", None), dict):
        return Variables({name: _declared(name, each) for name, each in declared.items()})
    kind = np.dtype(problem.vtype).kind
    if kind in "iu":
        return Variables(list(map(Integer, *_bounds(problem))))
    if kind != "b":
        return None
    lower, upper = _bounds(problem, 0, 1)
    free = (lower <= 0) & (upper >= 1)
    variables = Variables(
        [Boolean() if free[k] else Integer(lower[k], upper[k]) for k in range(len(free))]
    )
    variables.dtype = bool  # This includes variables that their bounds hold fixed.
    return variables


def _bounds(problem: Any, lower: Any = None, upper: Any = None) -> tuple[np.ndarray, np.ndarray]:
    lower = lower if problem.xl is None else problem.xl
    upper = upper if problem.xu is None else problem.xu
    if lower is None or upper is None:
        raise SettingError("a pymoo problem needs the bounds xl and xu, or vars")
    shape = problem.n_var if problem.n_var > 0 else np.shape(lower)
    return np.broadcast_to(lower, shape), np.broadcast_to(upper, shape)


def _declared(name: str, variable: Any) -> Any:
    kinds = {kind.__name__ for kind in type(variable).__mro__}
    if "Binary" in kinds:
        return Boolean()
    if "Choice" in kinds:
        return Choice(variable.options)
    if "Integer" in kinds:
        return Integer(*variable.bounds)
    if "Real" in kinds:
        return variable.bounds
    raise SettingError(f"the variable {name} must be pymoo's Real, Integer, Binary or Choice")
