"""Generations of controllers whose scores are noisy: children race, and NSGA-II keeps the best."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from evolve.population import Population
from evolve.survival import survive
from sim.backend.lanes import WIDTH
from swarmgrn.design import racing
from swarmgrn.design.judge import Judge
from swarmgrn.design.structure.space import StructureSpace, as_rows

CHILDREN = 96  # in a generation
HEATS = ((1, 32), (2, 16))  # the episodes of a heat, and how many children go on from it
FINAL = 3  # episodes, which the parents meet too
MEMORY = 12  # episodes; a parent's earlier results count as no more than this many
NODE_COST = 0.0015  # A node's price, as a fraction of `Lineage.gain`.


class Lineage:
    """One population, with the mean metrics of each member."""

    def __init__(
        self,
        judge: Judge,
        space: StructureSpace,
        size: int,
        widening: int,
        rng: np.random.Generator,
    ) -> None:
        self._heats = [(episodes, kept * widening) for episodes, kept in HEATS]
        self._judge, self._space, self._size, self._rng = judge, space, size, rng
        self.rows, self.metrics = as_rows([]), np.empty((0, len(judge.goals.names)))
        self._episodes = np.empty(0)
        self._plain_fitness: float | None = None  # The median among the first random controllers.

    def cost_of(self, children: int) -> int:
        """The most evaluations that a generation takes."""
        cost = 0
        for episodes, kept in self._heats:
            cost, children = cost + episodes * children, min(children, kept)
        return cost + FINAL * (children + len(self.rows))

    @property
    def gain(self) -> float:
        """How much fitter the best is than a random controller. This gives fitness a scale."""
        if self._plain_fitness is None or not len(self.rows):
            return 1.0
        return max(self._plain_fitness - self.metrics[:, 0].min(), 1e-9)

    def best_first(self, rows: np.ndarray, metrics: np.ndarray) -> np.ndarray:
        """Order rows by their violations, and then by their fitness with a small price on size."""
        scores = self._judge.goals.scores(metrics)
        priced = scores.objectives[:, 0] + NODE_COST * self.gain * self._space.nodes(rows)
        return np.lexsort((priced, scores.violation))

    def sample(self, count: int) -> None:
        """Race a generation of random controllers."""
        first = [] if len(self.rows) else [self._space.plainest]
        self._race(self._distinct(count, lambda: self._space.fresh(self._rng), first))

    def breed(self, count: int) -> None:
        order = self.best_first(self.rows, self.metrics)
        population = Population(np.arange(len(self.rows)), *self._sized(self.rows, self.metrics))
        spread = iter(survive(population, self._size).tournament(40 * count, self._rng))
        several = self._judge.goals.objectives > 1

        def parent() -> Any:
            """Mostly one of the fittest, and otherwise from anywhere on NSGA-II's fronts."""
            if self._rng.random() < (0.6 if several else 0.2):
                return self.rows[next(spread)]
            return self.rows[order[(self._rng.geometric(0.25) - 1) % len(order)]]

        self._race(self._distinct(count, lambda: self._space.varied(parent(), parent(), self._rng)))

    def admit(self, rows: np.ndarray) -> None:
        """Race these against the parents, with no heats first."""
        self._final(rows, np.zeros((len(rows), self.metrics.shape[1])), 0)

    def _distinct(self, count: int, make: Callable[[], Any], first: Any = ()) -> np.ndarray:
        known, found = set(self.rows), dict.fromkeys(first)
        for attempt in range(10 * count):
            if len(found) == count:
                break
            if (child := make()) not in known or attempt >= 9 * count:
                found[child] = None
        return as_rows(found)

    def _race(self, rows: np.ndarray) -> None:
        judge, done = self._judge, 0
        sums = np.zeros((len(rows), len(judge.goals.names)))
        for episodes, kept in self._heats:
            sums += judge.metrics(rows, judge.fresh(episodes, WIDTH)).sum(axis=1)
            done += episodes
            if self._plain_fitness is None and np.isfinite(sums[:, 0]).any():
                self._plain_fitness = float(np.median(sums[np.isfinite(sums[:, 0]), 0]))
            best = self._promising(rows, sums / done, kept)
            rows, sums = rows[best], sums[best]
        self._final(rows, sums / done, done)

    def _promising(self, rows: np.ndarray, metrics: np.ndarray, count: int) -> np.ndarray:
        if self._judge.goals.objectives > 1:
            return racing.promising(self._judge.goals.scores(metrics), count)
        return self.best_first(rows, metrics)[:count]

    def _final(self, children: np.ndarray, earlier: np.ndarray, episodes: int) -> None:
        rows, judge = np.concatenate([self.rows, children]), self._judge
        now = judge.metrics(rows, judge.fresh(FINAL, WIDTH)).mean(axis=1)
        before = np.concatenate([self.metrics, earlier])
        counts = np.append(np.minimum(self._episodes, MEMORY), np.full(len(children), episodes))
        sound = np.isfinite(now).all(axis=1) & np.isfinite(before).all(axis=1)
        # Earlier results were on other episodes, and flatter those that they selected. So each
        # group's are shifted until their mean is what the same group has now.
        for group in (
            np.arange(len(rows)) < len(self.rows),
            np.arange(len(rows)) >= len(self.rows),
        ):
            if (group := group & sound).any():
                before[group] += (now[group] - before[group]).mean(axis=0)
        if not sound.any():  # a fitness of one's own may fail in some episodes for all
            return
        rows, now, before, counts = rows[sound], now[sound], before[sound], counts[sound, None]
        self._keep_best(
            rows, (counts * before + FINAL * now) / (counts + FINAL), counts[:, 0] + FINAL
        )

    def _keep_best(self, rows: np.ndarray, metrics: np.ndarray, episodes: np.ndarray) -> None:
        """Keep the fittest half, and choose the rest by NSGA-II. No two have the same shape."""
        by_shape: dict[Hashable, int] = {}
        for index in self.best_first(rows, metrics).tolist() if len(rows) else ():
            by_shape.setdefault(self._space.shape(rows[index]), index)
        kept = order = np.array(list(by_shape.values()), int)
        if len(order) > self._size:
            population = Population(order, *self._sized(rows[order], metrics[order]))
            ranked = survive(population, len(order)).population.variables
            kept = np.array(list(dict.fromkeys([*order[: self._size // 2], *ranked]))[: self._size])
        self.rows, self.metrics, self._episodes = rows[kept], metrics[kept], episodes[kept]

    def _sized(self, rows: np.ndarray, metrics: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        scores = racing.with_sizes(self._judge, metrics, self._space.nodes(rows))
        return scores.objectives, scores.violation
