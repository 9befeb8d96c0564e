"""The ask-and-tell contract, and the loop that spends a budget on it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from evolve.population import Population, Scores
from evolve.problem import Problem
from evolve.selection.dominance import first_front
from evolve.settings import SettingError, whole


class Algorithm(ABC):
    """Proposes candidates and learns from their scores. It never calls an objective itself."""

    single_objective = False
    note = ""  # what a reader of any result must know, such as that this is a reconstruction

    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(whole("seed", seed, 0))
        self.evaluations = 0
        self._asked: np.ndarray | None = None

    def ask(self, limit: int | None = None) -> np.ndarray:
        """The next candidates, one in each row, and at most `limit` of them."""
        self._check_told()
        limit = None if limit is None else whole("limit", limit, 1)
        self._asked = self._propose()[:limit]
        return self._asked.copy()

    def tell(self, scores: Scores) -> None:
        """Take the scores of the candidates last asked for, in their order."""
        if self._asked is None:
            raise RuntimeError("tell() came before ask()")
        if len(scores.objectives) != len(self._asked):
            raise ValueError(f"expected {len(self._asked)} scores, got {len(scores.objectives)}")
        if self.single_objective and scores.objectives.shape[1] > 1:
            raise SettingError(
                f"{type(self).__name__} minimises one objective, and this problem has "
                f"{scores.objectives.shape[1]}; choose another algorithm, such as nsga2"
            )
        scored, self._asked = Population(self._asked, scores.objectives, scores.violation), None
        self.evaluations += len(scored)
        self._learn(scored)

    def withdraw(self) -> None:
        """Take back a first `ask` whose candidates cannot be scored at all."""
        self._asked = None

    def advance(self, problem: Problem, limit: int) -> None:
        """One round of ask and tell, of at most `limit` evaluations."""
        self.tell(problem.evaluate(self.ask(limit)))

    def front(self) -> Population:
        """The best candidates so far; the least infeasible ones if none is feasible."""
        self._check_begun()
        return first_front(self._holdings())

    def population(self) -> Population:
        """The candidates that the search goes on from, dominated and infeasible ones included."""
        self._check_begun()
        return self._members()

    def _check_told(self) -> None:
        if self._asked is not None:
            raise RuntimeError("ask() came twice; tell() the scores of the first batch")

    def _check_begun(self) -> None:
        if self.evaluations == 0:
            raise RuntimeError("nothing has been scored yet")

    def _members(self) -> Population:
        return self._holdings()

    @abstractmethod
    def _propose(self) -> np.ndarray: ...

    @abstractmethod
    def _learn(self, scored: Population) -> None:
        """`scored` is what `_propose` gave, or its first rows where the budget ran out."""

    @abstractmethod
    def _holdings(self) -> Population:
        """The candidates that the front is drawn from."""


def search(algorithm: Algorithm, problem: Problem, evaluations: int) -> Iterator[int]:
    """Spend the budget exactly, yielding the evaluations used after each batch."""
    evaluations = whole("evaluations", evaluations, 1)
    while algorithm.evaluations < evaluations:
        algorithm.advance(problem, evaluations - algorithm.evaluations)
        yield algorithm.evaluations


def solve(algorithm: Algorithm, problem: Problem, evaluations: int) -> Population:
    """Spend the budget and return the front."""
    for _ in search(algorithm, problem, evaluations):
        pass
    return algorithm.front()
