"""Wheeled robots as a robot model."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from arenas.arena import Arena
from sim.backend.stages import Call
from sim.robots.conditions import Conditions, lags
from sim.robots.model import Batch, Equipment, RobotModel
from sim.robots.observations import LocalObservation, checked_actions
from sim.robots.readings import MESSAGE_WORDS, new_readings
from sim.robots.wheeled import blind_spots, survey
from sim.robots.wheeled.drive import drive
from sim.robots.wheeled.hardware import devices_of, new_hardware
from sim.robots.wheeled.motors import Motors, drive_motors, new_motors, read_odometry
from sim.robots.wheeled.sensors import glimpse, read
from sim.robots.wheeled.surroundings import new_surroundings
from sim.robots.wheeled.variation import draw_quirks, misjudge_landmark, misjudge_ranges
from sim.state import Start, State
from sim.world.landmarks import Landmark
from sim.world.tables import World, most_robots_within
from sim.world.zones import Zones

_devices_of = lru_cache(16)(devices_of)  # every block of a batch asks for the same


class WheeledRobots(RobotModel):
    name = "wheeled"

    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions
        ranges = conditions.target_range, conditions.neighbour_range, conditions.ray_range
        self.sensor_range = max(ranges)

    def fail_steps(self, arena: Arena, rng: np.random.Generator) -> np.ndarray:
        robots = arena.robots.count
        steps = rng.integers(arena.settle_steps + 1, arena.steps + 1, robots).astype(float)
        steps[rng.permutation(robots)[int(self.conditions.failures * robots + 1e-9) :]] = np.inf
        return steps

    def equip(self, world: World, state: State, starts: Sequence[Start]) -> Equipment:
        return WheeledEquipment(world, state, starts, self.conditions)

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
        self, world: World, state: State, starts: Sequence[Start], conditions: Conditions
    ) -> None:
        super().__init__(world, state)
        self.conditions, self.hardware = conditions, new_hardware(starts)
        self.devices = devices = _devices_of(conditions, world.rules)
        self.motors: Motors | None = None  # for wheels that do just as they are told
        if lags(conditions) or conditions.variation:
            self.motors = new_motors(world.rules, draw_quirks(conditions, starts))
        self.outbox = self.hardware.outbox
        slots = most_robots_within(world.rules, devices.neighbour_range, state.robot_cells.side > 0)
        self.readings = new_readings(world.tracks.shape[1], slots, len(devices.ray_ways))
        self.around = new_surroundings(world, slots, devices.ray_ways)
        self._surveyor: survey.Surveyor | None = None

    def sensing(self) -> list[Call]:
        world, state, devices, hardware = self.world, self.state, self.devices, self.hardware
        conditions, readings, around = self.conditions, self.readings, self.around
        stages = [read(world, devices, state, hardware, readings, around)]
        if conditions.target_field_of_view < 360:
            stages.append(blind_spots.narrow_view(devices, state, hardware, around, readings))
        if conditions.robots_block_sight:
            stages.append(blind_spots.block_sight(world.rules, devices, state, around, readings))
        if conditions.rays_see_robots:
            stages.append(blind_spots.block_rays(world.rules, devices, state, hardware, readings))
        if self.motors and conditions.variation:
            stages.append(misjudge_ranges(devices, self.motors.biases, readings))
        if self.motors:
            stages.append(read_odometry(self.motors.odometry, readings))
        return stages

    def sighting(self, zones: Zones | None, landmark: Landmark, number: int) -> list[Call]:
        world, state, devices, hardware = self.world, self.state, self.devices, self.hardware
        stages = super().sighting(zones, landmark, number)
        if self.conditions.target_field_of_view < 360:
            stages.append(blind_spots.narrow_glimpse(devices, hardware, landmark))
        if self.conditions.robots_block_sight:
            stages.append(blind_spots.block_glimpse(world.rules, devices, state, landmark))
        stages.append(glimpse(world, devices, state, hardware, landmark, number))
        if self.motors and self.conditions.variation:
            stages.append(misjudge_landmark(self.motors.biases, landmark))
        return stages

    def acting(self) -> list[Call]:
        parts = self.world.rules, self.devices, self.state, self.hardware
        return [drive_motors(*parts, self.motors) if self.motors else drive(*parts)]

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
