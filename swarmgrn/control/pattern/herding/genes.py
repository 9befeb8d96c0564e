"""Herding by a gene network: robots crowd to the part of its pattern that is nearest the target.

The rule knows nothing of the goal. The route reaches a robot only through the morphogen `lead`, so
the network alone decides on which side of the target the robots stand, and how near.
"""

from sim.backend.lane_math import clip
from sim.backend.stages import Call, robot_stage
from sim.missions.herd.guidance import Homeward
from sim.robots.readings import Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief, Message, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern import lower_layer
from swarmgrn.control.pattern.herding.homeward import sense_homeward
from swarmgrn.control.pattern.local_genes import upper_layer_stages
from swarmgrn.control.pattern.neighbours import feel_neighbours
from swarmgrn.control.pattern.sources import LEAD_STANDOFFS, Decay, expose_to_point, exposure
from swarmgrn.control.pattern.upper_layer import Contour, Level
from swarmgrn.networks.alphabet import Encoded
from swarmgrn.networks.morphogens import Morphogen


def herding_gene_steering(mind: Mind, networks: Encoded) -> list[Call]:
    rules, belief, homeward = mind.rules, mind.belief, sense_homeward(mind)

    def expose(mind: Mind, morphogen: Morphogen, level: Level) -> Call:
        if morphogen.source != "lead":
            return exposure(mind, morphogen, level)
        decay = Decay(morphogen.length * rules.standoff)
        return _from_way_ahead(rules, decay, belief, homeward, level)

    stages, contour, output = upper_layer_stages(mind, networks, expose)
    known = rules, mind.gains, contour, output, belief, mind.readings
    pressing = _press_from_pattern(*known, mind.message, mind.velocity)
    return mind.steering([*stages, pressing])


@robot_stage
def _from_way_ahead(
    rules: Rules, decay: Decay, belief: Belief, homeward: Homeward, level: Level
) -> None:
    """Compute `lead` for a herded target, from a point a little ahead on its route."""
    ahead = LEAD_STANDOFFS * rules.standoff
    x, y = belief.target_x + ahead * homeward.x, belief.target_y + ahead * homeward.y
    expose_to_point(level, decay.length, x, y, belief.target_vx, belief.target_vy)


@robot_stage
def _press_from_pattern(
    rules: Rules,
    gains: ScaledGains,
    contour: Contour,
    output: Level,
    belief: Belief,
    readings: Readings,
    message: Message,
    velocity: Velocity,
) -> None:
    aim = lower_layer.follow_pattern(rules, gains, contour, output, belief)
    message.rank = aim.rank
    # The target's offset along the pattern: zero where the pattern comes nearest to it.
    offset = belief.target_y * aim.out_x - belief.target_x * aim.out_y
    along = clip(gains.spread * offset, -gains.approach, gains.approach) * (1.0 - belief.blocked)
    push_x, push_y = feel_neighbours(gains, readings, aim.rank)
    vx, vy = lower_layer.choose_velocity(gains, belief, aim, push_x, push_y, along)
    velocity.x, velocity.y = lower_layer.damp(rules, gains.inertia, vx, vy, velocity.x, velocity.y)
