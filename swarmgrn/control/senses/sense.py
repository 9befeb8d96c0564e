"""What a sense provides. A new one subclasses `Sense`, with a row in `catalog`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, store
from sim.backend.stages import Call
from sim.scenario import Scenario
from swarmgrn.control.senses.chassis import Chassis

FAINT = 1e-12  # This is added to a fading memory, so that it never becomes subnormal and slow.


class Board(NamedTuple):
    """Where the senses leave their results, for the robot whose turn it is."""

    levels: np.ndarray  # (row, lane): numbers from 0 to 1
    ways: np.ndarray  # (row, xy, lane): vectors in the frame of the readings, at most about 1 long


@inlined
def set_way(board: Board, row: int, x: Lanes, y: Lanes) -> None:
    store(board.ways, (row, 0), x)
    store(board.ways, (row, 1), y)


@inlined
def softened(x: Lanes, y: Lanes, half: float) -> tuple[Lanes, Lanes]:
    """Scale a vector to a length below 1. A vector of length `half` gets the length 0.5."""
    scale = 1.0 / (half + math.sqrt(x * x + y * y))
    return x * scale, y * scale


class Sense(ABC):
    """A group of levels (numbers) and ways (vectors) that are computed together.

    `levels` and `ways` map each name to its meaning.
    """

    levels: Mapping[str, str] = {}
    ways: Mapping[str, str] = {}
    is_of_arena = False  # Whether it senses something that an arena file puts there.
    parts: frozenset[str] = frozenset()  # The parts of the readings that it uses.

    def __init__(self, scenario: Scenario) -> None:
        self.arena, self.conditions = scenario.arena, scenario.conditions

    @classmethod
    def all_in(cls, scenario: Scenario) -> list["Sense"]:
        return [cls(scenario)]

    def why_lacking(self) -> str | None:
        """Return why these robots lack this sense, or None. A lacking sense reads 0."""
        return None

    def is_of_use(self, name: str) -> bool:
        """Whether this arena has anything for that level or way to sense."""
        return True

    @abstractmethod
    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        """Return stages that fill the board from rows `level` and `way`, in the names' order."""
