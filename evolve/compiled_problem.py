"""A problem whose formula is compiled, so that an algorithm's compiled loop can call it too."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from evolve.compiled.compiling import c_function, helper, kernel
from evolve.population import Scores
from evolve.problem import BoundedProblem

Vector = np.ndarray
Formula = Callable[[Vector, Vector, Vector, Vector], None]
Handle = tuple[int, Vector, int, float]
"""The formula's address, its data, its count of inequalities, and the equality tolerance."""


@dataclass(kw_only=True, eq=False)
class CompiledProblem(BoundedProblem):
    """A problem whose formula Numba compiles on first use.

    Attributes:
        formula: `formula(x, data, f, c)` scores the vector `x`. It writes the objectives into `f`,
            and into `c` the constraints g <= 0 followed by the constraints h = 0.
        objectives: How many objectives it writes.
        inequalities: How many constraints g <= 0 it writes.
        equalities: How many constraints h = 0 it writes.
        data: A vector of constants, which the formula is given.
        bounds: The bounds of the variables.
        name: The name used in results and messages.
        note: A caveat that is attached to every result.
        budget: The default number of evaluations.
        bits: The bits for each variable in a binary-coded algorithm, or None for its default.
        front: A function from a count to about that many points of the true front.
        gradients: A function from rows of variables to slopes, as (row, objective, variable).
        decode: A function from rows of variables to the designs that they stand for.
        equality_tolerance: How far from 0 an equality may be and still count as met.
        failures: How many evaluations have given no finite score.
    """

    formula: Formula = field(repr=False)
    objectives: int = 2
    inequalities: int = 0
    equalities: int = 0
    data: Vector = field(default_factory=lambda: np.empty(0), repr=False)

    @property
    def has_equalities(self) -> bool:
        """Whether any constraint is an equality."""
        return self.equalities > 0

    def handle(self) -> Handle:
        """What compiled code needs in order to call the formula."""
        address = _compiled(self.formula).address
        return address, self.data, self.inequalities, float(self.equality_tolerance)

    def _blank_scores(self, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        constraints = self.inequalities + self.equalities
        return np.empty((count, self.objectives)), np.empty(count), np.empty((count, constraints))

    def _score(self, rows: np.ndarray) -> Scores:
        arrays = self._blank_scores(len(rows))
        self.failures += _score_rows(self.handle(), rows, *arrays)
        return Scores._unchecked(*arrays)


@cache
def _compiled(formula: Formula) -> Any:
    return c_function(formula, vectors=4)


@intrinsic
def _call(_: Any, address: Any, x: Any, data: Any, f: Any, c: Any) -> Any:
    """Call a formula by its address, so that one cached loop can serve every formula."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        address, *vectors = arguments
        shape = ir.FunctionType(context.get_value_type(types.void), [v.type for v in vectors])
        return builder.call(builder.inttoptr(address, shape.as_pointer()), vectors)

    return types.void(address, x, data, f, c), generate


@helper
def score_one(handle: Handle, x: Vector, f: Vector, breaches: Vector) -> float:
    """Fill in one candidate's scores as `Scores` would have them, and return its violation."""
    address, data, inequalities, tolerance = handle
    _call(address, x, data, f, breaches)
    violation = 0.0
    for k in range(len(breaches)):
        excess = breaches[k] if k < inequalities else abs(breaches[k]) - tolerance
        breaches[k] = 0.0 if excess <= 0 else excess
        violation += breaches[k]
    finite = violation < np.inf
    for k in range(len(f)):
        finite &= abs(f[k]) < np.inf
    if finite:
        return violation
    for scores in (f, breaches):
        for k in range(len(scores)):
            scores[k] = np.inf
    return np.inf


@kernel
def _score_rows(
    handle: Handle, rows: np.ndarray, f: np.ndarray, violation: Vector, breaches: np.ndarray
) -> int:
    failures = 0
    for row in range(len(rows)):
        violation[row] = score_one(handle, rows[row], f[row], breaches[row])
        failures += violation[row] == np.inf
    return failures
