"""The archive of MOPSO (Coello Coello, Pulido and Lechuga 2004): a grid over the front."""

import numpy as np

from evolve.population import Population
from evolve.selection.archive import Archive
from evolve.selection.dominance import front_rows, rescaled


class GridArchive(Archive):
    """Each objective's range is cut into `divisions`. The fullest cells lose members first."""

    def __init__(self, size: int, divisions: int, rng: np.random.Generator) -> None:
        super().__init__(size)
        self.divisions, self.rng = divisions, rng

    def add(self, candidates: Population) -> None:
        pool = self.members + candidates if self.members else candidates
        rows = front_rows(pool)
        if len(rows) > self.size:
            rows = self.rng.permutation(rows)
            rows = rows[_rank_in_cell(self._cells(pool.objectives[rows])).argsort(kind="stable")]
        self.members = pool[rows[: self.size]]

    def leaders(self, count: int) -> np.ndarray:
        """Return the variables of `count` random members of the least crowded cells."""
        assert self.members is not None
        cells = self._cells(self.members.objectives)
        crowds = np.bincount(cells)[cells]
        sparsest = np.flatnonzero(crowds == crowds.min())
        return self.members.variables[sparsest[self.rng.integers(len(sparsest), size=count)]]

    def _cells(self, objectives: np.ndarray) -> np.ndarray:
        """Return the grid cell of each row, numbered from 0."""
        if len(objectives) == 1:  # A single row may be a failure, with infinite objectives.
            return np.zeros(1, dtype=int)
        indices = (rescaled(objectives) * self.divisions).astype(int).clip(max=self.divisions - 1)
        keys = indices.view(np.dtype((np.void, indices.strides[0]))).ravel()
        return np.unique(keys, return_inverse=True)[1]


def _rank_in_cell(cells: np.ndarray) -> np.ndarray:
    """How many earlier rows share each row's cell."""
    order = cells.argsort(kind="stable")
    ranks = np.empty_like(cells)
    ranks[order] = np.arange(len(cells)) - cells[order].searchsorted(cells[order])
    return ranks
