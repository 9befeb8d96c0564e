"""(1+1)-PAES, the Pareto archived evolution strategy (Knowles and Corne 1999), binary-coded."""

import numpy as np

from evolve.evolution import MAX_PAIRED
from evolve.population import Population
from evolve.problem import Box
from evolve.search import Algorithm
from evolve.selection.dominance import covers, rescaled
from evolve.settings import whole
from evolve.variation.binary import BinaryCoding


class PAES(Algorithm):
    """PAES, which evaluates one candidate at a time and uses constrained domination.

    `population` is the size of the archive, whose grid has 2^`depth` bins for each objective.
    """

    sequential = True
    current: Population
    archive: Population

    def __init__(
        self,
        box: Box,
        *,
        population: int = 100,
        depth: int = 4,
        bits: int = 30,
        mutation_rate: float | None = None,
        seed: int = 0,
    ) -> None:
        super().__init__(seed)
        self.box, self.size = box, whole("population", population, 1, MAX_PAIRED)
        self.bins = 2 ** whole("depth", depth, 1, 30)
        self.coding = BinaryCoding(box, self.rng, bits, 0, mutation_rate)
        self.flips: list[np.ndarray] = []

    def _takes_starts(self) -> bool:
        return True

    def _propose(self) -> np.ndarray:
        if self.evaluations < len(self._starts):
            return self._starts[self.evaluations, None].copy()
        if not self.evaluations or self.current.violation[0] == np.inf:
            return self.coding.sample(1)
        self.flips = self.flips or list(self.coding.flips(100))
        return self.coding.decode(self.coding.encode(self.current.variables) ^ self.flips.pop())

    def _learn(self, scored: Population) -> None:
        if self.evaluations == 1:
            self.current = self.archive = scored
        elif not (covers(self.current, scored)[0, 0] or covers(self.archive, scored).any()):
            self._consider(scored)

    def _consider(self, child: Population) -> None:
        beaten = covers(child, self.archive)[0]
        self.archive = self.archive[np.flatnonzero(~beaten)]
        if beaten.any():
            self.current, self.archive = child, self.archive + child
            return
        counts = self._cell_counts(self.archive + self.current + child)
        of_members, of_current, of_child = counts[:-2], counts[-2], counts[-1]
        improves = covers(child, self.current)[0, 0]
        if len(self.archive) < self.size:
            self.archive += child
        elif improves or of_child < of_members.max():
            evicted = self.rng.choice(np.flatnonzero(of_members == of_members.max()), 1)
            self.archive = self.archive.replaced(evicted, child)
        if improves or of_child < of_current:
            self.current = child

    def _cell_counts(self, points: Population) -> np.ndarray:
        """Count the archive members in each point's grid cell. `points` starts with the archive."""
        cells = np.minimum(rescaled(points.objectives) * self.bins, self.bins - 1).astype(np.int64)
        cell = cells.view(f"V{cells.strides[0]}").ravel()
        held = np.sort(cell[: len(self.archive)])
        return held.searchsorted(cell, "right") - held.searchsorted(cell)

    def _holdings(self) -> Population:
        return self.archive


ALGORITHMS = {"paes": PAES}
