"""Batches of networks or of rivals, as the simulator runs them.

Each has a row for every episode of the batch, or a single row for all.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from arenas.inputs.errors import InputError
from sim.backend.lanes import WIDTH
from sim.backend.stages import Call
from sim.block import Block
from sim.controller import CompiledController
from swarmgrn.control.herding.genes import herding_gene_steering
from swarmgrn.control.ideal_genes import ideal_gene_steering
from swarmgrn.control.local_genes import local_gene_steering
from swarmgrn.control.minds import IdealMind, Mind, mind_for
from swarmgrn.control.rivals.catalog import RIVALS
from swarmgrn.control.shapes.genes import shape_gene_steering
from swarmgrn.networks.alphabet import Encoded


def _encircle(mind: Mind, networks: Encoded) -> list[Call]:
    if isinstance(mind, IdealMind):
        return ideal_gene_steering(mind, networks)
    return local_gene_steering(mind, networks)


# How a network steers in each mission.
GENE_STEERING: dict[str, Callable[[Mind, Encoded], list[Call]]] = {
    "encircle": _encircle,
    "herd": herding_gene_steering,
    "shape": shape_gene_steering,
}


@dataclass(frozen=True)
class BuiltInController(CompiledController):
    gains: np.ndarray  # rows, as `gain_row` makes them

    def mind(self, block: Block) -> Mind:
        return mind_for(block, _own(self.gains, block))

    def steering(self, block: Block) -> list[Call]:
        return self.steering_with(self.mind(block))

    def steering_with(self, mind: Mind) -> list[Call]:
        raise NotImplementedError


@dataclass(frozen=True)
class GeneController(BuiltInController):
    networks: Encoded

    def steering_with(self, mind: Mind) -> list[Call]:
        steer = GENE_STEERING[mind.block.scenario.mission.name]
        return steer(mind, _own(self.networks, mind.block))


@dataclass(frozen=True)
class RivalController(BuiltInController):
    kind: str
    parameters: np.ndarray

    def steering_with(self, mind: Mind) -> list[Call]:
        check_rival_fits(self.kind, mind.block.scenario.mission.name)
        columns = _own(self.parameters, mind.block).take(range(WIDTH), axis=0, mode="clip").T
        return mind.steering(RIVALS[self.kind].rule(mind, columns))


def check_rival_fits(kind: str, mission: str) -> None:
    if mission not in RIVALS[kind].missions:
        fitting = " or ".join(name for name, each in RIVALS.items() if mission in each.missions)
        raise InputError(f"{kind} is no controller for the mission {mission}; try {fitting}")


def _own(rows: Any, block: Block) -> Any:
    return rows[block.episodes.start : block.episodes.stop] if len(rows) > 1 else rows
