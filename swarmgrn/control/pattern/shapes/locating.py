"""How a realistic robot finds its position in the plan.

A robot that sees an anchor computes its position from that and its compass. Any other uses the
neighbours of lower *depth*, which is how far their estimate has travelled from an anchor. Estimates
therefore flow only outwards, and errors cannot go round in a loop.
"""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, TINY, inverse_length
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, minimum, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import NEIGHBOURS, TARGETS, Readings
from sim.robots.wheeled.compass import Compass, Tags
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.reckoning import Shift, carry_point
from swarmgrn.control.mind.perception.way import bounced
from swarmgrn.control.pattern.shapes.fix import (
    PART_STRIDE,
    SAID_PART_AND_TRUST,
    SAID_X,
    SAID_Y,
    Fix,
    to_own_frame,
    to_plan_axes,
)
from swarmgrn.control.pattern.shapes.plan import END_PART, FIRST_PART, FIRST_ROBOT, ShapePlan, X, Y

# Depths are in standoffs. A robot's trust is DEEPEST less its depth.
DEEPEST = 1000.0
TOLL = 0.4  # The depth added by each hop, which favours few hops.
AGEING = 0.04  # The depth added each step.
FOREIGN = 200.0  # The depth added for an anchor that moves apart from the robot's own.
COMPASS_SHARE = 0.3  # The compass's weight in the heading filter.
FADING = 0.98  # The decay of the anchor's velocity in each step with no measurement.


class News(LaneStruct):
    """One step's measurement of the robot's position."""

    x: Lanes
    y: Lanes
    depth: Lanes  # HUGE if there is no news
    relayed: Lanes  # 1 if it came from neighbours
    source_x: Lanes  # the anchor or the best of those neighbours, in the robot's frame
    source_y: Lanes


class Memory(LaneStruct):
    fixes: Lanes  # The number of measurements since the filter restarted.
    way_x: Lanes  # where news last came from, in the robot's frame
    way_y: Lanes


@robot_stage
def take_part(plan: ShapePlan, fix: Fix, robot: int) -> None:
    """Assign the robot to a part, by its serial number."""
    for part in range(len(plan.parts)):
        if robot >= plan.parts[part, FIRST_ROBOT]:
            fix.part = broadcast(part)


@robot_stage
def reckon_position(rules: Rules, shift: Shift, compass: Compass, fix: Fix) -> None:
    """Predict the position by odometry, and smooth the compass with it."""
    dx, dy = to_plan_axes(fix, shift.x, shift.y)
    fix.x, fix.y = fix.x + dx - rules.time_step * fix.vx, fix.y + dy - rules.time_step * fix.vy
    cos, sin = to_plan_axes(fix, shift.cos, shift.sin)
    cos, sin = cos + COMPASS_SHARE * (compass.cos - cos), sin + COMPASS_SHARE * (compass.sin - sin)
    scale = inverse_length(cos, sin)
    fix.cos, fix.sin = cos * scale, sin * scale


@robot_stage
def gather_news(
    rules: Rules, plan: ShapePlan, readings: Readings, tags: Tags, fix: Fix, news: News
) -> None:
    first = end = broadcast(0.0)  # The range of parts that move with the robot's own.
    for anchor in range(len(plan.anchors)):
        own = fix.part >= plan.anchors[anchor, FIRST_PART]
        own = own & (fix.part < plan.anchors[anchor, END_PART])
        first = where(own, plan.anchors[anchor, FIRST_PART], first)
        end = where(own, plan.anchors[anchor, END_PART], end)
    _look_for_anchors(rules, plan, readings, tags, fix, news, first)
    asking = news.depth >= FOREIGN
    if asking:
        _ask_neighbours(rules, readings, fix, news, first, end, asking)


@inlined
def _look_for_anchors(
    rules: Rules,
    plan: ShapePlan,
    readings: Readings,
    tags: Tags,
    fix: Fix,
    news: News,
    first: Lanes,
) -> None:
    news.depth, news.relayed = broadcast(HUGE), broadcast(0.0)
    for slot in range(readings.counts[TARGETS]):
        x, y = load(readings.targets.x, slot), load(readings.targets.y, slot)
        dx, dy = to_plan_axes(fix, x, y)
        distance = math.sqrt(x * x + y * y) * (1 / rules.standoff)
        for anchor in range(len(plan.anchors)):
            depth = distance + where(first == plan.anchors[anchor, FIRST_PART], 0.0, FOREIGN)
            seen = (load(readings.targets.seen, slot) > 0.0) & (load(tags.seen, slot) == anchor)
            # Always to take the nearer of two sightings would bias the range.
            better = seen & (depth + TOLL < minimum(news.depth, DEEPEST - fix.trust + FOREIGN / 2))
            news.x = where(better, plan.anchors[anchor, X] - dx, news.x)
            news.y = where(better, plan.anchors[anchor, Y] - dy, news.y)
            news.source_x = where(better, x, news.source_x)
            news.source_y = where(better, y, news.source_y)
            news.depth = where(better, depth, news.depth)


