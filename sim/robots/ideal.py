"""Ideal robots: they move in any direction, know the truth, and are told the way round walls."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.lane_math import inverse_length
from sim.backend.lanes import broadcast, load, store, where
from sim.backend.records import pack
from sim.backend.stages import Call, StagePlan, robot_stage, stage
from sim.robots.model import Batch, Equipment, RobotModel
from sim.robots.observations import Observation, checked_actions
from sim.robots.readings import (
    ALL_PARTS,
    MESSAGE_WORDS,
    NEIGHBOURS,
    Ambient,
    Readings,
    new_readings,
)
from sim.state import Senses, Starts, State
from sim.world.ambient import shade_at
from sim.world.cells import near
from sim.world.routing import find_routes
from sim.world.tables import World, most_robots_within


class IdealRobots(RobotModel):
    name = "ideal"
    follows_routes = True

    def equip(self, world: World, state: State, starts: Starts) -> Equipment:
        return IdealEquipment(world, state)

    def observe(self, batch: Batch, step: int, memory: dict[str, Any]) -> Observation:
        states = [equipment.state for equipment, _ in batch.blocks]
        arrays = {
            name: batch.gather([getattr(getattr(state, part), name) for state in states])
            for part, names in (("bodies", ("x", "y", "vx", "vy")), ("senses", Senses._fields))
            for name in names
        }
        ambient = batch.gather([each.ambient(step) for each, _ in batch.blocks])
        arrays |= zip(Ambient.names, ambient.swapaxes(0, 1), strict=True)
        return Observation(batch.arena, step * batch.arena.task.time_step, memory, **arrays)

    def command(self, batch: Batch, step: int, actions: Any) -> None:
        shape = (batch.arena.robots.count, batch.episodes)
        wanted = f"(vx, vy), each of shape {shape}, and then perhaps a glow"
        glows = isinstance(actions, tuple | list) and len(actions) == 3
        parts = checked_actions(actions, [shape] * (2 + glows), step, wanted)
        velocities = np.array(parts[:2])
        if glows:
            batch.take_glow(parts[2])
        # Cap the velocities far above any top speed, so that their squares fit in float32.
        velocities /= np.maximum(np.abs(velocities).max(axis=0) / 1e15, 1)
        bodies = [equipment.state.bodies for equipment, _ in batch.blocks]
        batch.scatter(velocities[0], [each.wanted_vx for each in bodies])
        batch.scatter(velocities[1], [each.wanted_vy for each in bodies])


class IdealRadio(NamedTuple):
    reach: float
    on_air: np.ndarray  # (robot, word, lane): what was sent in the step before
    outbox: np.ndarray


class IdealEquipment(Equipment):
    """The equipment of ideal robots, whose controller writes the wanted velocities directly."""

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

    @cached_property
    def _radio(self) -> IdealRadio:
        return pack(IdealRadio(self._reach, lanes.zeros(*self.outbox.shape[:2]), self.outbox))

    def sensing(self, parts: frozenset[str] = ALL_PARTS) -> list[Call]:
        if "neighbours" not in parts:
            return []
        return [_read_exactly(self.state, self._radio, self.readings)]

    def ambient_sensing(self) -> list[Call]:
        return [_read_ambient(self.world, self.state, self.readings.ambient)]

    @cached_property
    def _ambient_plan(self) -> tuple[Ambient, StagePlan]:
        ambient = Ambient(robots := self.world.rules.robots)
        return ambient, StagePlan([_read_ambient(self.world, self.state, ambient)], robots)

    def ambient(self, step: int) -> np.ndarray:
        """Return every robot's floor and light readings, as (robot, field, lane)."""
        if not (len(self.world.lamps) or len(self.world.paint.shades)):
            return Ambient(self.world.rules.robots).array
        ambient, plan = self._ambient_plan
        plan.run(step)
        return ambient.array

    def acting(self) -> list[Call]:
        return [_send(self._radio)] if "_radio" in vars(self) else []

    def after_moving(self) -> list[Call]:
        return [find_routes(self.world, self.state)] if len(self.state.targets.x) else []


@robot_stage
def _read_exactly(
    state: State, radio: IdealRadio, readings: Readings, step: int, robot: int
) -> None:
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
            # No message is sent before step 1.
            store(readings.heard, slot, where(seen, 1.0 * (step > 1), 0.0))
            for word in range(MESSAGE_WORDS):
                said = where(seen, load(radio.on_air, (j, word)), 0.0)
                store(readings.messages, (slot, word), said)
            slot += 1
    readings.counts[NEIGHBOURS] = slot


@stage
def _send(radio: IdealRadio) -> None:
    for robot in range(len(radio.outbox)):
        for word in range(MESSAGE_WORDS):
            store(radio.on_air, (robot, word), load(radio.outbox, (robot, word)))


@robot_stage
def _read_ambient(world: World, state: State, ambient: Ambient, robot: int) -> None:
    """Read the floor and the light. Nearer lamps weigh more."""
    x, y = load(state.bodies.x, robot), load(state.bodies.y, robot)
    ambient.floor = shade_at(world.paint, x, y)
    light_x = light_y = broadcast(0.0)
    for lamp in range(len(world.lamps)):
        dx, dy = world.lamps[lamp, 0] - x, world.lamps[lamp, 1] - y
        nearness = inverse_length(dx, dy)
        weight = where(nearness * world.lamps[lamp, 2] >= 1.0, nearness * nearness, 0.0)
        light_x, light_y = light_x + weight * dx, light_y + weight * dy
    scale = inverse_length(light_x, light_y)
    ambient.light_x, ambient.light_y = light_x * scale, light_y * scale
