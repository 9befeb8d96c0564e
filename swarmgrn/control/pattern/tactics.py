"""The pattern controller's steering in each mission, and a policy's extra senses there."""

from collections.abc import Callable
from typing import NamedTuple

from sim.backend.stages import Call
from sim.missions.encircle.mission import Encirclement
from sim.missions.herd.mission import Herding
from sim.missions.mission import Mission
from sim.missions.shape.mission import Formation
from swarmgrn.control.mind.minds import IdealMind, Mind
from swarmgrn.control.pattern.features import forming_features, herding_features
from swarmgrn.control.pattern.herding.genes import herding_gene_steering
from swarmgrn.control.pattern.ideal_genes import ideal_gene_steering
from swarmgrn.control.pattern.local_genes import local_gene_steering
from swarmgrn.control.pattern.shapes.genes import shape_gene_steering
from swarmgrn.control.policies.features import Features
from swarmgrn.networks.alphabet import Encoded


def _encircle(mind: Mind, networks: Encoded) -> list[Call]:
    if isinstance(mind, IdealMind):
        return ideal_gene_steering(mind, networks)
    return local_gene_steering(mind, networks)


class Tactics(NamedTuple):
    steering: Callable[[Mind, Encoded], list[Call]]
    plain_network: str  # The network behind a circuit's drive `pattern`.
    # This adds the mission's own senses to a mind. It returns any stages that must run before the
    # features are read, and the features.
    features: Callable[[Mind], tuple[list[Call], Features]] = lambda mind: ([], {})


TACTICS: dict[type[Mission], Tactics] = {
    Encirclement: Tactics(_encircle, "XOR(NEG(p2; 0.8), p1; 0)"),
    Herding: Tactics(herding_gene_steering, "lead", herding_features),
    Formation: Tactics(shape_gene_steering, "p1", forming_features),
}


def tactics_for(mission: Mission) -> Tactics:
    """Look up a mission's tactics, through its base classes. The default is to encircle."""
    lineage = type(mission.of_targets).__mro__
    return next((TACTICS[each] for each in lineage if each in TACTICS), TACTICS[Encirclement])
