"""The nearest target."""

from sim.backend.lane_math import HUGE, decay, inverse_length
from sim.backend.lanes import Lanes, broadcast, load, store, where
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import TARGETS, Readings
from sim.state import State
from sim.world.tables import Rules
from swarmgrn.control.senses.chassis import Chassis, Facing, WheeledChassis, turned
from swarmgrn.control.senses.sense import FAINT, Board, Sense, set_way

TRUST = 0.4  # The weight of a new sighting, against the predicted position.
FORGETTING = 3.0  # The time constant, in seconds, of the memory of an unseen target.


class TargetEstimate(LaneStruct):
    """The robot's estimate of the nearest target's position."""

    x: Lanes
    y: Lanes
    certainty: Lanes


class NearestTarget(Sense):
    levels = {"p1": "1 at the nearest target, and less with the distance from it"}
    ways = {"to(target)": "towards it", "round(target)": "anticlockwise round it"}
    is_of_arena = True
    parts = frozenset(("targets",))

    def is_of_use(self, name: str) -> bool:
        return bool(self.arena.targets)

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        rules, target = chassis.rules, TargetEstimate(chassis.robots)
        if not self.arena.targets:
            return []
        if isinstance(chassis, WheeledChassis):
            finding = _track(rules, chassis.readings, chassis.facing, target)
        else:
            finding = _be_told(chassis.block.state, target)
        return [finding, _sense_target(rules, target, board, level, way)]


@robot_stage
def _track(rules: Rules, readings: Readings, facing: Facing, target: TargetEstimate) -> None:
    least, x, y = broadcast(HUGE), broadcast(0.0), broadcast(0.0)
    for slot in range(readings.counts[TARGETS]):
        seen_x, seen_y = load(readings.targets.x, slot), load(readings.targets.y, slot)
        square = seen_x * seen_x + seen_y * seen_y
        nearer = (load(readings.targets.seen, slot) > 0.0) & (square < least)
        least, x, y = (
            where(nearer, square, least),
            where(nearer, seen_x, x),
            where(nearer, seen_y, y),
        )
    old_x, old_y = turned(facing, target.x - facing.advance, target.y)
    trust = where(least < HUGE, 1.0 - (1.0 - TRUST) * target.certainty, 0.0)
    target.x, target.y = old_x + trust * (x - old_x), old_y + trust * (y - old_y)
    faded = target.certainty * max(1 - rules.time_step / FORGETTING, 0.0) + FAINT
    target.certainty = where(least < HUGE, 1.0, faded)


@robot_stage
def _be_told(state: State, target: TargetEstimate, robot: int) -> None:
    target.x, target.y = load(state.senses.target_dx, robot), load(state.senses.target_dy, robot)
    target.certainty = broadcast(1.0)


@robot_stage
def _sense_target(rules: Rules, target: TargetEstimate, board: Board, level: int, way: int) -> None:
    closeness = inverse_length(target.x, target.y)
    distance = (target.x * target.x + target.y * target.y) * closeness
    x, y = target.x * closeness * target.certainty, target.y * closeness * target.certainty
    store(board.levels, level, target.certainty * decay(distance, rules.standoff))
    set_way(board, way, x, y)
    set_way(board, way + 1, y, -x)
