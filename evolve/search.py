"""The ask-and-tell contract, and the loop that spends a budget on it."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from evolve.population import Population, Scores
from evolve.problem import Box, Problem
from evolve.selection.dominance import first_front
from evolve.settings import SettingError, whole


class Algorithm(ABC):
    """An ask-and-tell optimiser: it proposes candidates, and the caller scores them.

    It plans a generation at a time, and updates once the whole generation has been scored. The
    result therefore does not depend on how many candidates each `ask` takes. A subclass defines
    `_propose`, `_learn` and `_holdings`.

    Args:
        seed: Fixes every random draw.

    Attributes:
        evaluations: How many scores it has been told.
        single_objective: Whether it refuses a problem with several objectives.
        sequential: Whether it needs each candidate's score before it can propose the next.
        note: A caveat that is attached to every result, such as that this is a reconstruction.
    """

    single_objective = False
    sequential = False
    note = ""
    _starts = np.empty((0, 0))

    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(whole("seed", seed, 0))
        self.evaluations = 0
        self._generation: np.ndarray | None = None
        self._told: list[Scores] = []  # The scores received so far in this generation.
        self._rows_told = self._rows_asked = 0

    def start_from(self, points: ArrayLike) -> None:
        """Put known points into the first generation. The rest of it is drawn as usual.

        Args:
            points: One vector of variables, or rows of them, within the bounds.
        """
        box, size = getattr(self, "box", None), getattr(self, "size", 0)
        if not isinstance(box, Box) or not self._takes_starts():
            raise SettingError(f"{type(self).__name__} takes no initial points")
        if self.evaluations or self._generation is not None:
            raise SettingError("initial points must be given before the search begins")
        self._starts = _checked_starts(points, box, size)

    def upcoming(self, limit: int | None = None) -> np.ndarray:
        """Return the rest of this generation, read-only. Unlike `ask`, this expects no `tell`.

        Args:
            limit: The maximum number of rows.
        """
        self._check_told()
        limit = None if limit is None else whole("limit", limit, 1)
        if self._generation is None:
            self._generation = self._propose()
        rows = self._generation[self._rows_told :][:limit].copy()
        rows.flags.writeable = False
        return rows

    def ask(self, limit: int | None = None) -> np.ndarray:
        """The next candidates, one in each row. They are read-only, since `tell` scores these.

        Args:
            limit: The maximum number of rows. The next `ask` continues the same generation.
        """
        rows = self.upcoming(limit)
        self._rows_asked = len(rows)
        return rows

    def tell(self, scores: Scores) -> None:
        """Take the scores of the candidates last asked for.

        Args:
            scores: A row for each of them, in their order.
        """
        if self._generation is None or not self._rows_asked:
            raise RuntimeError("tell() came before ask()")
        self._check_scores(scores)
        self._told.append(scores)
        self._rows_told += self._rows_asked
        self.evaluations += self._rows_asked
        self._rows_asked = 0
        if self._rows_told == len(self._generation):
            self.end_generation()

    def end_generation(self) -> None:
        """Learn from the part of this generation that has been scored, and drop the rest."""
        if self._generation is None or not self._told:
            return
        scores = Scores.joined(self._told)
        rows = self._generation[: self._rows_told]
        self._generation, self._rows_told, self._rows_asked = None, 0, 0
        try:
            self._learn(Population(rows, scores.objectives, scores.violation))
        finally:
            self._told = []

    def withdraw(self) -> None:
        """Take back an `ask` whose candidates cannot be scored. The next one draws others."""
        self.end_generation()
        self._generation, self._rows_asked, self._starts = None, 0, self._starts[:0]

    def advance(self, problem: Problem, limit: int) -> None:
        """Score one generation and learn from it.

        Args:
            problem: What scores the candidates.
            limit: The most evaluations to spend. A longer generation is cut short.
        """
        self.tell(problem.evaluate(self.ask(limit).copy()))
        self.end_generation()

    @property
    def awaits_scores(self) -> bool:
        """Whether the last `ask` has had no `tell` yet."""
        return self._rows_asked > 0

    @property
    def between_generations(self) -> bool:
        """Whether it has learnt from every score that it was told."""
        return not self._told

    def front(self) -> Population:
        """The best candidates so far; the least infeasible ones if none is feasible."""
        return first_front(self._up_to_date()._holdings())

    def population(self) -> Population:
        """The current population, including dominated and infeasible candidates."""
        return self._up_to_date()._members()

    def _up_to_date(self) -> Self:
        """Return self, or in mid-generation a copy that has learnt from the scores so far."""
        if self.evaluations == 0:
            raise RuntimeError("nothing has been scored yet")
        if self.between_generations:
            return self
        twin = copy.deepcopy(self)
        twin.end_generation()
        return twin

    def _check_told(self) -> None:
        if self.awaits_scores:
            raise RuntimeError(
                "ask() came twice; tell() the scores of the first batch, or withdraw() it if its "
                "objective raised"
            )

    def _check_scores(self, scores: Scores) -> None:
        if not hasattr(scores, "objectives"):
            raise TypeError(
                f"tell() takes Scores, not {type(scores).__name__}; "
                "write tell(swarmgrn.Scores(objectives))"
            )
        count, width = scores.objectives.shape
        if count != self._rows_asked:
            raise ValueError(f"expected {self._rows_asked} scores, got {count}")
        if self.single_objective and width > 1:
            raise SettingError(
                f"{type(self).__name__} minimises one objective, and this problem has "
                f"{width}; choose another algorithm, such as nsga2"
            )
        if not self.evaluations:
            self._width = width
        elif width != self._width:
            raise SettingError(f"the scores had {self._width} objectives at first, and now {width}")

    def _told_breaches(self) -> np.ndarray:
        """For `_learn`: how far each candidate breaks each constraint."""
        return np.concatenate([scores.breaches for scores in self._told])

    def _takes_starts(self) -> bool:
        """Whether `_propose` puts `_unscored_starts` first."""
        return False

    def _unscored_starts(self, dimension: int) -> np.ndarray:
        return self._starts[self.evaluations :].reshape(-1, dimension)

    def _members(self) -> Population:
        return self._holdings()

    @abstractmethod
    def _propose(self) -> np.ndarray:
        """The next generation."""

    @abstractmethod
    def _learn(self, scored: Population) -> None:
        """Update the state. `scored` is from `_propose`, cut short if the budget ran out."""

    @abstractmethod
    def _holdings(self) -> Population:
        """The candidates that the front is drawn from."""


def _checked_starts(points: ArrayLike, box: Box, size: int) -> np.ndarray:
    width = len(box.lower)
    try:
        rows = np.array(points, dtype=float, ndmin=2)
        if rows.ndim != 2 or rows.shape[1] != width:
            raise ValueError
    except (TypeError, ValueError):
        raise SettingError(f"initial must be at most {size} rows of {width} variables") from None
    if len(rows) > size:
        raise SettingError(
            f"initial must be at most {size} rows, not {len(rows)}; give fewer, or raise population"
        )
    inside = (box.clip(rows) == rows).all(axis=1)
    if not inside.all():
        raise SettingError(f"initial: row {inside.argmin() + 1} is not within the bounds")
    return rows


def search(algorithm: Algorithm, problem: Problem, evaluations: int) -> Iterator[int]:
    """Spend the budget exactly, yielding the evaluations used after each generation."""
    evaluations = whole("evaluations", evaluations, 1)
    while algorithm.evaluations < evaluations:
        algorithm.advance(problem, evaluations - algorithm.evaluations)
        yield algorithm.evaluations


def solve(algorithm: Algorithm, problem: Problem, evaluations: int) -> Population:
    """Spend a budget, and return the front. Unlike `minimize`, this also takes trees.

    Args:
        algorithm: Any algorithm, such as `CMOGP`.
        problem: An object whose `evaluate(candidates)` gives their `Scores`.
        evaluations: The budget, which includes any that the algorithm has already spent.
    """
    for _ in search(algorithm, problem, evaluations):
        pass
    return algorithm.front()
