"""The ways to steer robots: a NumPy function, compiled stages, or a function between stages."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from sim.backend.stages import Call
from sim.block import Block
from sim.scenario import Scenario

NumpyController = Callable[[Any], tuple[ArrayLike, ...]]
"""A function from an Observation to the wanted velocities (vx, vy).

Under realistic conditions it maps a LocalObservation to wheel speeds and an optional message:
(left, right, message). Either result may end with a glow.
"""


class Genomes(NamedTuple):
    """A batch of controllers as plain numbers.

    Two blocks of one scenario share a template if they have the same `kind` and form. So these must
    decide all that `steering` makes, except for the contents of the arrays that it lists in
    `block.inputs`. Each such array (..., lane) is filled from the table of the same name, which has
    a row for every episode or one for all. A row may be longer than its block needs.
    """

    kind: Hashable
    forms: Sequence[Hashable]  # one for each block
    tables: Mapping[str, np.ndarray]


class CompiledController(ABC):
    """A controller that runs many steps of a block in one call, without Python's lock."""

    @abstractmethod
    def steering(self, block: Block) -> list[Call]:
        """The stages that sense, think and act, with a fresh memory."""

    def genomes(self, scenario: Scenario, blocks: Sequence[range]) -> Genomes | None:
        """Return the controllers as arrays. With None, each block is bound afresh in Python."""
        return None


class Link(Protocol):
    """How Python sees and steers the robots of one batch. `observe` is called once a step."""

    acting: list[list[Call]]  # for each block, the stages that carry out a command

    def observe(self, step: int) -> Any: ...

    def command(self, step: int, actions: Any) -> None: ...


class LinkedController(ABC):
    """A function in Python that has observations and actions of its own."""

    @abstractmethod
    def link(self, blocks: Sequence[Block]) -> Link:
        """Connect to a batch of blocks, with a fresh memory."""

    @abstractmethod
    def __call__(self, observation: Any) -> Any: ...


Controller = NumpyController | CompiledController | LinkedController
