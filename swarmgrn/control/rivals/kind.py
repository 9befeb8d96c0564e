"""The rivals with a fixed set of parameters, as a kind of controller."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arenas.inputs import values
from arenas.inputs.errors import InputError, either, located
from sim.backend import lanes
from sim.backend.stages import Call
from sim.block import Block
from sim.controller import Genomes
from sim.scenario import Scenario
from swarmgrn.control.compiled import BuiltInController, greatest_needs, own_rows
from swarmgrn.control.kind import Kind
from swarmgrn.control.mind.bare import BareMind
from swarmgrn.control.mind.gains import gain_row
from swarmgrn.control.mind.minds import gain_needs, gain_table
from swarmgrn.control.rivals.baseline import Baseline, bounds_of
from swarmgrn.control.rivals.catalog import RIVALS
from swarmgrn.networks.gains import Gains


@dataclass(frozen=True)
class RivalController(BuiltInController):
    gains: np.ndarray  # A row for each controller, from `gain_row`.
    kind: str
    parameters: np.ndarray

    def mind(self, block: Block) -> BareMind:
        check_rival_fits(self.kind, block.scenario)
        return RIVALS[self.kind].mind(block, own_rows(self.gains, block))

    def steering_with(self, mind: Any) -> list[Call]:
        rows = own_rows(self.parameters, mind.block).take(range(lanes.WIDTH), axis=0, mode="clip")
        columns = mind.block.inputs["parameters"] = lanes.zeros(rows.shape[1])
        columns[:] = rows.T
        return mind.steering(RIVALS[self.kind].rule(mind, columns))

    def genomes(self, scenario: Scenario, blocks: Sequence[range]) -> Genomes:
        gains = gain_table(self.gains, scenario)
        tables = {"gains": gains, "parameters": self.parameters}
        return Genomes((Baseline, self.kind), greatest_needs(blocks, gain_needs(gains)), tables)


def check_rival_fits(kind: str, scenario: Scenario) -> None:
    mission = scenario.mission.of_targets.name
    if RIVALS[kind].missions and mission not in RIVALS[kind].missions:
        fitting = either(
            [name for name, each in RIVALS.items() if mission in each.missions]
            or ["a circuit", "chocolate"]
        )
        setting = f"the mission {mission}" if scenario.arena.targets else "an arena with no target"
        raise InputError(f"{kind} is no controller for {setting}; try {fitting}")


class RivalKind(Kind):
    holds, key = Baseline, "baseline"

    def compiled(self, controller: Baseline) -> RivalController:
        gains = gain_row(controller.gains)[None]
        return RivalController(gains, controller.kind, np.array([controller.parameters]))

    def document(self, controller: Baseline) -> dict[str, Any]:
        """Write the oldest format that can hold the rival: 2 adds gains, and 3 needs no target."""
        gains = {"gains": dict(controller.gains)} if controller.gains else {}
        named = dict(zip(bounds_of(controller.kind), controller.parameters, strict=True))
        version = 3 if not RIVALS[controller.kind].missions else 2 if gains else 1
        return {"format": version, "baseline": controller.kind, "parameters": named, **gains}

    def read(self, document: Any) -> Baseline:
        keys = values.table(document, ["format", "baseline", "parameters"], ["gains", "notes"])
        with located("gains"):
            gains = Gains(keys.get("gains"))
        names = bounds_of(kind := str(keys["baseline"]).lower())
        with located("parameters"):
            named = values.table(keys["parameters"], names)
            return Baseline(kind, tuple(named[name] for name in names), gains)

    def check_fits(self, controller: Baseline, scenario: Scenario) -> None:
        check_rival_fits(controller.kind, scenario)
