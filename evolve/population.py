"""Candidates and their scores, as arrays that share a first axis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

EQUALITY_TOLERANCE = 1e-4
Arrays = tuple[np.ndarray, np.ndarray, np.ndarray]
"""A population as compiled code takes it."""


@dataclass(init=False)
class Scores:
    """The objectives and constraint violations of n candidates.

    A candidate with a score that is not finite gets infinite objectives and an infinite violation,
    and so ranks last.

    Args:
        objectives: Shape (n, m), or (n,) for one objective. All are minimised.
        violation: Shape (n,), or (n, k) with a column for each constraint g <= 0.

    Attributes:
        objectives: Shape (n, m).
        violation: Shape (n,): the sum of a candidate's breaches, which is 0 where it is feasible.
        breaches: Shape (n, k): the positive part of each constraint.
    """

    objectives: np.ndarray
    violation: np.ndarray
    breaches: np.ndarray

    def __init__(self, objectives: ArrayLike, violation: ArrayLike = 0.0) -> None:
        objectives = np.asarray(objectives, dtype=float, order="C")
        if objectives.ndim == 1:
            objectives = objectives[:, None]
        if objectives.ndim != 2 or objectives.shape[1] == 0:
            raise ValueError(f"objectives must have shape (n, m), not {objectives.shape}")
        count, violation = len(objectives), np.asarray(violation, dtype=float)
        if violation.ndim > 2 or violation.shape[:1] not in ((), (count,)):
            raise ValueError(
                f"violation must have shape ({count},) or ({count}, k), not {violation.shape}"
            )
        breaches = np.maximum(violation if violation.ndim == 2 else violation.reshape(-1, 1), 0)
        total = breaches.sum(axis=1)
        finite = np.isfinite(objectives).all(axis=1) & np.isfinite(total)
        self.objectives = np.where(finite[:, None], objectives, np.inf)
        self.violation = np.where(finite, total, np.inf)
        self.breaches = np.where(finite[:, None], breaches, np.inf)

    @classmethod
    def joined(cls, parts: Sequence["Scores"]) -> "Scores":
        """The scores of several batches as one, with each candidate's breaches summed.

        Args:
            parts: The batches, in order.
        """
        if len(parts) == 1:
            return parts[0]
        objectives = np.concatenate([part.objectives for part in parts])
        return cls(objectives, np.concatenate([part.violation for part in parts]))

    @classmethod
    def _unchecked(cls, *arrays: np.ndarray) -> "Scores":
        """Wrap arrays from compiled code, which has already validated them."""
        scores = cls.__new__(cls)
        scores.objectives, scores.violation, scores.breaches = arrays
        return scores


@dataclass(frozen=True)
class Population:
    """Scored candidates. Indexing picks rows, and `+` joins two populations.

    Attributes:
        variables: A row for each candidate: a vector, or a tree (see `Grammar`).
        objectives: A row for each candidate, and a column for each objective.
        violation: How far each breaks the constraints; 0 where it is feasible.
    """

    variables: np.ndarray
    objectives: np.ndarray
    violation: np.ndarray

    @property
    def arrays(self) -> Arrays:
        """The variables, objectives and violation."""
        return self.variables, self.objectives, self.violation

    def __len__(self) -> int:
        return len(self.variables)

    def __getitem__(self, rows: np.ndarray | slice) -> "Population":
        # `take` is twice as fast as indexing.
        if isinstance(rows, np.ndarray) and rows.dtype.kind == "i":
            return Population(
                self.variables.take(rows, 0), self.objectives.take(rows, 0), self.violation[rows]
            )
        return Population(self.variables[rows], self.objectives[rows], self.violation[rows])

    def __add__(self, other: "Population") -> "Population":
        return Population(
            np.concatenate([self.variables, other.variables]),
            np.concatenate([self.objectives, other.objectives]),
            np.concatenate([self.violation, other.violation]),
        )

    def replaced(self, rows: np.ndarray, newcomers: "Population") -> "Population":
        """A copy with some rows changed.

        Args:
            rows: The indices of the rows to replace.
            newcomers: A candidate for each of them.
        """
        order = np.arange(len(self))
        order[rows] = len(self) + np.arange(len(newcomers))
        return (self + newcomers)[order]
