"""One search from start to end: the loop that spends the budget, and what may stop it sooner."""

import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from evolve.compiled_problem import CompiledProblem
from evolve.population import Population, Scores
from evolve.problem import BoundedProblem
from evolve.search import Algorithm
from evolve.settings import SettingError
from swarmgrn.optimization.adapters import variables_of
from swarmgrn.optimization.directions import Directions
from swarmgrn.optimization.history import History
from swarmgrn.optimization.interrupts import InterruptShield
from swarmgrn.optimization.result import BUDGET, CALLBACK, INTERRUPT, TIME, Optimization
from swarmgrn.optimization.scoring import Failed, InProcessScoring, Scoring

# A history entry is added whenever the evaluations have grown by this factor.
HISTORY_GROWTH = 1.05


@dataclass
class Monitors:
    time_limit: float = math.inf
    callback: Callable[[Optimization], object] | None = None
    progress: Callable[[int, int], None] | None = None


class OptimizerRun:
    def __init__(
        self,
        name: str,
        algorithm: Algorithm,
        problem: BoundedProblem,
        directions: Directions,
        budget: int,
    ) -> None:
        self.name, self.algorithm, self.problem = name, algorithm, problem
        self.directions, self.budget = directions, budget
        self.failures = 0
        self.stopped: str | None = None
        # The evaluations spent on first generations in which every candidate failed.
        self._discarded = 0
        self._cause: BaseException | None = None  # The cause of the last failure.
        # Any valid scores, kept for their numbers of objectives and constraints.
        self._example: Scores | None = None
        # The front's objectives and violation, keyed by the evaluations spent.
        self._fronts: dict[int, tuple[np.ndarray, float]] = {}
        self._next_entry = 0.0
        self._shield = InterruptShield()

    @property
    def spent(self) -> int:
        return self._discarded + self.algorithm.evaluations

    def run(self, scoring: Scoring, monitors: Monitors) -> None:
        self._scoring, self._monitors = scoring, monitors
        self._deadline = time.monotonic() + monitors.time_limit
        direct = isinstance(scoring, InProcessScoring) and self.directions.maximize is False
        compiled = direct and isinstance(self.problem, CompiledProblem)
        step = self._compiled_generation if compiled else self._generation
        try:
            with self._shield.installed():
                while self.spent < self.budget and not self.stopped:
                    step()
                    self._after_generation()
        except KeyboardInterrupt:
            self.algorithm.end_generation()
            if not self._has_result():
                raise
            self.stopped = INTERRUPT
        if not self._has_result():
            raise SettingError(
                f"none of {self.spent:,} evaluations of {self.problem.name} gave a finite score"
            ) from self._cause
        self.stopped = self.stopped or BUDGET
        self.problem.failures = self.failures

    def result(self, notes: tuple[str, ...] = ()) -> Optimization:
        front = self.algorithm.front()
        fronts = self._fronts | {self.spent: self._entry(front)}
        maximized = self.directions.each(front.objectives.shape[1])
        objectives, violation = zip(*fronts.values(), strict=True)
        history = History(np.array(list(fronts)), objectives, np.array(violation), maximized)
        last = self._decoded(self.algorithm.population())
        return Optimization(
            *self._decoded(front).arrays,
            population=last,
            problem=self.problem,
            algorithm=self.name,
            evaluations=self.spent,
            notes=notes,
            history=history,
            stopped=self.stopped,
        )

    def _compiled_generation(self) -> None:
        before = self.problem.failures
        with self._shield:
            self.algorithm.advance(self.problem, self.budget - self.spent)
            self.failures += self.problem.failures - before
        self._report()

    def _generation(self) -> None:
        with self._shield:
            rows = self.algorithm.upcoming(self.budget - self.spent)
        unscored = 0
        with closing(self._scoring.pieces(rows)) as pieces:
            for piece in pieces:
                if isinstance(piece, Failed):
                    unscored, self._cause = unscored + piece.rows, piece.cause or self._cause
                else:
                    self._example = piece
                with self._shield:
                    if unscored and self._example:
                        self._tell(_failures_like(self._example, unscored))
                        unscored = 0
                    if not isinstance(piece, Failed):
                        self._tell(self.directions.minimised(piece))
                self._report()
                if self.stopped:
                    break
        with self._shield:
            self.algorithm.end_generation()
            if unscored:
                self._discarded += unscored
                self.failures += unscored
                self.algorithm.withdraw()

    def _tell(self, scores: Scores) -> None:
        self.algorithm.ask(len(scores.violation))
        self.algorithm.tell(scores)
        self.failures += int(np.count_nonzero(scores.violation == np.inf))

    def _report(self) -> None:
        if self._monitors.progress:
            self._monitors.progress(self.spent, self.budget)
        late = time.monotonic() >= self._deadline
        if late and self.spent < self.budget and not self._scoring.replaying:
            self.stopped = TIME

    def _after_generation(self) -> None:
        algorithm, callback = self.algorithm, self._monitors.callback
        # A sequential algorithm is checked only once every `size` evaluations.
        if algorithm.sequential and algorithm.evaluations % getattr(algorithm, "size", 1):
            return
        if self.spent >= self._next_entry and algorithm.evaluations:
            self._next_entry = HISTORY_GROWTH * self.spent
            if (front := algorithm.front()).violation[0] < np.inf:
                self._fronts[self.spent] = self._entry(front)
        if not callback or self.stopped or self._scoring.replaying or not self._has_result():
            return
        if callback(self.result()) and self.spent < self.budget:
            self.stopped = CALLBACK

    def _has_result(self) -> bool:
        if self._fronts:
            return True
        return self.algorithm.evaluations > 0 and self.algorithm.front().violation[0] < np.inf

    def _entry(self, front: Population) -> tuple[np.ndarray, float]:
        return self.directions.flipped(front.objectives).copy(), float(front.violation[0])

    def _decoded(self, found: Population) -> Population:
        """Decode the variables and restore the user's signs of the objectives."""
        variables = variables_of(self.problem)
        decode = variables.decode if variables else self.problem.decode or np.copy
        objectives = self.directions.flipped(found.objectives).copy()
        return Population(decode(found.variables), objectives, found.violation.copy())


def _failures_like(example: Scores, count: int) -> Scores:
    widths = example.objectives.shape[1], example.breaches.shape[1]
    return Scores(*(np.full((count, width), np.inf) for width in widths))