@inlined
def _ask_neighbours(
    rules: Rules, readings: Readings, fix: Fix, news: News, first: Lanes, end: Lanes, asking: Mask
) -> None:
    """Average the positions that the neighbours imply, weighting nearer neighbours more."""
    weights = sum_x = sum_y = best_x = best_y = broadcast(0.0)
    least, deepest = broadcast(HUGE), DEEPEST - fix.trust - 0.9 * TOLL
    for slot in range(readings.counts[NEIGHBOURS]):
        word = load(readings.messages, (slot, SAID_PART_AND_TRUST))
        part = math.floor(word * (1 / PART_STRIDE))
        depth = DEEPEST - (word - PART_STRIDE * part)
        depth += where(((part < first) | (part >= end)) & (depth < FOREIGN), FOREIGN, 0.0)
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        square = (x * x + y * y) * (1 / (rules.standoff * rules.standoff))
        weight = where(depth < deepest, 1.0 / (square + 0.5), 0.0)
        dx, dy = to_plan_axes(fix, x, y)
        weights += weight
        sum_x += weight * (load(readings.messages, (slot, SAID_X)) - dx)
        sum_y += weight * (load(readings.messages, (slot, SAID_Y)) - dy)
        depth += math.sqrt(square) + TOLL
        shorter = (weight > 0.0) & (depth < least)
        least = where(shorter, depth, least)
        best_x, best_y = where(shorter, x, best_x), where(shorter, y, best_y)
    relayed = asking & (least < news.depth)
    news.x = where(relayed, sum_x / (weights + TINY), news.x)
    news.y = where(relayed, sum_y / (weights + TINY), news.y)
    news.source_x = where(relayed, best_x, news.source_x)
    news.source_y = where(relayed, best_y, news.source_y)
    news.depth, news.relayed = where(relayed, least, news.depth), where(relayed, 1.0, 0.0)


@robot_stage
def correct_position(
    rules: Rules, gains: ScaledGains, news: News, memory: Memory, fix: Fix
) -> None:
    """Correct the position with an alpha-beta filter.

    Relayed measurements are already filtered. Following them closely keeps a chain of filters from
    oscillating.
    """
    told = news.depth < HUGE
    error_x, error_y = where(told, news.x - fix.x, 0.0), where(told, news.y - fix.y, 0.0)
    jumped = error_x * error_x + error_y * error_y > rules.standoff * rules.standoff
    memory.fixes = where(jumped, 1.0, memory.fixes + where(told, 1.0, 0.0))
    steady = minimum(gains.fix_alpha * (1.0 + news.relayed), 1.0)
    alpha = maximum(steady, 1.0 / maximum(memory.fixes, 1.0))
    beta = where(alpha > steady, 0.0, gains.fix_beta * (1 / rules.time_step))
    fix.x, fix.y = fix.x + alpha * error_x, fix.y + alpha * error_y
    fix.vx = where(told, fix.vx - beta * error_x, FADING * fix.vx)
    fix.vy = where(told, fix.vy - beta * error_y, FADING * fix.vy)
    fix.trust = maximum(maximum(fix.trust - AGEING, DEEPEST - news.depth), 0.0)


@robot_stage
def believe_position(
    rules: Rules, shift: Shift, news: News, memory: Memory, fix: Fix, belief: Belief
) -> None:
    """Fill the belief. A detour leads to where measurements come from; a lost robot bounces."""
    x, y = carry_point(shift, memory.way_x, memory.way_y)
    told, lost = news.depth < HUGE, fix.trust == 0.0
    x, y = where(told, news.source_x, x), where(told, news.source_y, y)
    arrived = x * x + y * y < (2 * rules.radius) ** 2
    on_x, on_y = bounced(rules, belief, where(arrived, 1.0, x), y)
    scale = rules.max_distance * inverse_length(on_x, on_y)
    memory.way_x, memory.way_y = where(lost, on_x * scale, x), where(lost, on_y * scale, y)
    belief.way_x, belief.way_y = memory.way_x, memory.way_y
    belief.blocked = where(lost | (news.relayed > 0.0) | (~told & ~arrived), 1.0, 0.0)
    belief.target_vx, belief.target_vy = to_own_frame(fix, fix.vx, fix.vy)
