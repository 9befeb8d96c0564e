"""CMOGP for a whole behaviour: breed structures, tune the leader's numbers, prune it, validate."""

from collections.abc import Callable
from typing import Any

import numpy as np

from evolve.algorithms.snes import SNES
from evolve.selection.dominance import front_rows
from sim.backend.lanes import WIDTH
from swarmgrn.design import racing
from swarmgrn.design.judge import Judge
from swarmgrn.design.polishing import polish
from swarmgrn.design.racing import Standings
from swarmgrn.design.structure.breeding import CHILDREN, Lineage
from swarmgrn.design.structure.pruning import pruned
from swarmgrn.design.structure.space import Retunings, StructureSpace, as_rows

PARENTS = 16
SAMPLES = 48  # in a generation of the evolution strategy
FINALISTS = 8
# Shares of the budget, less validation.
SAMPLING, FIRST_BREEDING = 0.08, 0.32
MAX_POLISHING, MAX_PRUNING = 0.15, 0.06
# A small controller needs less than that, and leaves the rest for breeding.
FOR_A_NUMBER, FOR_A_PART = 0.01, 0.005


class StructureSearch:
    """`standings` is the ranking so far, and `validated` holds the finalists' last episodes."""

    def __init__(
        self, judge: Judge, space: StructureSpace, widening: int, parents: int = PARENTS
    ) -> None:
        """Every generation is `widening` times its usual size."""
        self.judge, self.family, self._widening = judge, space, widening
        self.standings: Standings | None = None
        self.validated: np.ndarray | None = None  # (row of the standings, episode, metric)
        self._total = judge.budget - racing.validation_budget(judge.budget)
        self._rng = np.random.default_rng(judge.training.seed)
        self._lineage = Lineage(judge, space, parents, widening, self._rng)
        self._leader: Any = None  # It is pruned and polished while breeding pauses.
        self._finalists: list[Any] = []  # The later ones are the more promising.

    @property
    def scale(self) -> float:
        return self._lineage.gain

    def run(self) -> None:
        judge = self.judge
        self._search()
        if judge.left:
            finalists = self._shortlist()[: judge.left]
            validated = racing.validate(judge, finalists)
            sound = np.isfinite(validated).all(axis=(1, 2))
            self.standings, self.validated = None, validated[sound]
            if sound.any():
                self.standings = Standings(finalists[sound], self.validated.mean(axis=1))

    def _search(self) -> None:
        self._sample(int(SAMPLING * self._total))
        if not len(self._lineage.rows):
            return
        self._breed(lambda: int((SAMPLING + FIRST_BREEDING) * self._total))
        self._polish(self._for_polishing() // 2)
        self._breed(lambda: self._total - self._for_polishing() - 2 * self._for_pruning())
        self._prune(self._for_pruning())
        self._polish(self._for_polishing())
        self._prune(self._for_pruning())

    def _for_polishing(self) -> int:
        numbers = len(self.family.numbers(self._leader or self._fittest()))
        return int(self._total * min(FOR_A_NUMBER * numbers, MAX_POLISHING))

    def _for_pruning(self) -> int:
        parts = len(self.family.parts(self._leader or self._fittest()))
        return int(self._total * min(FOR_A_PART * (parts + 1), MAX_PRUNING))

    def _sample(self, end: int) -> None:
        """Try random controllers until `end` evaluations are spent and one has a finite score."""
        while count := self._generation_size(4 * CHILDREN, end):
            self._lineage.sample(count)
            self._publish()

    def _breed(self, end: Callable[[], int]) -> None:
        lineage = self._lineage
        if self._leader and end() - self.judge.evaluations >= lineage.cost_of(1):
            lineage.admit(as_rows([self._leader]))
            self._leader = None
        while count := self._generation_size(CHILDREN, end()):
            lineage.breed(count)
            self._publish()

    def _generation_size(self, most: int, end: int) -> int:
        """How many children the next generation can have; 0 if it is time to stop."""
        cost_of, spent = self._lineage.cost_of, self.judge.evaluations
        sizes, room = [*range(most * self._widening, 0, -WIDTH)], end - spent
        if not self.standings:
            sizes, room = [*sizes, 8, 4, 2, 1], min(max(room, cost_of(WIDTH)), self._total - spent)
        return next((size for size in sizes if cost_of(size) <= room), 0)

    def _publish(self) -> None:
        if len(self._lineage.rows):
            self.standings = Standings(self._lineage.rows, self._lineage.metrics)

    def _fittest(self) -> Any:
        lineage = self._lineage
        return lineage.rows[lineage.best_first(lineage.rows, lineage.metrics)[0]]

    def _lead(self) -> Any:
        if self._leader is None:
            self._leader = self._fittest()
            self._finalists.append(self._leader)
        return self._leader

    def _polish(self, evaluations: int) -> None:
        samples = SAMPLES * self._widening
        evaluations = min(evaluations, self._total - self.judge.evaluations)
        if evaluations < 2 * samples:
            return
        retunings, seed = Retunings(self.family, self._lead()), int(self._rng.integers(2**32))
        strategy = SNES(retunings.cube, population=samples, sigma=retunings.first_step, seed=seed)
        strategy.mean = retunings.start
        polish(self.judge, strategy, retunings, evaluations - evaluations % samples)
        self._leader = self.family.without(retunings.rows(strategy.centre[None])[0], ())
        self._finalists.append(self._leader)

    def _prune(self, evaluations: int) -> None:
        evaluations = min(evaluations, self._total - self.judge.evaluations)
        self._leader, *smaller = pruned(
            self.judge, self.family, self._lead(), evaluations, self.scale
        )
        self._finalists += [*smaller[:1], self._leader]

    def _shortlist(self) -> np.ndarray:
        """The last leaders, and then the front from its fittest end."""
        rows, metrics = self._lineage.rows, self._lineage.metrics
        front: list[Any] = []
        if len(rows):
            scores = racing.with_sizes(self.judge, metrics, self.family.nodes(rows))
            front = rows[front_rows(scores)].tolist()
        count = FINALISTS * (1 + (self.judge.goals.objectives > 1))
        leaders = list(dict.fromkeys(self._finalists[::-1]))[: FINALISTS // 2]
        if leaders and count == FINALISTS:  # Larger ones have not been pruned.
            front = [each for each in front if each.nodes < leaders[0].nodes]
        spread = np.linspace(0, len(front) - 1, min(count - len(leaders), len(front))).round()
        chosen = dict.fromkeys([*leaders, *(front[int(k)] for k in spread)])
        if not leaders:
            chosen |= dict.fromkeys(rows)
        return as_rows(list(chosen)[:count] or [self.family.plainest])


class RandomStructures(StructureSearch):
    """The same candidates, races and choice, but no controller is ever varied."""

    def _search(self) -> None:
        self._sample(self._total)
