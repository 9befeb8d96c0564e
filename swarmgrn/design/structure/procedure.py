"""CMOGP for a whole behaviour: breed structures, tune the leader's numbers, prune it, validate."""

from typing import Any

import numpy as np

from evolve.algorithms.snes import SNES
from evolve.selection.dominance import front_rows
from swarmgrn.design import racing
from swarmgrn.design.judge import Judge
from swarmgrn.design.polishing import polish
from swarmgrn.design.racing import Standings
from swarmgrn.design.structure.breeding import CHILDREN, FINAL, Lineage
from swarmgrn.design.structure.pruning import pruned
from swarmgrn.design.structure.space import Retunings, Space, as_rows

PARENTS = 16
SAMPLES = 48  # in a generation of the evolution strategy
FINALISTS = 8
# Each phase, and the share of the budget, less validation, that has been spent when it ends.
PHASES = (
    ("sow", 0.08),
    ("breed", 0.40),
    ("polish", 0.48),
    ("breed", 0.74),
    ("prune", 0.80),
    ("polish", 0.95),
    ("prune", 1.0),
)


class StructureSearch:
    """`standings` holds the best knowledge so far, and `validated` the last word."""

    phases: tuple[tuple[str, float], ...] = PHASES

    def __init__(self, judge: Judge, space: Space, parents: int, seed: int) -> None:
        self.judge, self.family = judge, space
        self.standings: Standings | None = None
        self.validated: np.ndarray | None = None  # (row of the standings, episode, figure)
        self._rng = np.random.default_rng(seed)
        self._lineage = Lineage(judge, space, parents, self._rng)
        self._leader: Any = None  # the one being pruned and polished, once breeding has paused
        self._finalists: list[Any] = []  # the later, the likelier

    @property
    def scale(self) -> float:
        return self._lineage.gain

    def run(self) -> None:
        judge = self.judge
        total = judge.budget - racing.validation_budget(judge.budget)
        for phase, share in self.phases:
            if phase == "sow" or len(self._lineage.rows):
                getattr(self, f"_{phase}")(max(int(share * total) - judge.evaluations, 0), total)
        if judge.left:
            finalists = self._shortlist()[: judge.left]
            self.validated = racing.validate(judge, finalists)
            sound = np.isfinite(self.validated).all(axis=(1, 2))
            self.validated = self.validated[sound]
            self.standings = (
                Standings(finalists[sound], self.validated.mean(axis=1)) if sound.any() else None
            )

    def _sow(self, evaluations: int, total: int) -> None:
        end = self.judge.evaluations + evaluations
        while count := self._brood(
            4 * CHILDREN, (end if self.standings else total) - self.judge.evaluations, end
        ):
            self._lineage.sow(count)
            self._post()

    def _brood(self, most: int, allowed: int, end: int) -> int:
        """How many children the next generation can have; 0 if it is time to stop."""
        most *= self.judge.widening
        wanted = min(max(end - self.judge.evaluations, self._lineage.cost_of(PARENTS)), allowed)
        sizes = (*range(most, 0, -PARENTS), 8, 4, 2, 1)
        count = next((n for n in sizes if self._lineage.cost_of(n) <= wanted), 0)
        return count if count >= PARENTS or not self.standings else 0

    def _breed(self, evaluations: int, total: int) -> None:
        lineage, end = self._lineage, self.judge.evaluations + evaluations
        if self._leader is not None and evaluations >= FINAL * (len(lineage.rows) + 1):
            lineage.admit(as_rows([self._leader]))
            self._leader = None
        while len(lineage.rows) and (
            count := self._brood(CHILDREN, end - self.judge.evaluations, end)
        ):
            lineage.breed(count)
            self._post()

    def _post(self) -> None:
        if len(self._lineage.rows):
            self.standings = Standings(self._lineage.rows, self._lineage.figures)

    def _lead(self) -> Any:
        if self._leader is None:
            lineage = self._lineage
            self._leader = lineage.rows[lineage.best_first(lineage.rows, lineage.figures)[0]]
            self._finalists.append(self._leader)
        return self._leader

    def _polish(self, evaluations: int, total: int) -> None:
        samples = SAMPLES * self.judge.widening
        if evaluations < 2 * samples:
            return
        retunings, seed = Retunings(self.family, self._lead()), int(self._rng.integers(2**32))
        strategy = SNES(retunings.cube, population=samples, sigma=retunings.first_step, seed=seed)
        strategy.mean = retunings.start
        polish(self.judge, strategy, retunings, evaluations - evaluations % samples)
        self._leader = self.family.without(retunings.rows(strategy.centre[None])[0], ())
        self._finalists.append(self._leader)

    def _prune(self, evaluations: int, total: int) -> None:
        self._leader, *smaller = pruned(
            self.judge, self.family, self._lead(), evaluations, self.scale
        )
        self._finalists += [*smaller[:1], self._leader]

    def _shortlist(self) -> np.ndarray:
        """The last leaders, and then the front from its fittest end."""
        rows, figures = self._lineage.rows, self._lineage.figures
        front: list[Any] = []
        if len(rows):
            scores = racing.with_sizes(self.judge, figures, self.family.nodes(rows))
            front = rows[front_rows(scores)].tolist()
        count = FINALISTS * (1 + (self.judge.goals.objectives > 1))
        leaders = list(dict.fromkeys(self._finalists[::-1]))[: FINALISTS // 2]
        if leaders and count == FINALISTS:  # the larger ones have not been pruned
            front = [each for each in front if each.nodes < leaders[0].nodes]
        spread = np.linspace(0, len(front) - 1, min(count - len(leaders), len(front))).round()
        chosen = dict.fromkeys([*leaders, *(front[int(k)] for k in spread)])
        if not leaders:
            chosen |= dict.fromkeys(rows)
        return as_rows(list(chosen)[:count] or [self.family.plainest])


class RandomStructures(StructureSearch):
    """The same candidates, races and choice, but no controller is ever varied."""

    phases = (("sow", 1.0),)
