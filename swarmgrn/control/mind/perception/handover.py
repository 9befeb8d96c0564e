"""Evening out two rings while they overlap, by a wheeled robot's own senses and messages."""

from sim.backend.lane_math import HUGE, quick_root
from sim.backend.lanes import Lanes, broadcast, load, minimum, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, TARGETS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import SAID_LENGTH, Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.searching import SAME_TARGET
from swarmgrn.control.mind.perception.tracking import Track

COUNT_WEIGHT = 0.2  # The weight of each new count in the running mean.


class Surplus(LaneStruct):
    robots: Lanes  # a running mean of how many more its ring has than the next


@robot_stage
def hand_over(
    rules: Rules,
    gains: ScaledGains,
    readings: Readings,
    surplus: Surplus,
    track: Track,
    belief: Belief,
) -> None:
    """If a ring has more robots than the next, its robot nearest to that ring changes targets."""
    least, other_x, other_y = broadcast(HUGE), broadcast(0.0), broadcast(0.0)
    for slot in range(readings.counts[TARGETS]):
        x, y = load(readings.targets.x, slot), load(readings.targets.y, slot)
        apart = (x - track.x) * (x - track.x) + (y - track.y) * (y - track.y)
        nearer = (load(readings.targets.seen, slot) > 0.0) & (apart > 0.25 * rules.standoff**2)
        nearer = nearer & (x * x + y * y < least)
        least = where(nearer, x * x + y * y, least)
        other_x, other_y = where(nearer, x, other_x), where(nearer, y, other_y)
    sees = (least < HUGE) & (gains.handover > 0.0)
    count, nearest = broadcast(1.0), broadcast(HUGE)
    for slot in range(readings.counts[NEIGHBOURS] if sees else 0):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        said = load(readings.messages, (slot, SAID_LENGTH))
        to_own = quick_root((x - track.x) * (x - track.x) + (y - track.y) * (y - track.y))
        to_other = quick_root((x - other_x) * (x - other_x) + (y - other_y) * (y - other_y))
        own, others = abs(to_own - said), abs(to_other - said)
        counts = (load(readings.heard, slot) > 0.0) & (
            minimum(own, others) < SAME_TARGET * rules.standoff
        )
        count += where(counts, where(own < others, 1.0, -1.0), 0.0)
        nearest = where(counts & (own < others), minimum(nearest, to_other), nearest)
    mean = where(sees, surplus.robots + COUNT_WEIGHT * (count - surplus.robots), 0.0)
    goes = sees & (mean > gains.handover) & (least < nearest * nearest)
    surplus.robots = where(goes, 0.0, mean)
    track.x, track.y = where(goes, other_x, track.x), where(goes, other_y, track.y)
    belief.target_x, belief.target_y = track.x, track.y
