"""Wheeled robots as a robot model."""

from functools import lru_cache
from typing import Any

import numpy as np

from arenas.arena import Arena
from sim.backend import lanes
from sim.backend.records import pack
from sim.backend.stages import Call
from sim.robots.conditions import Conditions, lags, ray_bearings
from sim.robots.model import Batch, Equipment, RobotModel
from sim.robots.observations import LocalObservation, checked_actions
from sim.robots.readings import ALL_PARTS, MESSAGE_WORDS, new_readings
from sim.robots.wheeled import ambient, blind_spots, faulty_rays, rays, survey
from sim.robots.wheeled.crowding import Spacing, find_crowding
from sim.robots.wheeled.drive import drive
from sim.robots.wheeled.friction import Pressure, press
from sim.robots.wheeled.hardware import devices_of, new_hardware
from sim.robots.wheeled.motors import Motors, drive_motors, new_motors, read_odometry
from sim.robots.wheeled.sensors import (
    RadioSettings,
    glimpse,
    hear_neighbours,
    look,
    see_neighbours,
    see_targets,
)
from sim.robots.wheeled.sight_lines import MAX_SCREENS_TESTED, find_screens, find_sight_lines
from sim.robots.wheeled.surroundings import new_surroundings
from sim.robots.wheeled.variation import misjudge_landmark, misjudge_ranges
from sim.state import Starts, State
from sim.world.landmarks import Landmark
from sim.world.tables import World, most_robots_within
from sim.world.zones import Zones

_devices_of = lru_cache(16)(devices_of)  # every block of a batch asks for the same
_packed = lru_cache(16)(pack)


@lru_cache(16)
def _true_ray_ways(conditions: Conditions) -> np.ndarray:
    true = conditions.true_ray_angles
    angles = np.radians(true) if true else ray_bearings(conditions)
    return np.column_stack([np.cos(angles), np.sin(angles)])


class WheeledRobots(RobotModel):
    name = "wheeled"

    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions
        ranges = conditions.target_range, conditions.neighbour_range, conditions.ray_range
        self.sensor_range = max(ranges)

    def fail_steps(self, arena: Arena, rng: np.random.Generator) -> np.ndarray:
        robots = arena.robots.count
        if not (failing := int(self.conditions.failures * robots + 1e-9)):
            return super().fail_steps(arena, rng)
        steps = rng.integers(arena.settle_steps + 1, arena.steps + 1, robots).astype(float)
        steps[rng.permutation(robots)[failing:]] = np.inf
        return steps

    def equip(self, world: World, state: State, starts: Starts) -> Equipment:
        return WheeledEquipment(world, state, starts, self.conditions)

    def observe(self, batch: Batch, step: int, memory: dict[str, Any]) -> LocalObservation:
        surveys = [equipment.survey(step, len(own)) for equipment, own in batch.blocks]
        return survey.observation(surveys, step * batch.arena.task.time_step, memory)

    def command(self, batch: Batch, step: int, actions: Any) -> None:
        if isinstance(actions, tuple | list) and len(actions) == 2:
            actions = (*actions, 0.0)
        robots = batch.arena.robots.count
        rows = robots * batch.episodes
        if isinstance(actions, tuple | list) and len(actions) == 4:
            (glow,) = checked_actions(actions[3:], [(rows,)], step, f"a glow of shape {(rows,)}")
            batch.take_glow(glow.reshape(batch.episodes, robots).T)
            actions = actions[:3]
        shapes = [(rows,), (rows,), (rows, MESSAGE_WORDS)]
        wanted = f"(left, right) or (left, right, message), of shapes {shapes}"
        words = np.column_stack(checked_actions(actions, shapes, step, wanted)).clip(-1e30, 1e30)
        words = np.moveaxis(words.reshape(batch.episodes, robots, -1), 0, -1)
        hardware = [equipment.hardware for equipment, _ in batch.blocks]
        batch.scatter(words[:, :2], [each.commands.array for each in hardware])
        batch.scatter(words[:, 2:], [each.outbox for each in hardware])


