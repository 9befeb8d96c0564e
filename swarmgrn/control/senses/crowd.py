"""The neighbours that a robot has sensed recently."""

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

HALF_CROWD = 4.0  # The number of neighbours at which `crowd` is 0.5.
# A mean spans this many sightings of each neighbour, so rarer sightings are remembered longer.
SIGHTINGS_KEPT = 1.5
# A neighbour nearer than this fraction of the sensor's range weighs more than 1 in `apart`.
PERSONAL_SPACE = 0.25
LENGTH = MORPHOGENS["neighbour"].length  # in standoffs


class Recall(NamedTuple):
    """The weights of a running mean of sums over neighbours, which may each be missed."""

    kept: float  # The weight of the old mean, at each step.
    gained: float  # The weight of the new sum.


def recall_at(chance: float) -> Recall:
    lost = min(max(chance / SIGHTINGS_KEPT, 0.02), 1.0)
    return Recall(1 - lost, lost / max(chance, 0.01))


class PersonalSpace(NamedTuple):
    personal: float  # metres


class NeighbourMeans(LaneStruct):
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
        known = (
            rules,
            recall,
            PersonalSpace(PERSONAL_SPACE * reach),
            chassis.readings,
            chassis.facing,
        )
        return [_sense_crowd(*known, NeighbourMeans(chassis.robots), board, level, way)]


@robot_stage
def _sense_crowd(
    rules: Rules,
    recall: Recall,
    spacing: PersonalSpace,
    readings: Readings,
    facing: Facing,
    means: NeighbourMeans,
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
    means.count = kept * means.count + (gained * count + FAINT)
    nearest = decay(1.0 / maximum(closest, FAINT), LENGTH * rules.standoff)
    means.nearest = maximum(nearest, kept * means.nearest)
    x, y = turned(facing, means.towards_x, means.towards_y)
    means.towards_x = kept * x + (gained * towards_x + FAINT)
    means.towards_y = kept * y + (gained * towards_y + FAINT)
    gained = gained * spacing.personal * spacing.personal
    x, y = turned(facing, means.pressing_x, means.pressing_y)
    means.pressing_x = kept * x + (gained * pressing_x + FAINT)
    means.pressing_y = kept * y + (gained * pressing_y + FAINT)
    store(board.levels, level, means.count / (means.count + HALF_CROWD))
    store(board.levels, level + 1, means.nearest)
    x, y = softened(means.towards_x, means.towards_y, 1.0)
    set_way(board, way, x, y)
    x, y = softened(means.pressing_x, means.pressing_y, 1.0)
    set_way(board, way + 1, -x, -y)
