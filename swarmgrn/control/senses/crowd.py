"""The neighbours that a robot has sensed of late."""

from typing import NamedTuple

from sim.backend.lane_math import decay, inverse_length
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, store
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.tables import Rules
from swarmgrn.control.senses.chassis import Chassis, Facing, turned
from swarmgrn.control.senses.sense import FAINT, Board, Sense, set_way, softened
from swarmgrn.networks.morphogens import MORPHOGENS

HALF_CROWD = 4.0  # neighbours, at which `crowd` is 0.5
SIGHTINGS_KEPT = 1.5  # of each neighbour; a robot that senses them seldom remembers them longer
PERSONAL_SPACE = 0.25  # of the range of its sense; nearer neighbours weigh more than 1 in `apart`
LENGTH = MORPHOGENS["neighbour"].length  # in standoffs


class Recall(NamedTuple):
    """A running mean, of sums over neighbours that are each sensed with some chance."""

    kept: float  # of the mean, at each step
    gained: float  # of a new sum


def recall_at(chance: float) -> Recall:
    lost = min(max(chance / SIGHTINGS_KEPT, 0.02), 1.0)
    return Recall(1 - lost, lost / max(chance, 0.01))


class Spacing(NamedTuple):
    personal: float  # metres


class Company(LaneStruct):
    """Running means over the neighbours."""

    count: Lanes
    nearest: Lanes  # the level of `neighbour`
    towards_x: Lanes  # the sum of their directions
    towards_y: Lanes
    pressing_x: Lanes  # the same, weighted by the inverse squares of their distances
    pressing_y: Lanes


class Crowd(Sense):
    levels = {
        "crowd": "n / (n + 4), for n neighbours",
        "neighbour": "1 at the nearest neighbour, and less with the distance from it",
    }
    ways = {"gather": "towards the neighbours", "apart": "away from them, the nearest most"}
    parts = frozenset(("neighbours",))

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        conditions, rules = self.conditions, chassis.rules
        is_sure = not conditions or conditions.sees_neighbours
        recall = recall_at(1.0 if is_sure else 1 - conditions.message_loss)  # type: ignore[union-attr]
        reach = conditions.neighbour_range if conditions else 2 * rules.standoff
        known = rules, recall, Spacing(PERSONAL_SPACE * reach), chassis.readings, chassis.facing
        return [_sense_crowd(*known, Company(chassis.robots), board, level, way)]


@robot_stage
def _sense_crowd(
    rules: Rules,
    recall: Recall,
    spacing: Spacing,
    readings: Readings,
    facing: Facing,
    company: Company,
    board: Board,
    level: int,
    way: int,
) -> None:
    count = towards_x = towards_y = pressing_x = pressing_y = closest = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        seen = load(readings.neighbours.seen, slot)
        closeness = seen * minimum(inverse_length(x, y), 1 / rules.radius)
        x, y, weight = x * closeness, y * closeness, closeness * closeness
        count, towards_x, towards_y = count + seen, towards_x + x, towards_y + y
        pressing_x, pressing_y = pressing_x + weight * x, pressing_y + weight * y
        closest = maximum(closeness, closest)
    kept, gained = recall.kept, recall.gained
    company.count = kept * company.count + (gained * count + FAINT)
    nearest = decay(1.0 / maximum(closest, FAINT), LENGTH * rules.standoff)
    company.nearest = maximum(nearest, kept * company.nearest)
    x, y = turned(facing, company.towards_x, company.towards_y)
    company.towards_x = kept * x + (gained * towards_x + FAINT)
    company.towards_y = kept * y + (gained * towards_y + FAINT)
    gained = gained * spacing.personal * spacing.personal
    x, y = turned(facing, company.pressing_x, company.pressing_y)
    company.pressing_x = kept * x + (gained * pressing_x + FAINT)
    company.pressing_y = kept * y + (gained * pressing_y + FAINT)
    store(board.levels, level, company.count / (company.count + HALF_CROWD))
    store(board.levels, level + 1, company.nearest)
    x, y = softened(company.towards_x, company.towards_y, 1.0)
    set_way(board, way, x, y)
    x, y = softened(company.pressing_x, company.pressing_y, 1.0)
    set_way(board, way + 1, -x, -y)
