"""What a robot model provides. A new one subclasses these two, and takes a row in `catalog`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from arenas.arena import Arena
from sim.backend.stages import Call
from sim.robots.readings import ALL_PARTS, Readings
from sim.state import Starts, State
from sim.world.landmarks import Landmark, locate
from sim.world.tables import World
from sim.world.zones import Zones


class Equipment(ABC):
    """The senses and motors of one block's robots, with whatever state they have."""

    readings: Readings  # The readings of the robot being processed.
    outbox: np.ndarray  # (robot, word, lane): a controller writes its message here

    def __init__(self, world: World, state: State) -> None:
        self.world, self.state = world, state

    @abstractmethod
    def sensing(self, parts: frozenset[str] = ALL_PARTS) -> list[Call]:
        """Robot stages that fill these parts of `readings`."""

    @abstractmethod
    def ambient_sensing(self) -> list[Call]:
        """Robot stages that fill `readings.ambient`. They follow those of `sensing`."""

    def sighting(self, zones: Zones | None, landmark: Landmark, number: int) -> list[Call]:
        """Return robot stages that fill `landmark` with the nearest of these zones.

        With None, they find the nearest mover. `number` gives each landmark its own noise.
        """
        return [locate(self.world, self.state, zones, landmark)]

    def acting(self) -> list[Call]:
        """Stages that turn a controller's commands into the bodies' wanted velocities."""
        return []

    def after_moving(self) -> list[Call]:
        """Stages that run once the bodies have moved."""
        return []

    def judging(self, score_every: int) -> list[Call]:
        """Stages that follow the referee's, for any rule that these robots have of their own."""
        return []

    def shown(self, lane: int, step: int) -> dict[str, np.ndarray]:
        """The fields of a `Frame` that only this kind of robot has."""
        return {}


class RobotModel(ABC):
    """How robots sense and act, for compiled controllers and for those in NumPy."""

    name: ClassVar[str]
    follows_routes: bool = False  # whether it is told the way round walls
    sensor_range: float = 0.0  # the furthest that any sense looks for walls

    def fail_steps(self, arena: Arena, rng: np.random.Generator) -> np.ndarray:
        """Draw the step at which each robot fails, which is the first that it does not take."""
        return np.full(arena.robots.count, np.inf)

    @abstractmethod
    def equip(self, world: World, state: State, starts: Starts) -> Equipment:
        """Make the equipment for a state that has just been restarted."""

    @abstractmethod
    def observe(self, batch: "Batch", step: int, memory: dict[str, Any]) -> Any:
        """What a NumPy controller is given."""

    @abstractmethod
    def command(self, batch: "Batch", step: int, actions: Any) -> None:
        """Check what a NumPy controller gave back, and leave it for the `acting` stages."""


class Batch:
    """The blocks of some episodes, seen as arrays whose last axis has all the episodes."""

    def __init__(self, arena: Arena, equipment: Sequence[Any], episodes: Sequence[range]) -> None:
        self.arena, self.episodes = arena, episodes[-1].stop
        self.blocks = list(zip(equipment, episodes, strict=True))

    def gather(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        """Join one array (..., lane) from each block into one array (..., episode)."""
        used = (a[..., : len(own)] for a, (_, own) in zip(arrays, self.blocks, strict=True))
        return np.concatenate(list(used), axis=-1)

    def take_glow(self, glow: np.ndarray) -> None:
        """Store a NumPy controller's glow, given as (robot, episode)."""
        self.scatter(glow.clip(0, 1), [each.state.bodies.glow for each, _ in self.blocks])

    def scatter(self, values: np.ndarray, arrays: Sequence[np.ndarray]) -> None:
        """Split an array (..., episode) among the blocks.

        Spare lanes repeat a block's last episode.
        """
        for array, (_, own) in zip(arrays, self.blocks, strict=True):
            array[..., : len(own)] = values[..., own.start : own.stop]
            array[..., len(own) :] = values[..., own.stop - 1, None]
