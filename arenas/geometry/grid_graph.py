"""Graphs on the nodes of a grid, for SciPy's shortest paths."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

LinkCost = Callable[[np.ndarray, np.ndarray, float], np.ndarray]
"""A function from the clearance at both ends of some links, and their length, to their costs.

An infinite cost removes a link.
"""

_STEPS = ((0, 1), (1, -1), (1, 0), (1, 1))


class GridGraph:
    """Links each `usable` node to its eight neighbours. Only those nodes take up memory."""

    def __init__(self, room: np.ndarray, usable: np.ndarray, cell: float, cost: LinkCost) -> None:
        self.rows, self.columns = (axis.astype(np.int32) for axis in np.nonzero(usable))
        self.room = room[usable]
        count = len(self.room)
        self._numbers = np.full(np.add(room.shape, 2), -1, dtype=np.int32)
        self._numbers[1:-1, 1:-1][usable] = np.arange(count, dtype=np.int32)

        ends = np.empty((count, len(_STEPS)), dtype=np.int32)
        costs = np.empty(ends.shape)
        for k, (up, right) in enumerate(_STEPS):
            ends[:, k] = self.number(self.rows + up, self.columns + right)
            costs[:, k] = cost(self.room, self.room[ends[:, k]], cell * math.hypot(up, right))
        linked = (ends >= 0) & np.isfinite(costs)
        starts = np.append(0, np.cumsum(linked.sum(axis=1))).astype(np.int32)
        self.links = sparse.csr_array((costs[linked], ends[linked], starts), shape=(count, count))

    def number(self, rows: np.ndarray | int, columns: np.ndarray | int) -> np.ndarray:
        """The graph's number for each node of the grid; negative if it is not usable."""
        return self._numbers[rows + 1, columns + 1]


def shortest_ways(
    links: sparse.csr_array, goals: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each node: the cost to the nearest goal, the next node on the way (itself at the end),
    and that goal (negative if there is no way)."""
    costs, following, reached = dijkstra(
        links, directed=False, indices=np.unique(goals), return_predecessors=True, min_only=True
    )
    own = np.arange(len(following), dtype=following.dtype)
    return costs, np.where(following < 0, own, following), reached
