"""The two layers for one robot at a time, from its own belief and readings."""

from collections.abc import Callable

from sim.backend.lanes import where
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import Readings
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Belief, Message, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern import lower_layer
from swarmgrn.control.pattern.neighbours import Gaps, feel_neighbours, measure_gaps, steady_gaps
from swarmgrn.control.pattern.sources import exposure
from swarmgrn.control.pattern.upper_layer import Contour, Level, settle_genes, wire_networks
from swarmgrn.networks.alphabet import Encoded
from swarmgrn.networks.morphogens import Morphogen


def upper_layer_stages(
    mind: Mind, networks: Encoded, expose: Callable[[Mind, Morphogen, Level], Call] = exposure
) -> tuple[list[Call], Contour, Level]:
    """Return the stages that find the network's output at a robot, its contour, and that output."""
    wired, output = wire_networks(networks, 1, mind.block.inputs), Level()
    stages = [
        expose(mind, morphogen, Level.over(wired.slots[slot, 0]))
        for slot, morphogen in enumerate(networks.alphabet.morphogens)
        if slot in networks.symbols
    ]
    return [*stages, settle_genes(wired, output)], wired.contour, output


def local_gene_steering(mind: Mind, networks: Encoded) -> list[Call]:
    stages, contour, output = upper_layer_stages(mind, networks)
    known = mind.rules, mind.gains, contour, output, mind.belief, mind.readings
    return mind.steering(
        [*stages, _follow_genes(*known, Gaps(mind.robots), mind.message, mind.velocity)]
    )


@robot_stage
def _follow_genes(
    rules: Rules,
    gains: ScaledGains,
    contour: Contour,
    output: Level,
    belief: Belief,
    readings: Readings,
    gaps: Gaps,
    message: Message,
    velocity: Velocity,
) -> None:
    aim = lower_layer.follow_pattern(rules, gains, contour, output, belief)
    weight = lower_layer.gap_weight(rules, gains, belief.distance, aim.outside)
    message.rank, message.gap_weight = aim.rank, weight

    ahead, behind = measure_gaps(rules, gains, belief, readings, weight)
    ahead, behind = steady_gaps(gaps, ahead, behind, gains.gap_growth)
    along = lower_layer.spreading_speed(gains, ahead, behind)
    along = where(weight < lower_layer.OFF_PATTERN, along, 0.0)
    push_x, push_y = feel_neighbours(gains, readings, aim.rank)
    vx, vy = lower_layer.choose_velocity(gains, belief, aim, push_x, push_y, along)
    velocity.x, velocity.y = lower_layer.damp(rules, gains.inertia, vx, vy, velocity.x, velocity.y)
