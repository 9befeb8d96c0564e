"""How a gene network forms a shape. Its pattern is the outline, bent near obstacles. Robots stand
on the pattern, or for a filled shape anywhere inside it."""

from sim.backend.lane_math import clip, inverse_length
from sim.backend.lanes import broadcast, maximum, minimum, where
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern import lower_layer
from swarmgrn.control.pattern.local_genes import upper_layer_stages
from swarmgrn.control.pattern.shapes import spreading
from swarmgrn.control.pattern.shapes.facing import Footing
from swarmgrn.control.pattern.shapes.fix import Fix, Report
from swarmgrn.control.pattern.shapes.perceiving import perceive_shape
from swarmgrn.control.pattern.upper_layer import Contour, Level
from swarmgrn.networks.alphabet import Encoded


def shape_gene_steering(mind: Mind, networks: Encoded) -> list[Call]:
    percepts = perceive_shape(mind)
    stages, contour, output = upper_layer_stages(mind, networks)
    known = mind.rules, mind.gains, contour, output, mind.belief, mind.readings
    return mind.steering([*stages, _form_shape(*known, *percepts, mind.velocity)])


@robot_stage
def _form_shape(
    rules: Rules,
    gains: ScaledGains,
    contour: Contour,
    output: Level,
    belief: Belief,
    readings: Readings,
    fix: Fix,
    footing: Footing,
    report: Report,
    velocity: Velocity,
) -> None:
    aim = lower_layer.follow_pattern(rules, gains, contour, output, belief)
    vx, vy, nx, ny, outside = aim.vx, aim.vy, aim.out_x, aim.out_y, aim.outside
    arrived = ~lower_layer.is_astray(rules, belief)
    on_line, in_area = arrived & (footing.fill == 0.0), arrived & (footing.fill > 0.0)
    report.note = where(on_line, footing.station, spreading.NO_STATION)

    along = broadcast(0.0)
    if on_line:
        speed = spreading.spread_along(rules, gains, fix, footing, readings)
        along = where(on_line, clip(speed, -gains.approach, gains.approach), 0.0)
    if in_area:
        free_x, free_y = spreading.spread_over(rules, gains, fix, footing, readings)
        scale = minimum(gains.approach * inverse_length(free_x, free_y), 1.0)
        free_x, free_y = belief.target_vx + scale * free_x, belief.target_vy + scale * free_y
        # However hard it is pressed, a robot goes outwards no faster than the pull would take it.
        margin = gains.pull * gains.inset * footing.spacing
        excess = maximum((free_x - vx) * nx + (free_y - vy) * ny + margin, 0.0)
        vx, vy = where(in_area, free_x - excess * nx, vx), where(in_area, free_y - excess * ny, vy)

    push_x, push_y = spreading.feel_bodies(rules, gains, footing, readings)
    # A robot deep inside an outline is as much off it as one outside, and so minds the walls.
    off = where(on_line, abs(outside), outside)
    aim = lower_layer.Aim(vx, vy, nx, ny, off, aim.rank)
    vx, vy = lower_layer.choose_velocity(gains, belief, aim, push_x, push_y, along)
    velocity.x, velocity.y = lower_layer.damp(rules, gains.inertia, vx, vy, velocity.x, velocity.y)
