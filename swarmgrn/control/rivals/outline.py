"""`outline`: the rule of `ring`, with equal gaps along a shape's edge in place of equal angles."""

import numpy as np

from sim.backend.lanes import broadcast, minimum, where
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import NEIGHBOURS, Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern import lower_layer
from swarmgrn.control.pattern.neighbours import Gaps, steady_gaps
from swarmgrn.control.pattern.shapes import spreading
from swarmgrn.control.pattern.shapes.facing import Footing
from swarmgrn.control.pattern.shapes.fix import Fix, Report
from swarmgrn.control.pattern.shapes.perceiving import perceive_shape
from swarmgrn.control.rivals.ring import BOUNDS, Ring, ring_velocity
from swarmgrn.control.rivals.rival import Rival


@robot_stage
def _keep_outline(
    rules: Rules,
    gains: ScaledGains,
    ring: Ring,
    belief: Belief,
    readings: Readings,
    gaps: Gaps,
    fix: Fix,
    footing: Footing,
    report: Report,
    velocity: Velocity,
) -> None:
    report.note = where(lower_layer.is_astray(rules, belief), spreading.NO_STATION, footing.station)
    ahead = behind = broadcast(2 * rules.standoff)
    for slot in range(readings.counts[NEIGHBOURS]):
        arc, counts = spreading.arc_to(readings, slot, fix, footing)
        gap = spreading.gap_to(rules, readings, slot, footing, arc)
        ahead = where(counts & (arc > 0.0), minimum(gap, ahead), ahead)
        behind = where(counts & (arc < 0.0), minimum(gap, behind), behind)
    ahead, behind = steady_gaps(gaps, ahead, behind, gains.gap_growth)
    vx, vy = ring_velocity(rules, ring, belief, ahead - behind)
    push_x, push_y = spreading.feel_bodies(rules, gains, footing, readings)
    vx, vy = vx + ring.push * push_x, vy + ring.push * push_y
    vx, vy = spreading.travel_or_return(rules, gains, belief, vx, vy, push_x, push_y)
    velocity.x, velocity.y = lower_layer.damp(rules, ring.inertia, vx, vy, velocity.x, velocity.y)


def _rule(mind: Mind, parameters: np.ndarray) -> list[Call]:
    known = mind.rules, mind.gains, Ring.over(parameters), mind.belief, mind.readings
    return [_keep_outline(*known, Gaps(mind.robots), *perceive_shape(mind), mind.velocity)]


OUTLINE = Rival(BOUNDS, _rule, ("shape",))
