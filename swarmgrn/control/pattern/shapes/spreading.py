"""How robots spread over a part: each backs away from its part's robots within a few spacings.

A sum over many neighbours evens a long line out far sooner than the two nearest gaps do, and
hardly notices a lost message.
"""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import inverse_length
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, minimum, where
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.pattern import lower_layer
from swarmgrn.control.pattern.shapes.facing import Footing
from swarmgrn.control.pattern.shapes.fix import SAID_NOTE, Fix, is_fellow

NO_STATION = -1.0  # A robot that is not on the line sends this note.
BENT = 0.2  # Beyond this many standoffs from the edge, stations no longer measure a gap.
RADIO = 1.9  # This many standoffs is a little less than the radio's usual range.


@inlined
def feel_bodies(
    rules: Rules, gains: ScaledGains, footing: Footing, readings: Readings
) -> tuple[Lanes, Lanes]:
    """The push that keeps bodies apart. Its range shrinks to let a dense shape hold its robots."""
    space = minimum(gains.space, maximum(0.9 * footing.spacing, 3 * rules.radius))
    push_x = push_y = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        close = (x * x + y * y < space * space) & (load(readings.neighbours.seen, slot) > 0.0)
        if close:
            push = where(close, space * space / (x * x + y * y + 1e-12) - 1.0, 0.0)
            push_x, push_y = push_x - x * push, push_y - y * push
    return push_x, push_y


@inlined
def arc_to(readings: Readings, slot: int, fix: Fix, footing: Footing) -> tuple[Lanes, Mask]:
    """Return the shorter arc along the line to a neighbour, and whether it is on the same line."""
    station = load(readings.messages, (slot, SAID_NOTE))
    arc = station - footing.station
    arc -= footing.length * math.floor(arc / footing.length + 0.5)
    return arc, is_fellow(readings, slot, fix) & (station >= 0.0)


@inlined
def gap_to(rules: Rules, readings: Readings, slot: int, footing: Footing, arc: Lanes) -> Lanes:
    gap, bent = abs(arc), abs(footing.outside) > BENT * rules.standoff
    if bent:
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        gap = where(bent, math.sqrt(x * x + y * y), gap)
    return gap


@inlined
def spread_along(
    rules: Rules, gains: ScaledGains, fix: Fix, footing: Footing, readings: Readings
) -> Lanes:
    """The speed along the line, anticlockwise."""
    reach = minimum(gains.line_range * footing.spacing, RADIO * rules.standoff)
    scale, total = 1.0 / minimum(reach, 0.5 * footing.length), broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        arc, counts = arc_to(readings, slot, fix, footing)
        weight = maximum(1.0 - gap_to(rules, readings, slot, footing, arc) * scale, 0.0)
        total += where(counts & (arc < 0.0), weight, where(counts & (arc > 0.0), -weight, 0.0))
    return gains.line_spread * footing.spacing * total


@inlined
def spread_over(
    rules: Rules, gains: ScaledGains, fix: Fix, footing: Footing, readings: Readings
) -> tuple[Lanes, Lanes]:
    """The velocity within an area."""
    reach = minimum(gains.area_range * footing.spacing, RADIO * rules.standoff)
    scale = 1.0 / reach
    total_x = total_y = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        counts = (x * x + y * y < reach * reach) & is_fellow(readings, slot, fix)
        if counts:
            closeness = inverse_length(x, y)
            weight = 1.0 - (x * x + y * y) * closeness * scale
            weight = where(counts, weight * weight * closeness, 0.0)
            total_x, total_y = total_x - x * weight, total_y - y * weight
    rate = gains.area_spread * footing.spacing
    return rate * total_x, rate * total_y


@inlined
def travel_or_return(
    rules: Rules,
    gains: ScaledGains,
    belief: Belief,
    vx: Lanes,
    vy: Lanes,
    push_x: Lanes,
    push_y: Lanes,
) -> tuple[Lanes, Lanes]:
    """Add the anchor's velocity to a rival's own, or steer a lost robot back."""
    astray, way = lower_layer.is_astray(rules, belief), lower_layer.find_way(rules, gains, belief)
    back_x, back_y = lower_layer.choose_velocity(gains, belief, way, push_x, push_y, broadcast(0.0))
    vx, vy = vx + belief.target_vx, vy + belief.target_vy
    return where(astray, back_x, vx), where(astray, back_y, vy)
