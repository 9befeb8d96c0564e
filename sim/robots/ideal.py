"""Ideal robots: they move in any direction, know the truth, and are told the way round walls."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.lanes import load, store, where
from sim.backend.stages import Call, robot_stage
from sim.robots.model import Batch, Equipment, RobotModel
from sim.robots.observations import Observation, checked_actions
from sim.robots.readings import MESSAGE_WORDS, NEIGHBOURS, Readings, new_readings
from sim.state import Senses, Start, State
from sim.world.cells import near
from sim.world.routing import find_routes
from sim.world.tables import World, most_robots_within


class IdealRobots(RobotModel):
    name = "ideal"

    def equip(self, world: World, state: State, starts: Sequence[Start]) -> Equipment:
        return IdealEquipment(world, state)

    def observe(self, batch: Batch, step: int, memory: dict[str, Any]) -> Observation:
        states = [equipment.state for equipment, _ in batch.blocks]
        arrays = {
            name: batch.gather([getattr(getattr(state, part), name) for state in states])
            for part, names in (("bodies", ("x", "y", "vx", "vy")), ("senses", Senses._fields))
            for name in names
        }
        return Observation(batch.arena, step * batch.arena.task.time_step, memory, **arrays)

    def command(self, batch: Batch, step: int, actions: Any) -> None:
        shape = (batch.arena.robots.count, batch.episodes)
        wanted = f"(vx, vy), each of shape {shape}"
        velocities = np.array(checked_actions(actions, [shape, shape], step, wanted))
        # Far beyond any top speed, but small enough to square in float32.
        velocities /= np.maximum(np.abs(velocities).max(axis=0) / 1e15, 1)
        bodies = [equipment.state.bodies for equipment, _ in batch.blocks]
        batch.scatter(velocities[0], [each.wanted_vx for each in bodies])
        batch.scatter(velocities[1], [each.wanted_vy for each in bodies])


class Radio(NamedTuple):
    reach: float
    outbox: np.ndarray


class IdealEquipment(Equipment):
    """A controller writes the bodies' wanted velocities itself."""

    @property
    def _reach(self) -> float:
        return min(2 * self.world.rules.standoff, 100.0)

    @cached_property
    def readings(self) -> Readings:  # type: ignore[override]
        celled = self.state.robot_cells.side > 0
        return new_readings(0, most_robots_within(self.world.rules, self._reach, celled), 0)

    @cached_property
    def outbox(self) -> np.ndarray:  # type: ignore[override]
        return lanes.zeros(self.world.rules.robots, MESSAGE_WORDS)

    def sensing(self) -> list[Call]:
        return [_read_exactly(self.state, Radio(self._reach, self.outbox), self.readings)]

    def after_moving(self) -> list[Call]:
        return [find_routes(self.world, self.state)]


@robot_stage
def _read_exactly(state: State, radio: Radio, readings: Readings, robot: int) -> None:
    """An ideal robot sees and hears every neighbour in range, in the arena's frame."""
    bodies, cells = state.bodies, state.robot_cells
    x, y, slot = load(bodies.x, robot), load(bodies.y, robot), 0
    for k in range(near(cells, x, y, radio.reach, len(bodies.x))):
        j = cells.found[k]
        dx, dy = load(bodies.x, j) - x, load(bodies.y, j) - y
        seen = dx * dx + dy * dy <= radio.reach * radio.reach
        if j != robot and seen:
            store(readings.neighbours.x, slot, dx)
            store(readings.neighbours.y, slot, dy)
            store(readings.neighbours.seen, slot, where(seen, 1.0, 0.0))
            store(readings.heard, slot, where(seen, 1.0, 0.0))
            for word in range(MESSAGE_WORDS):
                said = where(seen, load(radio.outbox, (j, word)), 0.0)
                store(readings.messages, (slot, word), said)
            slot += 1
    readings.counts[NEIGHBOURS] = slot
