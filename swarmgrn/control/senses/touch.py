"""Walls and robots that are close enough to bump into."""

from typing import NamedTuple

from sim.backend.compiling import inlined
from sim.backend.lane_math import inverse_length
from sim.backend.lanes import Lanes, broadcast, load, minimum, store
from sim.backend.stages import Call, robot_stage
from sim.robots.infrared import proximity
from sim.robots.readings import NEIGHBOURS, Readings
from sim.robots.wheeled.hardware import Devices
from sim.scenario import Scenario
from sim.state import State
from sim.world.tables import Rules
from swarmgrn.control.senses.chassis import Chassis, WheeledChassis
from swarmgrn.control.senses.sense import Board, Sense, set_way

NOTICE = 0.6  # Nothing further than this many seconds at top speed is near for any ray range.
URGENCY = 3.0  # The length of `avoid` at contact, so that a weight of 1 outdoes `ahead = 1`.
USUAL_RAYS = 8  # With more rays than this, each counts for less.


class Feelers(NamedTuple):
    per_reach: float  # 1 over the gap at which something begins to be near
    of_a_ray: float  # The weight of one ray.
    feels_neighbours: bool  # True if the rays do not see robots.


class Touch(Sense):
    levels = {"near": "1 when something is against it, and 0 when nothing is close"}
    ways = {"avoid": "away from that", "skirt": "along it, keeping it on the right"}

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._by_rays = bool(self.conditions and self.conditions.rays_see_robots)
        self.parts = frozenset(("rays",) if self._by_rays else ("rays", "neighbours"))

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        feelers, readings, rules = self.feelers(), chassis.readings, chassis.rules
        if isinstance(chassis, WheeledChassis):
            return [_feel_by_rays(rules, chassis.devices, feelers, readings, board, level, way)]
        return [_feel_exactly(rules, chassis.block.state, feelers, readings, board, level, way)]

    def feelers(self) -> Feelers:
        robots, conditions = self.arena.robots, self.conditions
        reach = max(NOTICE * robots.max_speed, robots.radius)
        if conditions is None:
            return Feelers(1 / reach, 1.0, True)
        reach = max(min(reach, conditions.ray_range - robots.radius), 1e-6)
        return Feelers(1 / reach, min(USUAL_RAYS / conditions.rays, 1.0), not self._by_rays)


@robot_stage
def _feel_by_rays(
    rules: Rules,
    devices: Devices,
    feelers: Feelers,
    readings: Readings,
    board: Board,
    level: int,
    way: int,
) -> None:
    x = y = broadcast(0.0)
    for ray in range(len(readings.rays)):
        nearness = proximity((load(readings.rays, ray) - rules.radius) * feelers.per_reach)
        x, y = x + nearness * devices.ray_ways[ray, 0], y + nearness * devices.ray_ways[ray, 1]
    _add_up(rules, feelers, readings, x * feelers.of_a_ray, y * feelers.of_a_ray, board, level, way)


@robot_stage
def _feel_exactly(
    rules: Rules,
    state: State,
    feelers: Feelers,
    readings: Readings,
    board: Board,
    level: int,
    way: int,
    robot: int,
) -> None:
    senses = state.senses
    nearness = proximity((load(senses.wall_distance, robot) - rules.radius) * feelers.per_reach)
    x, y = -nearness * load(senses.wall_nx, robot), -nearness * load(senses.wall_ny, robot)
    _add_up(rules, feelers, readings, x, y, board, level, way)


@inlined
def _add_up(
    rules: Rules,
    feelers: Feelers,
    readings: Readings,
    x: Lanes,
    y: Lanes,
    board: Board,
    level: int,
    way: int,
) -> None:
    """Add the neighbours to (x, y), which points at the walls, and fill the board.

    A neighbour is felt from only half as far as a wall, since it may just be following.
    """
    if feelers.feels_neighbours:
        for slot in range(readings.counts[NEIGHBOURS]):
            dx, dy = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
            closeness = inverse_length(dx, dy)
            gap = (dx * dx + dy * dy) * closeness - 2 * rules.radius
            weight = load(readings.neighbours.seen, slot) * proximity(gap * (2 * feelers.per_reach))
            x, y = x + weight * (dx * closeness), y + weight * (dy * closeness)
    closeness = inverse_length(x, y)
    scale = URGENCY * minimum(closeness, 1.0)
    store(board.levels, level, minimum((x * x + y * y) * closeness, 1.0))
    set_way(board, way, -scale * x, -scale * y)
    set_way(board, way + 1, -scale * y, scale * x)
