"""What the search needs to know about a kind of controller whose structure varies."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from evolve.problem import Box
from swarmgrn.design.genomes import Family, GainSpace


def as_rows(controllers: Iterable[Any]) -> np.ndarray:
    return np.fromiter(controllers, object)


class StructureSpace(Family):
    """Each row is a controller itself. Its numbers are shares of their ranges, from 0 to 1."""

    shares_episodes = True
    plainest: Any  # The simplest controller, which every search tries first.

    @abstractmethod
    def fresh(self, rng: np.random.Generator) -> Any:
        """Return a random controller."""

    @abstractmethod
    def varied(self, parent: Any, mate: Any, rng: np.random.Generator) -> Any: ...

    @abstractmethod
    def shape(self, controller: Any) -> Hashable:
        """Return a key that is equal for controllers that differ only in their numbers."""

    @abstractmethod
    def numbers(self, controller: Any) -> np.ndarray: ...

    @abstractmethod
    def with_numbers(self, controller: Any, shares: np.ndarray) -> Any: ...

    @abstractmethod
    def parts(self, controller: Any) -> list[Hashable]:
        """List the parts that could be removed."""

    @abstractmethod
    def without(self, controller: Any, parts: Iterable[Hashable]) -> Any: ...

    def controller(self, row: Any) -> Any:
        return row

    def nodes(self, rows: np.ndarray) -> np.ndarray:
        return np.array([row.nodes for row in rows])

    def spelling(self, rows: np.ndarray) -> bytes:
        return "\0".join(map(str, rows)).encode()


class Retunings:
    """The controllers of one shape, as points of the unit cube. It stands in for `Variations`."""

    first_step = 0.04

    def __init__(self, space: StructureSpace, controller: Any) -> None:
        self._space, self._controller = space, controller
        self.space, self.start = GainSpace([], False), space.numbers(controller)
        self.cube = Box(np.zeros(len(self.start)), np.ones(len(self.start)))

    def rows(self, points: np.ndarray) -> np.ndarray:
        return as_rows(self._space.with_numbers(self._controller, point) for point in points)
