"""The lower layer: a robot settles on the pattern, spreads along it, or queues outside it.

Pull and push are the steady state of H-GRN's gene and protein equations (Jin, Guo and Meng 2012),
damped so that a 0.1 s step is stable. docs/reference/model.md explains each rule.
"""

from typing import Any, NamedTuple

from sim.backend.compiling import inlined
from sim.backend.lane_math import clip, decay, inverse_length
from sim.backend.lanes import Lanes, Mask, maximum, minimum, where
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.pattern.upper_layer import Contour

OFF_PATTERN = 1e9  # This gap weight makes robots on the pattern ignore its sender.


class Aim(NamedTuple):
    """Where a robot would go if it were alone."""

    vx: Lanes
    vy: Lanes
    out_x: Lanes  # the pattern's outward normal
    out_y: Lanes
    outside: Lanes  # how far outside the pattern it is
    rank: Lanes  # of two neighbours, the one of higher rank gives way


@inlined
def follow_pattern(
    rules: Rules, gains: ScaledGains, contour: Contour, output: Any, belief: Any
) -> Aim:
    """Compute a robot's aim from the network's output M, its gradient and its rate of change.

    `output` is a `Level` and `belief` a `Belief`, or plain tuples with the same fields.
    """
    reach = rules.standoff / 1.5
    scale = contour.sign * inverse_length(output.by_x, output.by_y)
    nx, ny = -scale * output.by_x, -scale * output.by_y
    outside = clip((contour.level - output.value) * scale, -reach, reach)

    # Across the pattern, keep pace with the pattern itself: it cannot follow a target into a wall.
    tvx, tvy, drift = belief.target_vx, belief.target_vy, output.by_time * scale
    slip = clip(drift, -rules.max_speed, rules.max_speed) - (tvx * nx + tvy * ny)
    speed = slip - minimum(gains.pull * outside, gains.approach)
    rank = maximum(maximum(outside, belief.distance - rules.standoff), 0.0) * gains.priority
    aim = Aim(tvx + speed * nx, tvy + speed * ny, nx, ny, outside, rank)

    astray = is_astray(rules, belief)
    if astray:
        back = find_way(rules, gains, belief)
        aim = Aim(
            where(astray, back.vx, aim.vx),
            where(astray, back.vy, aim.vy),
            where(astray, back.out_x, aim.out_x),
            where(astray, back.out_y, aim.out_y),
            where(astray, back.outside, aim.outside),
            where(astray, back.rank, aim.rank),
        )
    return aim


@inlined
def is_astray(rules: Rules, belief: Belief) -> Mask:
    return (belief.blocked > 0.0) | (belief.distance > rules.max_distance)


@inlined
def find_way(rules: Rules, gains: ScaledGains, belief: Belief) -> Aim:
    """Aim a straggler at the target, or at the waypoint round whatever blocks it."""
    blocked = belief.blocked > 0.0
    x = where(blocked, belief.way_x, belief.target_x)
    y = where(blocked, belief.way_y, belief.target_y)
    scale = inverse_length(x, y)
    x, y = x * scale, y * scale
    vx = where(blocked, gains.hurry * x, belief.target_vx + gains.approach * x)
    vy = where(blocked, gains.hurry * y, belief.target_vy + gains.approach * y)
    outside = maximum(belief.distance - rules.standoff, 2 * gains.joining)
    return Aim(vx, vy, -x, -y, outside, outside * gains.priority)


@inlined
def push_between(
    gains: ScaledGains, dx: Lanes, dy: Lanes, outranks_by: Lanes
) -> tuple[Lanes, Lanes]:
    """The push on a robot and on its neighbour, as multiples of the vector between them."""
    push = maximum(gains.space * gains.space / (dx * dx + dy * dy + 1e-12) - 1.0, 0.0)
    shift = push * clip(outranks_by, -1.0, 1.0)
    return push + shift, push - shift


@inlined
def gap_weight(rules: Rules, gains: ScaledGains, distance: Lanes, outside: Lanes) -> Lanes:
    """Return a robot's weight in a gap.

    A squared gap is multiplied by the weights of its two ends. Near the target the same gap is a
    wider angle, so it weighs more.
    """
    weight = decay(distance - rules.standoff, gains.gap_length)
    return where(outside > gains.joining, OFF_PATTERN, weight)


@inlined
def spreading_speed(gains: ScaledGains, ahead: Lanes, behind: Lanes) -> Lanes:
    """Return the anticlockwise speed along the pattern, from the gap on each side."""
    return clip(gains.spread * (ahead - behind), -gains.approach, gains.approach)


@inlined
def choose_velocity(
    gains: ScaledGains, belief: Any, aim: Aim, push_x: Lanes, push_y: Lanes, along: Lanes
) -> tuple[Lanes, Lanes]:
    """Combine aim, pushes and spreading. On the pattern, avoiding walls is the network's job."""
    nx, ny = aim.out_x, aim.out_y
    off = clip(aim.outside * (1 / gains.band), 0.0, 1.0)
    px, py = gains.push * push_x, gains.push * push_y
    resisted = (px * nx + py * ny) * (1.0 - off) * (1 - gains.push_across)
    vx = aim.vx + px - resisted * nx - along * ny
    vy = aim.vy + py - resisted * ny + along * nx

    least = gains.wall_push * (gains.wall_room - belief.wall_distance)
    away = off * maximum(least - (vx * belief.wall_nx + vy * belief.wall_ny), 0.0)
    return vx + away * belief.wall_nx, vy + away * belief.wall_ny


@inlined
def damp(
    rules: Rules, inertia: Lanes, vx: Lanes, vy: Lanes, old_vx: Lanes, old_vy: Lanes
) -> tuple[Lanes, Lanes]:
    scale = (1 - inertia) * minimum(rules.max_speed * inverse_length(vx, vy), 1.0)
    return inertia * old_vx + scale * vx, inertia * old_vy + scale * vy
