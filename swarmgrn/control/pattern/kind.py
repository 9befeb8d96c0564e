"""Gene networks as a kind of controller."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote
from sim.backend.stages import Call
from sim.block import Block
from sim.controller import Genomes
from sim.scenario import Scenario
from swarmgrn.control.compiled import BuiltInController, greatest_needs, own_rows
from swarmgrn.control.kind import Kind
from swarmgrn.control.mind.gains import gain_row
from swarmgrn.control.mind.minds import Mind, gain_needs, gain_table, mind_for
from swarmgrn.control.pattern.tactics import tactics_for
from swarmgrn.control.pattern.upper_layer import draws_a_pattern, genes_needed, wiring_of
from swarmgrn.networks.alphabet import Encoded, encode
from swarmgrn.networks.expression import parse_network
from swarmgrn.networks.gains import Gains
from swarmgrn.networks.network import Network


@dataclass(frozen=True)
class GeneController(BuiltInController):
    gains: np.ndarray  # rows, as `gain_row` makes them
    networks: Encoded

    def mind(self, block: Block) -> Mind:
        check_has_targets(block.scenario)
        return mind_for(block, own_rows(self.gains, block))

    def steering_with(self, mind: Mind) -> list[Call]:
        steer = tactics_for(mind.block.scenario.mission).steering
        return steer(mind, own_rows(self.networks, mind.block))

    def genomes(self, scenario: Scenario, blocks: Sequence[range]) -> Genomes:
        networks, gains = self.networks, gain_table(self.gains, scenario)
        sensed = networks.symbols[..., None] == np.arange(len(networks.alphabet.morphogens))
        forms = greatest_needs(
            blocks, genes_needed(networks)[:, None], sensed.any(axis=1), gain_needs(gains)
        )
        tables = wiring_of(networks)._asdict() | {"gains": gains}
        return Genomes((Network, networks.alphabet), forms, tables)


def check_has_targets(scenario: Scenario) -> None:
    if not scenario.arena.targets:
        raise InputError(
            f"a network draws its pattern about targets, and {quote(scenario.arena.name)} has "
            "none; use a circuit, such as `swarmgrn evolve` designs for this arena"
        )


class NetworkKind(Kind):
    holds, key = Network, "expression"

    def compiled(self, controller: Network) -> GeneController:
        encoded = encode([controller])
        if not draws_a_pattern(encoded)[0]:
            raise InputError(
                f"network {quote(controller.expression)} draws no pattern: its output does not "
                "change with p1 at the standoff distance"
            )
        return GeneController(gain_row(controller.gains)[None], encoded)

    def document(self, controller: Network) -> dict[str, Any]:
        """Format 1 has no gains, and only p1, p2 and the built-in motifs."""
        gains = {"gains": dict(controller.gains)} if controller.gains else {}
        newest = 1 if controller.is_classic else 2
        return {"format": newest, "expression": str(controller.with_gains({})), **gains}

    def read(self, document: Any) -> Network:
        keys = values.table(document, ["format", "expression"], ["gains", "notes"])
        with located("gains"):
            gains = Gains(keys.get("gains"))
        if not isinstance(keys["expression"], str):
            raise InputError(f"expression must be text, not {quote(keys['expression'])}")
        network = parse_network(keys["expression"])
        return network.with_gains({**network.gains, **gains})

    def caption(self, controller: Network) -> str:
        return controller.expression

    def nodes(self, controller: Network) -> int:
        return controller.nodes

    def check_fits(self, controller: Network, scenario: Scenario) -> None:
        check_has_targets(scenario)