class WheeledEquipment(Equipment):
    """The equipment of wheeled robots, whose controller writes `hardware.commands`."""

    def __init__(self, world: World, state: State, starts: Starts, conditions: Conditions) -> None:
        super().__init__(world, state)
        self.conditions, self.hardware = conditions, new_hardware(world.rules.robots, starts)
        self.devices = devices = _devices_of(conditions, world.rules)
        self.motors: Motors | None = None  # None if the wheels respond at once.
        if lags(conditions) or conditions.variation:
            self.motors = new_motors(world.rules, conditions, starts)
        self.outbox = self.hardware.outbox
        slots = most_robots_within(world.rules, devices.neighbour_range, state.robot_cells.side > 0)
        self.readings = new_readings(world.tracks.shape[1], slots, len(devices.ray_ways))
        sight = max(devices.target_range, devices.neighbour_range, devices.ray_range)
        self.around = new_surroundings(
            world, slots, _true_ray_ways(conditions), devices.ray_range, sight
        )
        self.rules, self._votes = _packed(world.rules), None
        if len(world.paint.shades):
            self._votes = pack(ambient.new_votes(world.rules.robots, conditions.floor_votes))
        self._surveyor: survey.Surveyor | None = None

    def sensing(self, parts: frozenset[str] = ALL_PARTS) -> list[Call]:
        world, state, devices, hardware = self.world, self.state, self.devices, self.hardware
        conditions, readings, around = self.conditions, self.readings, self.around
        rules = self.rules
        stages = [look(world, state, hardware, readings, around)]
        # Lamps need every wall that can cast a shadow.
        if not len(world.lamps) and 0 < world.screens.sum() <= MAX_SCREENS_TESTED:
            stages.insert(0, find_screens(world, state, around))
        if "targets" in parts and len(state.targets.x):
            stages.append(see_targets(devices, state, hardware, readings, around))
            if conditions.target_field_of_view < 360:
                stages.append(blind_spots.narrow_view(devices, state, hardware, around, readings))
            if conditions.robots_block_sight:
                stages.append(blind_spots.hide_targets(rules, devices, state, around, readings))
        if "neighbours" in parts:
            radio = RadioSettings(conditions.robots_block_sight, conditions.messages)
            if radio.is_blocked_by_robots and conditions.sees_neighbours and len(around.in_sight):
                stages.append(find_sight_lines(rules, devices, state, around))
            sense = see_neighbours if conditions.sees_neighbours else hear_neighbours
            stages.append(sense(rules, devices, radio, state, hardware, readings, around))
        if "rays" in parts:
            stages += self._ray_stages()
            if conditions.ray_dropouts or conditions.ray_outliers:
                faults = faulty_rays.Faults(conditions.ray_dropouts, conditions.ray_outliers)
                stages.append(faulty_rays.falsify_rays(rules, devices, faults, hardware, readings))
        if self.motors and conditions.variation:
            stages.append(misjudge_ranges(devices, self.motors.biases, readings))
        if self.motors:
            stages.append(read_odometry(self.motors.odometry, readings))
        return stages

    def _ray_stages(self) -> list[Call]:
        devices, rules, around, stages = self.devices, self.rules, self.around, []
        parts = self.hardware, self.readings, around
        if self.conditions.ray_origins:
            beams = faulty_rays.beams_of(self.conditions, as_built=True)
            return [faulty_rays.cast_off_centre(self.world, devices, beams, self.state, *parts)]
        if self.conditions.rays_see_robots:
            stages.append(rays.cast_at_robots(rules, devices, self.state, around))
        if self.conditions.infrared:
            return [*stages, rays.read_infrared(rules, devices, *parts)]
        return [*stages, rays.read_ranges(devices, *parts)]

    def ambient_sensing(self) -> list[Call]:
        stages = [ambient.read_floor(self._votes, self.readings)] if self._votes else []
        if len(self.world.lamps):
            parts = self.state, self.hardware, self.readings, self.around
            stages.append(ambient.read_light(self.world, self.devices, *parts))
        return stages

    def after_moving(self) -> list[Call]:
        parts = self.world, self.devices, self.state, self.hardware
        return [ambient.sample_floor(*parts, self._votes)] if self._votes else []

    def judging(self, score_every: int) -> list[Call]:
        least = self.conditions.keep_apart
        return [find_crowding(self.rules, Spacing(least), self.state, score_every)] if least else []

    def sighting(self, zones: Zones | None, landmark: Landmark, number: int) -> list[Call]:
        if zones is not None and not self.conditions.sees_zones:
            return [blind_spots.miss_landmark(landmark)]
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
        parts = self.rules, self.devices, self.state, self.hardware
        stages = [drive_motors(*parts, self.motors) if self.motors else drive(*parts)]
        if (friction := self.conditions.friction) is not None:
            pressure = Pressure(friction, lanes.zeros(self.rules.robots, 4))
            stages.append(press(self.rules, self.state, pressure))
        return stages

    def survey(self, step: int, used: int) -> survey.Survey:
        """What every robot of the first `used` lanes reads once `step` steps have been taken."""
        if self._surveyor is None:
            robots = self.world.rules.robots
            sensing = [*self.sensing(), *self.ambient_sensing()]
            self._surveyor = survey.Surveyor(sensing, self.readings, self.around, robots)
        return self._surveyor.survey(step, used)

    def shown(self, lane: int, step: int) -> dict[str, np.ndarray]:
        rows, ranges, _ = self.survey(step, lane + 1)
        rows = rows[(rows[:, survey.LANE] == lane) & (rows[:, survey.SENDER] != survey.NO_SENDER)]
        links = rows[rows[:, survey.HEARD] > 0][:, [survey.SENDER, survey.ROBOT]].astype(int)
        return {
            "headings": self.hardware.heading[:, lane].copy(),
            "rays": ranges[..., lane].copy(),
            "links": links[self.state.bodies.failed[links[:, 1], lane] == 0],
        }
