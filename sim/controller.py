"""The two ways to steer robots: a NumPy function, or compiled stages."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from sim.backend.stages import Call
from sim.block import Block

NumpyController = Callable[[Any], tuple[ArrayLike, ...]]
"""From an Observation to the wanted velocities (vx, vy); or, under realistic conditions, from a
LocalObservation to the wheel speeds and, if it likes, a message: (left, right, message)."""


class CompiledController(ABC):
    """A controller that runs many steps of a block in one call, without Python's lock."""

    @abstractmethod
    def steering(self, block: Block) -> list[Call]:
        """The stages that sense, think and act, with a fresh memory."""


Controller = NumpyController | CompiledController
