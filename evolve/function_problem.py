"""A problem made of Python functions."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from evolve.population import Scores
from evolve.problem import BoundedProblem
from evolve.settings import SettingError
from evolve.variables import Variables

Function = Callable[[np.ndarray], Any]
Tables = tuple[np.ndarray, np.ndarray]  # Objectives and constraints, with a row for each candidate.


class Unscored(Exception):
    """Every candidate so far has failed, so the number of objectives is still unknown."""


@dataclass(kw_only=True, eq=False)
class FunctionProblem(BoundedProblem):
    """Minimise `function` where `constraints` <= 0 and `equalities` = 0.

    Each takes a vector and gives a number or several. If `vectorized`, each takes rows and gives
    rows, or a tuple of columns; `function` may then give Scores. With `skip_errors`, a candidate
    that raises an exception fails like one that scores NaN. With `variables`, the functions are
    given designs, with their integers, choices and names, in place of real vectors.
    """

    function: Function = field(repr=False)
    constraints: Function | None = field(default=None, repr=False)
    equalities: Function | None = field(default=None, repr=False)
    variables: Variables | None = field(default=None, repr=False)
    vectorized: bool = False
    skip_errors: bool = False
    _last_error: Exception | None = field(default=None, init=False, repr=False)
    _widths: tuple[int, int] | None = field(default=None, init=False, repr=False)

    @property
    def has_equalities(self) -> bool:
        return self.equalities is not None

    @property
    def scores_row_by_row(self) -> bool:
        """Whether candidates are scored one at a time, so that splitting a batch costs nothing."""
        return not self.vectorized

    def argument(self, rows: np.ndarray) -> Any:
        """Build the argument of the user's functions. Unless vectorized, they get the first row."""
        if self.variables:
            return self.variables.batch(rows) if self.vectorized else self.variables.design(rows[0])
        return (rows if self.vectorized else rows[0]).copy()

    def _score(self, rows: np.ndarray) -> Scores:
        together = self._attempt(rows) if self.vectorized else None
        scores = Scores(*(together or self._one_by_one(rows)))
        self.failures += int(np.count_nonzero(scores.violation == np.inf))
        return scores

    def _one_by_one(self, rows: np.ndarray) -> Tables:
        parts = [self._attempt(row[None]) for row in rows]
        if self._widths is None:
            self.failures += len(rows)
            raise Unscored from self._last_error
        objectives, breaches = (np.full((len(rows), width), np.inf) for width in self._widths)
        for row, part in enumerate(parts):
            if part:
                objectives[row], breaches[row] = part
        return objectives, breaches

    def _attempt(self, rows: np.ndarray) -> Tables | None:
        """Call the functions. Returns None for a skipped exception, or a lone non-finite score."""
        functions = (self.function, self.constraints, self.equalities)
        try:
            values = [each(self.argument(rows)) if each else None for each in functions]
        except Exception as error:
            if not self.skip_errors:
                error.add_note(f"while scoring x = {_shown(self.argument(rows))}")
                raise
            self._last_error = error
            return None
        objectives, breaches = self._combine(len(rows), *values)
        if not self.vectorized and objectives.size == 1 and not math.isfinite(objectives[0, 0]):
            return None
        self._check_widths(objectives.shape[1], breaches.shape[1])
        return objectives, breaches

    def _combine(self, count: int, result: Any, constraints: Any, equalities: Any) -> Tables:
        breaches = [np.empty((count, 0))]
        if self.constraints:
            breaches.append(self._table("constraints", constraints, count))
        if self.equalities:
            errors = abs(self._table("equalities", equalities, count))
            breaches.append(errors - self.equality_tolerance)
        if isinstance(result, Scores):
            breaches.append(self._table("function", result.breaches, count))
            result = result.objectives
        return self._table("function", result, count), np.concatenate(breaches, axis=1)

    def _table(self, source: str, value: Any, count: int) -> np.ndarray:
        """Convert what a function returned to an array of shape (count, k)."""
        try:
            table = np.asarray(value)
            if table.dtype.kind == "O":  # Arithmetic on mixed variables gives an array of objects.
                table = np.array(table.tolist())
            # Booleans are refused: True for "satisfied" would be a violation.
            if table.dtype.kind not in "iuf":
                raise TypeError
        except (TypeError, ValueError):
            raise SettingError(f"the {source} must return numbers, not {value!r:.80}") from None
        if not self.vectorized or table.size == 0:
            return table.reshape(count, table.size // max(count, 1))
        if isinstance(value, tuple):
            table = table.T
        if table.ndim not in (1, 2) or len(table) != count:
            raise SettingError(
                f"a vectorized {source} must return a row for each of its {count} candidates, "
                f"or a tuple of columns, not the shape {np.shape(value)}"
            )
        return table.reshape(count, -1)

    def _check_widths(self, objectives: int, constraints: int) -> None:
        if not objectives:
            raise SettingError(f"{self.name} must return at least one objective")
        self._widths = self._widths or (objectives, constraints)
        if self._widths != (objectives, constraints):
            raise SettingError(
                f"{self.name} gave {self._widths[0]} objectives and {self._widths[1]} constraints "
                f"at first, and now {objectives} and {constraints}"
            )


def _shown(argument: Any) -> str:
    with np.printoptions(threshold=40):
        return str(argument)
