"""The walls further off, for robots whose rays reach them."""

from sim.backend.lane_math import HUGE, decay
from sim.backend.lanes import broadcast, load, maximum, minimum, store, where
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import Readings
from sim.robots.wheeled.hardware import Devices
from sim.state import State
from sim.world.tables import Rules
from swarmgrn.control.senses.chassis import Chassis, WheeledChassis
from swarmgrn.control.senses.sense import Board, Sense, set_way, softened
from swarmgrn.control.senses.touch import NOTICE
from swarmgrn.networks.morphogens import P2

LENGTH = P2.length  # in standoffs


class OpenSpace(Sense):
    levels = {"p2": "1 at a wall, and less with the distance from it"}
    ways = {"space": "towards open space"}
    parts = frozenset(("rays",))

    def is_of_use(self, name: str) -> bool:
        """It needs long rays, since short ones tell no more than `near` does."""
        robots, conditions = self.arena.robots, self.conditions
        return not conditions or conditions.ray_range > robots.radius + NOTICE * robots.max_speed

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        if isinstance(chassis, WheeledChassis):
            parts = chassis.rules, chassis.devices, chassis.readings
            return [_sense_space_by_rays(*parts, board, level, way)]
        return [_sense_space_exactly(chassis.rules, chassis.block.state, board, level, way)]


@robot_stage
def _sense_space_by_rays(
    rules: Rules, devices: Devices, readings: Readings, board: Board, level: int, way: int
) -> None:
    x = y = broadcast(0.0)
    least = broadcast(HUGE)
    for ray in range(len(readings.rays)):
        length = load(readings.rays, ray)
        shortfall = 1.0 - length * (1 / devices.ray_range)
        x, y = x - shortfall * devices.ray_ways[ray, 0], y - shortfall * devices.ray_ways[ray, 1]
        least = where(length < devices.ray_range, minimum(length, least), least)
    store(board.levels, level, decay(least, LENGTH * rules.standoff))
    x, y = softened(x, y, len(readings.rays) / 16)
    set_way(board, way, x, y)


@robot_stage
def _sense_space_exactly(
    rules: Rules, state: State, board: Board, level: int, way: int, robot: int
) -> None:
    distance = maximum(load(state.senses.wall_distance, robot), 0.0)
    length = decay(distance, rules.standoff)
    x, y = load(state.senses.wall_nx, robot), load(state.senses.wall_ny, robot)
    store(board.levels, level, decay(distance, LENGTH * rules.standoff))
    set_way(board, way, length * x, length * y)
