"""A batch's observations and actions as arrays (episode, robot, number), for Python."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arenas.inputs.errors import InputError, located, quote
from sim.backend.compiling import kernel
from sim.backend.lanes import WIDTH
from sim.backend.stages import StagePlan
from sim.block import Block
from sim.controller import LinkedController
from swarmgrn.control.policies.bridge import Bridge, PolicyLayout


class PolicyLink:
    def __init__(self, blocks: Sequence[Block], layout: PolicyLayout) -> None:
        robots, episodes = blocks[0].scenario.arena.robots.count, blocks[-1].episodes.stop
        self._bridges = [Bridge(block, layout) for block in blocks]
        self._spans = [(block.episodes.start, len(block.episodes)) for block in blocks]
        self._observing = [StagePlan(bridge.observing, robots) for bridge in self._bridges]
        self.acting = [bridge.acting for bridge in self._bridges]
        self.names = self._bridges[0].names
        self._action_shape = episodes, robots, len(layout.actions)

    def observe(self, step: int, stepping: Sequence[StagePlan] = ()) -> np.ndarray:
        """Return the observations.

        With `stepping`, each block first steps, while it is in cache.
        """
        seen = np.empty((*self._action_shape[:2], len(self.names)), np.float32)
        for k, bridge in enumerate(self._bridges):
            if stepping:
                stepping[k].run(step)
            self._observing[k].run(step + 1)
            _out_of_lanes(bridge.observations, seen, *self._spans[k])
        return seen

    def command(self, step: int, actions: Any) -> None:
        with located(f"step {step}"):
            checked = checked_numbers("actions", actions, [self._action_shape])
        bounded = np.ascontiguousarray(checked.clip(-1, 1), np.float32)
        for bridge, span in zip(self._bridges, self._spans, strict=True):
            _into_lanes(bounded, bridge.actions, *span)


@dataclass(frozen=True)
class FunctionController(LinkedController):
    """A policy that runs in Python, once a step for a whole batch."""

    layout: PolicyLayout
    function: Callable[[np.ndarray], np.ndarray]

    def link(self, blocks: Sequence[Block]) -> PolicyLink:
        return PolicyLink(blocks, self.layout)

    def __call__(self, observation: np.ndarray) -> np.ndarray:
        return self.function(observation)


def checked_numbers(name: str, given: Any, shapes: Sequence[tuple[int, ...]]) -> np.ndarray:
    try:
        numbers = np.asarray(given)
    except (TypeError, ValueError):
        numbers = np.array(None)
    if numbers.dtype.kind not in "biuf" or numbers.shape not in shapes:
        found = numbers.shape if numbers.dtype.kind in "biuf" else quote(given)
        wanted = " or ".join(map(str, shapes))
        raise InputError(f"{name} must be numbers of shape {wanted}, not {found}")
    if not np.isfinite(numbers).all():
        place = np.argwhere(~np.isfinite(numbers))[0].tolist()
        raise InputError(f"{name}{place} is not finite")
    return numbers


@kernel
def _out_of_lanes(rows: np.ndarray, batch: np.ndarray, first: int, count: int) -> None:
    for robot in range(len(rows)):
        for lane in range(count):
            own = batch[first + lane, robot]
            for column in range(len(own)):
                own[column] = rows[robot, column, lane]


@kernel
def _into_lanes(batch: np.ndarray, rows: np.ndarray, first: int, count: int) -> None:
    """Spare lanes repeat the last episode."""
    for lane in range(WIDTH):
        for robot in range(len(rows)):
            for column in range(rows.shape[1]):
                rows[robot, column, lane] = batch[first + min(lane, count - 1), robot, column]
