"""Finding a route to a target that is out of sight, from neighbours' reports."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, inverse_length, quick_root
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import SAID_LENGTH, SAID_LIFE, Belief, Message
from swarmgrn.control.mind.perception.reckoning import Shift, carry_point
from swarmgrn.control.mind.perception.tracking import TRACK_STEPS, Track

BLIND_STEPS = 3.0  # After this many steps without a sighting, a robot leaves the pattern.
NEWS_STEPS = 30.0  # A report of a target is relayed for this many steps.
TRAIL_STEPS = 100.0  # A robot keeps to its last known route for this many steps.


class Way(LaneStruct):
    x: Lanes  # The waypoint to head for.
    y: Lanes
    length: Lanes  # The distance to the target through that waypoint.
    life: Lanes  # TRAIL_STEPS minus the age of the report; 0 when the robot is lost.


@robot_stage
def keep_way(
    rules: Rules,
    readings: Readings,
    shift: Shift,
    track: Track,
    way: Way,
    belief: Belief,
    message: Message,
) -> None:
    """Update the route to the target.

    Head for a target in sight, or the neighbour with the shortest route, or where either was last
    seen. With none of these, go straight on and bounce off walls.
    """
    x, y = carry_point(shift, way.x, way.y)
    length, life = broadcast(HUGE), way.life - 1.0
    seen = track.life == TRACK_STEPS
    if ~seen:
        for slot in range(readings.counts[NEIGHBOURS]):
            sx, sy = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
            its_life = load(readings.messages, (slot, SAID_LIFE))
            # A cost of one radius for each hop favours long hops, and breaks loops.
            hop = quick_root(sx * sx + sy * sy) + rules.radius
            through = load(readings.messages, (slot, SAID_LENGTH)) + hop
            shorter = (its_life > TRAIL_STEPS - NEWS_STEPS) & (through < length)
            length, life = where(shorter, through, length), where(shorter, its_life - 1.0, life)
            x, y = where(shorter, sx, x), where(shorter, sy, y)
    to_target = math.sqrt(track.x * track.x + track.y * track.y)
    x, y = where(seen, track.x, x), where(seen, track.y, y)
    length = where(seen, to_target, where(length < HUGE, length, way.length))
    arrived = ~seen & (x * x + y * y < (2 * rules.radius) ** 2)
    life = where(seen, TRAIL_STEPS, where(arrived, 0.0, maximum(life, 0.0)))

    lost = life == 0.0
    on_x, on_y = where(arrived, where(shift.x < 0.0, -1.0, 1.0), x), where(arrived, 0.0, y)
    on_x, on_y = bounced(rules, belief, on_x, on_y)
    scale = rules.max_distance * inverse_length(on_x, on_y)
    way.x, way.y = where(lost, on_x * scale, x), where(lost, on_y * scale, y)
    way.length, way.life = where(lost, 4 * rules.max_distance, length), life

    blocked = track.life < TRACK_STEPS - BLIND_STEPS
    belief.blocked, belief.way_x, belief.way_y = where(blocked, 1.0, 0.0), way.x, way.y
    belief.distance = where(blocked, way.length, to_target)
    message.way_length, message.way_life = way.length, way.life


@inlined
def bounced(rules: Rules, belief: Belief, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    """A heading, mirrored if it leads into a wall that is near."""
    nx, ny = belief.wall_nx, belief.wall_ny
    into = where(belief.wall_distance < rules.standoff / 2, minimum(x * nx + y * ny, 0.0), 0.0)
    return x - 2.0 * into * nx, y - 2.0 * into * ny
