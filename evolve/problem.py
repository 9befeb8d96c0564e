"""What an algorithm searches, and how candidates are scored."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from evolve.population import EQUALITY_TOLERANCE, Scores
from evolve.settings import SettingError, whole

DEFAULT_BUDGET = 25_000
MAX_VARIABLES = 100_000
MAX_BOUND = 1e300  # This keeps sums and differences of variables finite.


class Problem(Protocol):
    """What `solve` searches: any object that can score candidates."""

    def evaluate(self, variables: np.ndarray, /) -> Scores:
        """Score a batch of candidates.

        Args:
            variables: A candidate in each row.
        """


@dataclass(frozen=True, init=False)
class Box:
    """Bounds on real variables. Equal bounds hold a variable fixed.

    Args:
        lower: The least value of each variable.
        upper: The greatest value of each.

    Attributes:
        lower: The least values, as an array.
        upper: The greatest values, as an array.
    """

    lower: np.ndarray
    upper: np.ndarray

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        lower, upper = np.array(lower, dtype=float, ndmin=1), np.array(upper, dtype=float, ndmin=1)
        if lower.shape != upper.shape or lower.size == 0:
            raise SettingError(f"bounds must share one shape, not {lower.shape} and {upper.shape}")
        valid = (lower >= -MAX_BOUND) & (lower <= upper) & (upper <= MAX_BOUND)
        if not valid.all():
            first = valid.argmin()
            raise SettingError(
                f"the bounds of x{first + 1} must be finite and in rising order, "
                f"not {lower.flat[first]:g} and {upper.flat[first]:g}"
            )
        object.__setattr__(self, "lower", lower)
        object.__setattr__(self, "upper", upper)

    @classmethod
    def cube(cls, lower: float, upper: float, dimension: int, fewest: int = 1) -> "Box":
        """The same bounds on every variable.

        Args:
            lower: The least value.
            upper: The greatest value.
            dimension: How many variables there are.
            fewest: A smaller dimension than this is refused.
        """
        dimension = whole("dimension", dimension, fewest, MAX_VARIABLES)
        return cls(np.full(dimension, lower), np.full(dimension, upper))

    @property
    def span(self) -> np.ndarray:
        """The range of each variable."""
        return self.upper - self.lower

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Rows of uniform random points.

        Args:
            count: The number of points.
            rng: The random generator.
        """
        return self.clip(self.lower + rng.random((count, *self.lower.shape)) * self.span)

    def clip(self, variables: np.ndarray) -> np.ndarray:
        """The nearest points of the box.

        Args:
            variables: A point, or rows of points.
        """
        return np.clip(variables, self.lower, self.upper)


REAL, ORDERED, UNORDERED = range(3)


class MixedBox(Box):
    """Bounds in which some variables are discrete.

    Each discrete value owns an interval of length 1.

    `kinds` says of each variable whether it is REAL, ORDERED (an integer) or UNORDERED (a choice).
    """

    def __init__(self, lower: ArrayLike, upper: ArrayLike, kinds: ArrayLike) -> None:
        super().__init__(lower, upper)
        self.kinds = np.array(kinds, dtype=np.int64)

    def rounded(self, rows: np.ndarray) -> np.ndarray:
        """Round each discrete variable to the whole number in the middle of its interval."""
        middles = np.minimum(np.floor(rows + 0.5), self.upper - 0.5)
        return np.where(self.kinds == REAL, rows, middles)


def as_box(bounds: Any) -> Box:
    """Convert a Box, SciPy's Bounds, or a pair (lower, upper) for each variable to a Box."""
    if isinstance(bounds, Box):
        return bounds
    if hasattr(bounds, "lb"):
        return Box(bounds.lb, bounds.ub)
    try:
        lower, upper = np.array(bounds, dtype=float, ndmin=2).T
        if lower.ndim != 1:
            raise ValueError
    except (TypeError, ValueError):
        raise SettingError(
            "bounds must hold a pair (lower, upper) for each variable, as in [(0, 1), (-5, 5)]"
        ) from None
    return Box(lower, upper)


@dataclass(kw_only=True, eq=False)
class BoundedProblem(ABC):
    """The base for a problem on real vectors in a box. A subclass defines `_score(rows)`.

    Attributes:
        bounds: The bounds of the variables.
        name: The name used in results and messages.
        note: A caveat that is attached to every result, such as that this is a reconstruction.
        budget: The default number of evaluations.
        bits: The bits for each variable in a binary-coded algorithm, or None for its default.
        front: A function from a count to about that many points of the true front.
        gradients: A function from rows of variables to slopes, as (row, objective, variable).
        decode: A function from rows of variables to the designs that they stand for, where some
            are discrete.
        equality_tolerance: How far from 0 an equality may be and still count as met.
        failures: How many evaluations have given no finite score.
    """

    bounds: Box = field(repr=False)
    name: str = "problem"
    note: str = ""
    budget: int = DEFAULT_BUDGET
    bits: int | None = field(default=None, repr=False)
    front: Callable[[int], np.ndarray] | None = field(default=None, repr=False)
    gradients: Callable[[np.ndarray], np.ndarray] | None = field(default=None, repr=False)
    decode: Callable[[np.ndarray], np.ndarray] | None = field(default=None, repr=False)
    equality_tolerance: float = field(default=EQUALITY_TOLERANCE, repr=False)
    failures: int = field(default=0, init=False, repr=False)

    @property
    def dimension(self) -> int:
        """How many variables there are."""
        return len(self.bounds.lower)

    @property
    def has_equalities(self) -> bool:
        """Whether any constraint is known to be an equality."""
        return False

    def evaluate(self, variables: ArrayLike, /) -> Scores:
        """Score candidates.

        Args:
            variables: One vector, or rows of them.
        """
        rows = np.ascontiguousarray(variables, dtype=float)
        # Numba would compile again for read-only rows, such as those from ask().
        if not rows.flags.writeable:
            rows = rows.copy()
        if rows.ndim == 1:
            rows = rows[None]
        if rows.ndim != 2 or rows.shape[1] != self.dimension:
            raise SettingError(
                f"{self.name} takes rows of {self.dimension} variables, not the shape {rows.shape}"
            )
        return self._score(rows)

    def reference_front(self, points: int | None = None) -> np.ndarray | None:
        """Points of the true front, or None where that is not known.

        Args:
            points: The approximate number of points: by default 1,000 for two objectives and 10,000
                for more.
        """
        if self.front is None:
            return None
        if points is None:
            points = 1000 if self.evaluate(self.bounds.lower).objectives.size <= 2 else 10_000
        return self.front(whole("points", points, 2, 100_000))

    @abstractmethod
    def _score(self, rows: np.ndarray) -> Scores:
        """Score validated rows, and add any failed evaluations to `failures`."""
