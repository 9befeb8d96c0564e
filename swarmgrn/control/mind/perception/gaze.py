"""Keeping track of a target with a camera that does not see all round."""

import math

from sim.backend.lane_math import inverse_length
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, Readings
from sim.robots.wheeled.hardware import Devices
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import SAID_LENGTH, SAID_LIFE, Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.tracking import TRACK_STEPS, Track
from swarmgrn.control.mind.perception.way import TRAIL_STEPS

RIM = 0.1  # A target predicted this near the view's edge, in cosine, may be just outside it.
FIRM = 2.0  # The weight of a firm preference. The current heading has weight 1.
SWEEP_EVERY = 5.0  # A searching robot turns right round once in this many turn durations.


class Gaze(LaneStruct):
    """Where a robot would like to face. It stays zero for a camera that sees all round."""

    x: Lanes  # The vector's length is the strength of the preference.
    y: Lanes
    staring: Lanes  # 1 if it must face that way, whichever way it wants to go
    unseen: Lanes  # seconds since it saw a target


@robot_stage
def expect_target(
    rules: Rules,
    devices: Devices,
    gains: ScaledGains,
    readings: Readings,
    track: Track,
    gaze: Gaze,
    belief: Belief,
) -> None:
    """Update the track of a target that is out of view, from neighbours' reports.

    Each neighbour that sees the target reports its distance, which puts it on a circle round that
    neighbour. The track is pulled towards those circles.
    """
    seen = track.life == TRACK_STEPS
    gaze.unseen = where(seen, 0.0, gaze.unseen + rules.time_step)
    distance = math.sqrt(track.x * track.x + track.y * track.y)
    behind = (track.x < (devices.view_cos + RIM) * distance) & (distance < devices.target_range)
    expected = ~seen & behind & (track.life > 0.0)
    track.life = where(expected, track.life + 1.0, track.life)

    error_x = error_y = witnesses = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        x = track.x - load(readings.neighbours.x, slot)
        y = track.y - load(readings.neighbours.y, slot)
        closeness = inverse_length(x, y)
        error = load(readings.messages, (slot, SAID_LENGTH)) - (x * x + y * y) * closeness
        sees = load(readings.messages, (slot, SAID_LIFE)) == TRAIL_STEPS
        # A larger error means that the neighbour sees another target.
        counts = expected & sees & (abs(error) < 0.4 * rules.standoff)
        error = where(counts, error * closeness, 0.0)
        error_x, error_y = error_x + error * x, error_y + error * y
        witnesses += where(counts, 1.0, 0.0)
    share = gains.hearsay / maximum(0.5 * witnesses, 1.0)
    alpha, beta = share * gains.alpha, share * gains.beta * (1 / rules.time_step)
    track.x, track.y = track.x + alpha * error_x, track.y + alpha * error_y
    track.vx, track.vy = track.vx + beta * error_x, track.vy + beta * error_y
    belief.target_x, belief.target_y = track.x, track.y
    belief.target_vx, belief.target_vy = track.vx, track.vy


@robot_stage
def choose_gaze(
    rules: Rules, devices: Devices, gains: ScaledGains, belief: Belief, gaze: Gaze, step: int
) -> None:
    """Choose where to face.

    The longer a target goes unseen, the more a robot prefers to face it, until it turns to look. A
    robot that is searching faces forwards, and now and then turns right round.
    """
    blocked = belief.blocked > 0.0
    x = where(blocked, belief.way_x, belief.target_x)
    y = where(blocked, belief.way_y, belief.target_y)
    overdue = gaze.unseen / gains.glance
    strength = where(blocked, 1.0, minimum(1.5 * overdue, 1.0)) * FIRM * inverse_length(x, y)

    fastest = min(devices.max_turn_rate, rules.max_speed / devices.half_base)
    full_turn = math.tau / fastest + fastest * devices.half_base / devices.max_acceleration
    rounds = gaze.unseen / (SWEEP_EVERY * full_turn)
    due = (rounds - math.floor(rounds)) * SWEEP_EVERY > SWEEP_EVERY - 1.0
    # It also sweeps at the start.
    sweeping = blocked if step * rules.time_step < full_turn else blocked & due
    gaze.x, gaze.y = where(sweeping, -1.0, x * strength), where(sweeping, 1.0, y * strength)
    gaze.staring = where(sweeping | (~blocked & (overdue > 1.0)), 1.0, 0.0)
