"""Following the nearest target with an alpha-beta filter."""

import math

from sim.backend.lane_math import HUGE
from sim.backend.lanes import Lanes, broadcast, load, maximum, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import TARGETS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.reckoning import Shift, carry_point, carry_vector

TRACK_STEPS = 20.0  # A target is tracked for this many steps after it was last seen.


class Track(LaneStruct):
    x: Lanes
    y: Lanes
    vx: Lanes
    vy: Lanes
    life: Lanes  # TRACK_STEPS while the target is in sight, then one less each step


@robot_stage
def track_target(
    rules: Rules, gains: ScaledGains, readings: Readings, shift: Shift, track: Track, belief: Belief
) -> None:
    """Update the filter. A sighting far from the prediction is another target, and restarts it."""
    x, y = carry_point(shift, track.x, track.y)
    vx, vy = carry_vector(shift, track.vx, track.vy)
    x, y = x + rules.time_step * vx, y + rules.time_step * vy
    tracked = track.life > 0.0
    favour = where(gains.loyalty > 0.0, 1.0 - gains.loyalty, 0.85)
    least, seen_x, seen_y, jumped = broadcast(HUGE), x, y, ~tracked
    for slot in range(readings.counts[TARGETS]):
        sx, sy = load(readings.targets.x, slot), load(readings.targets.y, slot)
        distance = math.sqrt(sx * sx + sy * sy)
        gate = 0.2 * (rules.standoff + distance)
        same = tracked & ((sx - x) * (sx - x) + (sy - y) * (sy - y) < gate * gate)
        # Favouring the current target stops noise from switching between two equally near ones.
        distance = where(same, favour * distance, distance)
        nearer = (load(readings.targets.seen, slot) > 0.0) & (distance < least)
        least, jumped = where(nearer, distance, least), (nearer & ~same) | (~nearer & jumped)
        seen_x, seen_y = where(nearer, sx, seen_x), where(nearer, sy, seen_y)
    error_x, error_y = seen_x - x, seen_y - y
    alpha = where(jumped, 1.0, gains.alpha)
    beta = where(jumped, 0.0, gains.beta * (1 / rules.time_step))
    track.x, track.y = x + alpha * error_x, y + alpha * error_y
    track.vx = where(tracked, vx + beta * error_x, 0.0)
    track.vy = where(tracked, vy + beta * error_y, 0.0)
    track.life = where(least < HUGE, TRACK_STEPS, maximum(track.life - 1.0, 0.0))
    belief.target_x, belief.target_y = track.x, track.y
    belief.target_vx, belief.target_vy = track.vx, track.vy
