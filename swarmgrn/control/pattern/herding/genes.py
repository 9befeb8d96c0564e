"""Herding by a gene network. Robots settle on its pattern, and crowd to the part of it that is
nearest the target.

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
from swarmgrn.control.pattern.neighbours import feel_neighbours
from swarmgrn.control.pattern.sources import LEAD_STANDOFFS, Decay, expose_to_point, exposure
from swarmgrn.control.pattern.upper_layer import Contour, Level, settle_genes, wire_networks
from swarmgrn.networks.alphabet import Encoded


def herding_gene_steering(mind: Mind, networks: Encoded) -> list[Call]:
    rules, belief, homeward = mind.rules, mind.belief, sense_homeward(mind)
    wired, output, stages = wire_networks(networks, 1, mind.block.inputs), Level(), []
    for slot, morphogen in enumerate(networks.alphabet.morphogens):
        if slot in networks.symbols:
            level, decay = Level.over(wired.slots[slot, 0]), morphogen.length * rules.standoff
            stages.append(
                _from_way_ahead(rules, Decay(decay), belief, homeward, level)
                if morphogen.source == "lead"
                else exposure(mind, morphogen, level)
            )
    known = rules, mind.gains, wired.contour, output, belief, mind.readings
    pressing = _press_from_pattern(*known, mind.message, mind.velocity)
    return mind.steering([*stages, settle_genes(wired, output), pressing])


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
