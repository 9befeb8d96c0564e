"""Scoring a generation piece by piece: in this process, in others, or on a cluster.

Each piece takes about PIECE_SECONDS, so little work is lost when a search is stopped.
"""

import math
import time
from collections import deque
from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple, Protocol

import numpy as np

from evolve.function_problem import FunctionProblem, Unscored
from evolve.population import Scores
from evolve.problem import BoundedProblem, MixedBox
from swarmgrn.runs.cluster import Cluster

PIECE_SECONDS = 0.2


class Failed(NamedTuple):
    """Candidates that all failed, so that even the number of objectives is unknown."""

    rows: int
    cause: BaseException | None = None


Piece = Scores | Failed
Pieces = Generator[Piece, None, None]
Timed = tuple[Piece, float]
"""A piece, and the seconds that each of its rows took."""


class Scoring(Protocol):
    @property
    def replaying(self) -> bool:
        """Whether the scores are those that an earlier process stored."""

    def pieces(self, rows: np.ndarray) -> Pieces:
        """The scores of the rows, in their order."""


def rows_in(piece: Piece) -> int:
    return piece.rows if isinstance(piece, Failed) else len(piece.objectives)


class InProcessScoring:
    """Scoring in this process. Only an objective that is not vectorised is split into pieces."""

    replaying = False

    def __init__(self, problem: BoundedProblem) -> None:
        self.problem, self._row_seconds = problem, math.inf

    def pieces(self, rows: np.ndarray) -> Pieces:
        while len(rows):
            size = _piece_size(self.problem, self._row_seconds, len(rows))
            piece, self._row_seconds = _timed(self.problem, rows[:size].copy())
            rows = rows[size:]
            yield piece


class ParallelScoring:
    """Scoring by workers. `finish(parts)` yields each part's index and scores as they arrive."""

    replaying = False

    def __init__(
        self,
        problem: BoundedProblem,
        finish: Callable[[list[np.ndarray]], Any],
        workers: Callable[[], int],
    ) -> None:
        self._problem, self._finish, self._workers = problem, finish, workers
        self._row_seconds = math.inf

    def pieces(self, rows: np.ndarray) -> Pieces:
        share = math.ceil(len(rows) / max(self._workers(), 1))
        size = _piece_size(self._problem, self._row_seconds, share)
        parts = [rows[first : first + size].copy() for first in range(0, len(rows), size)]
        early: dict[int, Piece] = {}
        due = 0
        with closing(self._finish(parts)) as finished:
            for index, (piece, self._row_seconds) in finished:
                early[index] = piece
                while due in early:
                    yield early.pop(due)
                    due += 1


class CachedScoring:
    """Scoring that evaluates each design once, where there are fewer designs than evaluations."""

    replaying = False

    def __init__(self, live: Scoring, box: MixedBox) -> None:
        self._live, self._box = live, box
        self._known: dict[tuple[float, ...], Failed | tuple[np.ndarray, ...]] = {}

    def pieces(self, rows: np.ndarray) -> Pieces:
        waiting = deque(map(tuple, self._box.rounded(rows).tolist()))
        fresh = {key: row for key, row in zip(waiting, rows, strict=True) if key not in self._known}
        keys = iter(fresh)
        if fresh:
            with closing(self._live.pieces(np.array(list(fresh.values())))) as pieces:
                for piece in pieces:
                    for k in range(rows_in(piece)):
                        self._known[next(keys)] = (
                            Failed(1, piece.cause)
                            if isinstance(piece, Failed)
                            else (piece.objectives[k], piece.violation[k], piece.breaches[k])
                        )
                    yield from self._ready(waiting)
        yield from self._ready(waiting)

    def _ready(self, waiting: deque) -> Pieces:
        """Take the designs whose scores are known from the front of the queue."""
        known: list[Any] = []
        while waiting and waiting[0] in self._known:
            known.append(self._known[waiting.popleft()])
        for kind, run in groupby(known, type):
            if kind is Failed:
                yield from run
            else:
                yield Scores._unchecked(*map(np.array, zip(*run, strict=True)))


def scoring_for(problem: BoundedProblem, workers: int, cluster: Cluster | None) -> Scoring:
    score = partial(_timed, problem)
    if cluster:
        from swarmgrn.runs.jobs import Job

        job = Job(cluster, lambda: score)
        return ParallelScoring(
            problem, lambda parts: job.map([(part,) for part in parts]), cluster.threads
        )
    if workers > 1:
        from swarmgrn.runs.processes import in_processes  # joblib is slow to load.

        return ParallelScoring(
            problem, partial(in_processes, score, count=workers), lambda: workers
        )
    return InProcessScoring(problem)


def _piece_size(problem: BoundedProblem, row_seconds: float, most: int) -> int:
    if not (isinstance(problem, FunctionProblem) and problem.scores_row_by_row):
        return most
    return max(int(min(PIECE_SECONDS / max(row_seconds, 1e-9), most)), 1)


def _timed(problem: BoundedProblem, rows: np.ndarray) -> Timed:
    began = time.perf_counter()
    try:
        piece: Piece = problem.evaluate(rows)
    except Unscored as error:
        piece = Failed(len(rows), error.__cause__)
    return piece, (time.perf_counter() - began) / len(rows)
