"""A batch of controllers of one kind, as the simulator runs it."""

from abc import abstractmethod
from typing import Any

from sim.backend.stages import Call
from sim.block import Block
from sim.controller import CompiledController
from swarmgrn.control.mind.bare import BareMind


class BuiltInController(CompiledController):
    """It has a row for every episode of the batch, or a single row for all."""

    @abstractmethod
    def mind(self, block: Block) -> BareMind: ...

    @abstractmethod
    def steering_with(self, mind: Any) -> list[Call]:
        """Given what `mind` made."""

    def steering(self, block: Block) -> list[Call]:
        return self.steering_with(self.mind(block))


def own_rows(rows: Any, block: Block) -> Any:
    return rows[block.episodes.start : block.episodes.stop] if len(rows) > 1 else rows
