"""Wheeled robots as a robot model."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arenas.arena import Arena
from sim.backend.stages import Call
from sim.robots.conditions import Conditions
from sim.robots.model import Batch, Equipment, RobotModel
from sim.robots.observations import LocalObservation, checked_actions
from sim.robots.readings import MESSAGE_WORDS, new_readings
from sim.robots.wheeled import survey
from sim.robots.wheeled.drive import drive
from sim.robots.wheeled.hardware import Devices, devices_of, new_hardware
from sim.robots.wheeled.sensors import glimpse, read
from sim.robots.wheeled.surroundings import new_surroundings
from sim.state import Start, State
from sim.world.landmarks import Landmark
from sim.world.tables import World, most_robots_within
from sim.world.zones import Zones


class WheeledRobots(RobotModel):
    name = "wheeled"

    def __init__(self, conditions: Conditions) -> None:
        self.conditions, self.devices = conditions, devices_of(conditions)
        ranges = conditions.target_range, conditions.neighbour_range, conditions.ray_range
        self.sensor_range = max(ranges)

    def fail_steps(self, arena: Arena, rng: np.random.Generator) -> np.ndarray:
        robots = arena.robots.count
        steps = rng.integers(arena.settle_steps + 1, arena.steps + 1, robots).astype(float)
        steps[rng.permutation(robots)[int(self.conditions.failures * robots + 1e-9) :]] = np.inf
        return steps

    def equip(self, world: World, state: State, starts: Sequence[Start]) -> Equipment:
        return WheeledEquipment(world, state, starts, self.devices)

    def observe(self, batch: Batch, step: int, memory: dict[str, Any]) -> LocalObservation:
        surveys = [equipment.survey(step, len(own)) for equipment, own in batch.blocks]
        return survey.observation(surveys, step * batch.arena.task.time_step, memory)

    def command(self, batch: Batch, step: int, actions: Any) -> None:
        if isinstance(actions, tuple | list) and len(actions) == 2:
            actions = (*actions, 0.0)
        robots = batch.arena.robots.count
        rows = robots * batch.episodes
        shapes = [(rows,), (rows,), (rows, MESSAGE_WORDS)]
        wanted = f"(left, right) or (left, right, message), of shapes {shapes}"
        words = np.column_stack(checked_actions(actions, shapes, step, wanted)).clip(-1e30, 1e30)
        words = np.moveaxis(words.reshape(batch.episodes, robots, -1), 0, -1)
        hardware = [equipment.hardware for equipment, _ in batch.blocks]
        batch.scatter(words[:, :2], [each.commands.array for each in hardware])
        batch.scatter(words[:, 2:], [each.outbox for each in hardware])


class WheeledEquipment(Equipment):
    """A controller writes `hardware.commands`."""

    def __init__(
        self, world: World, state: State, starts: Sequence[Start], devices: Devices
    ) -> None:
        super().__init__(world, state)
        self.devices, self.hardware = devices, new_hardware(starts)
        self.outbox = self.hardware.outbox
        slots = most_robots_within(world.rules, devices.neighbour_range, state.robot_cells.side > 0)
        self.readings = new_readings(world.tracks.shape[1], slots, len(devices.ray_ways))
        self.around = new_surroundings(world, slots, devices.ray_ways)
        self._surveyor: survey.Surveyor | None = None

    def sensing(self) -> list[Call]:
        world, state = self.world, self.state
        return [read(world, self.devices, state, self.hardware, self.readings, self.around)]

    def sighting(self, zones: Zones | None, landmark: Landmark, number: int) -> list[Call]:
        return [
            *super().sighting(zones, landmark, number),
            glimpse(self.world, self.devices, self.state, self.hardware, landmark, number),
        ]

    def acting(self) -> list[Call]:
        return [drive(self.world.rules, self.devices, self.state, self.hardware)]

    def survey(self, step: int, lanes: int) -> survey.Survey:
        """What every robot of the first `lanes` lanes reads once `step` steps have been taken."""
        if self._surveyor is None:
            robots = self.world.rules.robots
            self._surveyor = survey.Surveyor(self.sensing(), self.readings, self.around, robots)
        return self._surveyor.survey(step, lanes)

    def shown(self, lane: int, step: int) -> dict[str, np.ndarray]:
        rows, rays = self.survey(step, lane + 1)
        rows = rows[(rows[:, survey.LANE] == lane) & (rows[:, survey.SENDER] != survey.NO_SENDER)]
        links = rows[rows[:, survey.HEARD] > 0][:, [survey.SENDER, survey.ROBOT]].astype(int)
        return {
            "headings": self.hardware.heading[:, lane].copy(),
            "rays": rays[..., lane].copy(),
            "links": links[self.state.bodies.failed[links[:, 1], lane] == 0],
        }
