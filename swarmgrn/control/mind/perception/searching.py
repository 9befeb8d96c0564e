"""Searching for a target: along walls when lost, and away from a ring that is full.

Both change the way that `keep_way` has just found, and both are off unless a controller's gains
turn them on.
"""

from typing import NamedTuple

from sim.backend.compiling import inlined
from sim.backend.lane_math import clip, inverse_length, quick_root
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, TARGETS, Readings
from sim.robots.wheeled.hardware import Devices
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import SAID_LENGTH, SAID_LIFE, Belief, Message
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.reckoning import Shift, carry_point, carry_vector
from swarmgrn.control.mind.perception.tracking import TRACK_STEPS, Track
from swarmgrn.control.mind.perception.way import TRAIL_STEPS, Way, bounced

COUNT_WEIGHT = 0.25  # The weight of each new count in the running mean.
SAME_TARGET = 0.2  # The tolerance, in standoffs, on a neighbour's reported distance.


class Rambling(LaneStruct):
    """A lost robot's walk along a wall."""

    left: Lanes  # metres still to walk
    side: Lanes  # 1 with the wall on its right, or -1


@robot_stage
def follow_walls(
    rules: Rules, devices: Devices, gains: ScaledGains, rambling: Rambling, way: Way, belief: Belief
) -> None:
    """Make a lost robot follow a wall for a while, to find a gap, and then cross the floor."""
    lost = (way.life == 0.0) & (gains.ramble > 0.0)
    if not lost:
        rambling.left = broadcast(0.0)
        return
    nx, ny, beside = belief.wall_nx, belief.wall_ny, 0.6 * min(devices.ray_range, rules.standoff)
    meets = (belief.wall_distance < 1.2 * beside) & (way.x * nx + way.y * ny < 0.0)
    begins = meets & (rambling.left <= 0.0)
    side = where(begins, where(way.x * ny > way.y * nx, 1.0, -1.0), rambling.side)
    left = where(begins, gains.ramble, rambling.left)
    walking = lost & (left > 0.0) & (belief.wall_distance < devices.ray_range)
    left -= rules.time_step * gains.hurry
    away = where(left > 0.0, clip(2.0 - belief.wall_distance * (2 / beside), -1.0, 1.0), gains.veer)
    x, y = side * ny + away * nx, away * ny - side * nx
    scale = rules.max_distance * inverse_length(x, y)
    way.x, way.y = where(walking, x * scale, way.x), where(walking, y * scale, way.y)
    rambling.left, rambling.side = where(walking, left, 0.0), where(lost, side, 0.0)
    belief.way_x, belief.way_y = way.x, way.y


class Briefing(NamedTuple):
    fair_share: float  # the swarm's size over the number of targets


class Leaving(LaneStruct):
    """A robot's walk away from a ring that does not need it."""

    ring_size: Lanes  # a running mean of the robots round its target
    left: Lanes  # The metres left to walk before it follows reports again.
    x: Lanes  # the way that it is going
    y: Lanes
    ring_x: Lanes  # the target that it has left
    ring_y: Lanes


@robot_stage
def leave_full_ring(
    rules: Rules,
    briefing: Briefing,
    gains: ScaledGains,
    readings: Readings,
    shift: Shift,
    track: Track,
    leaving: Leaving,
    way: Way,
    belief: Belief,
    message: Message,
) -> None:
    """Make the outermost robot of an overfull ring leave, and look for another target."""
    seen = track.life == TRACK_STEPS
    x, y = carry_vector(shift, leaving.x, leaving.y)
    ring_x, ring_y = carry_point(shift, leaving.ring_x, leaving.ring_y)
    apart = (track.x - ring_x) * (track.x - ring_x) + (track.y - ring_y) * (track.y - ring_y)
    same = seen & (apart < 0.25 * rules.standoff**2)
    walking = (leaving.left > 0.0) & (same | ~seen)

    size, outermost = _count_ring(rules, readings, track, way.length)
    mean = leaving.ring_size + COUNT_WEIGHT * (size - leaving.ring_size)
    leaving.ring_size = where(seen & ~walking, mean, 0.0)
    enough = gains.ring_share * briefing.fair_share + 0.5
    goes = (
        seen & ~walking & outermost & (size > enough) & (mean > enough) & (gains.ring_share > 0.0)
    )
    if goes:
        to_x, to_y = _elsewhere(rules, readings, track)
        x, y = where(goes, to_x, x), where(goes, to_y, y)
    walking = walking | goes
    x, y = bounced(rules, belief, x, y)
    left = where(goes, gains.getaway, leaving.left - rules.time_step * gains.hurry)
    leaving.left = where(walking, left, 0.0)
    leaving.x, leaving.y = where(walking, x, 0.0), where(walking, y, 0.0)
    leaving.ring_x = where(walking, where(seen, track.x, ring_x), 0.0)
    leaving.ring_y = where(walking, where(seen, track.y, ring_y), 0.0)

    way.x, way.y = where(walking, x, way.x), where(walking, y, way.y)
    way.length = where(walking, 4 * rules.max_distance, way.length)
    way.life = where(walking, 0.0, way.life)
    belief.blocked = where(walking, 1.0, belief.blocked)
    belief.distance = where(walking, way.length, belief.distance)
    belief.way_x, belief.way_y = way.x, way.y
    message.way_length, message.way_life = way.length, way.life


@inlined
def _count_ring(rules: Rules, readings: Readings, track: Track, own: Lanes) -> tuple[Lanes, Mask]:
    """Estimate how many robots follow this target, and whether none is further than `own`.

    Neighbours whose message was lost are assumed to be like those that were heard.
    """
    near = heard = members = furthest = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        x = load(readings.neighbours.x, slot) - track.x
        y = load(readings.neighbours.y, slot) - track.y
        distance, said = quick_root(x * x + y * y), load(readings.messages, (slot, SAID_LENGTH))
        is_near = (load(readings.neighbours.seen, slot) > 0.0) & (distance < rules.max_distance)
        sees = load(readings.messages, (slot, SAID_LIFE)) == TRAIL_STEPS
        member = is_near & sees & (abs(distance - said) < SAME_TARGET * rules.standoff)
        near += where(is_near, 1.0, 0.0)
        heard += where(is_near, load(readings.heard, slot), 0.0)
        members += where(member, 1.0, 0.0)
        furthest = where(member, maximum(furthest, said), furthest)
    return 1.0 + members * near / maximum(heard, 1.0), own >= furthest


@inlined
def _elsewhere(rules: Rules, readings: Readings, track: Track) -> tuple[Lanes, Lanes]:
    """Return the direction to another target in sight, or else straight away from this one."""
    x, y = -track.x, -track.y
    for slot in range(readings.counts[TARGETS]):
        tx, ty = load(readings.targets.x, slot), load(readings.targets.y, slot)
        apart = (tx - track.x) * (tx - track.x) + (ty - track.y) * (ty - track.y)
        other = (load(readings.targets.seen, slot) > 0.0) & (apart > 0.25 * rules.standoff**2)
        x, y = where(other, tx, x), where(other, ty, y)
    scale = rules.max_distance * inverse_length(x, y)
    return x * scale, y * scale
