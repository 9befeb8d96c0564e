"""A batch of controllers of one kind, as the simulator runs it."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from sim.backend.stages import Call
from sim.block import Block
from sim.controller import CompiledController
from swarmgrn.control.mind.bare import BareMind


class BuiltInController(CompiledController):
    """A batch of controllers, with a row for every episode or a single row for all."""

    @abstractmethod
    def mind(self, block: Block) -> BareMind: ...

    @abstractmethod
    def steering_with(self, mind: Any) -> list[Call]:
        """Return the steering stages for a mind that `mind` made."""

    def steering(self, block: Block) -> list[Call]:
        return self.steering_with(self.mind(block))


def greatest_needs(blocks: Sequence[range], *tables: np.ndarray) -> list[tuple[int, ...]]:
    """Return each block's form: the maximum of each column of the tables over the block's rows."""
    firsts = [block.start for block in blocks]
    greatest = [
        np.maximum.reduceat(each, firsts) if len(each) > 1 else each.repeat(len(blocks), axis=0)
        for each in tables
    ]
    return list(map(tuple, np.concatenate(greatest, axis=1).tolist()))


def padded(parts: Sequence[np.ndarray]) -> np.ndarray:
    """Stack the blocks' rows into one table, padding the shorter rows with zeros."""
    table = np.zeros((sum(map(len, parts)), max(part[0].size for part in parts)), np.float32)
    first = 0
    for part in parts:
        table[first : first + len(part), : part[0].size] = part.reshape(len(part), part[0].size)
        first += len(part)
    return table


def rows_by_block(rows: Any, blocks: Sequence[range]) -> list[Any]:
    return [
        rows[block.start : block.stop] if len(rows) > 1 else list(rows) * len(block)
        for block in blocks
    ]


def own_rows(rows: Any, block: Block) -> Any:
    return rows[block.episodes.start : block.episodes.stop] if len(rows) > 1 else rows
