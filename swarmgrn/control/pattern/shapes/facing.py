"""From a robot's position in the plan to its belief.

A robot acts as if a target stood one standoff inside the nearest point of its part's edge. The
ring round that target touches the edge there, so whatever keeps a ring keeps the shape, and
`p1 = exp(-1 - d / standoff)` at a signed distance d from the edge.
"""

from sim.backend.lane_math import inverse_length
from sim.backend.lanes import Lanes, broadcast, maximum, where
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.missions.shape.edges import nearest_edge
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.pattern.shapes.fix import PART_STRIDE, Fix, Report, to_own_frame
from swarmgrn.control.pattern.shapes.plan import FILL, LENGTH, ShapePlan

NEAREST = 0.05  # The virtual target is never nearer than this, in standoffs.
DETOUR_SECONDS = 2.0


class Footing(LaneStruct):
    """Where a robot stands on its own part."""

    outside: Lanes  # the signed distance from the edge
    station: Lanes  # how far along the edge the nearest point is
    length: Lanes  # The length of the whole edge.
    fill: Lanes  # 1, or 0 for an outline
    spacing: Lanes


class Detour(LaneStruct):
    seconds: Lanes  # How much longer the robot follows the detour to its anchor.


@robot_stage
def face_part(
    rules: Rules, plan: ShapePlan, fix: Fix, footing: Footing, belief: Belief, report: Report
) -> None:
    nx = ny = broadcast(0.0)
    for part in range(len(plan.parts)):
        own = fix.part == part
        if own:
            outside, out_x, out_y, station = nearest_edge(plan.edges, part, fix.x, fix.y)
            nx, ny = where(own, out_x, nx), where(own, out_y, ny)
            footing.outside = where(own, outside, footing.outside)
            footing.station = where(own, station, footing.station)
            footing.length = where(own, plan.parts[part, LENGTH], footing.length)
            footing.fill = where(own, plan.parts[part, FILL], footing.fill)
    footing.spacing = broadcast(plan.spacing)
    distance = maximum(rules.standoff + footing.outside, NEAREST * rules.standoff)
    belief.distance = distance
    belief.target_x, belief.target_y = to_own_frame(fix, -distance * nx, -distance * ny)
    report.x, report.y = fix.x, fix.y
    report.part_and_trust = PART_STRIDE * fix.part + fix.trust


@robot_stage
def choose_detour(
    rules: Rules, gains: ScaledGains, fix: Fix, footing: Footing, detour: Detour, belief: Belief
) -> None:
    """Head for the anchor only when a wall keeps a robot from its part, or from moving with it.

    Much of a shape may be out of its anchor's sight, which is no reason for a detour.
    """
    away = footing.outside > gains.band
    x = where(away, belief.target_x, belief.target_vx)
    y = where(away, belief.target_y, belief.target_vy)
    wants_to_go = away | (x * x + y * y > (0.1 * rules.max_speed) ** 2)
    opposed = (x * belief.wall_nx + y * belief.wall_ny) * inverse_length(x, y) < -0.5
    hindered = wants_to_go & opposed & (belief.wall_distance < 2.0 * gains.wall_room)
    left = detour.seconds - where(belief.distance > rules.max_distance, 0.0, rules.time_step)
    detour.seconds = belief.blocked * where(hindered, DETOUR_SECONDS, maximum(left, 0.0))
    belief.blocked = where((detour.seconds > 0.0) | (fix.trust == 0.0), 1.0, 0.0)
