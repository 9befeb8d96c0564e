"""A network that shows the level of each of its nodes in each robot, as a circuit does."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.lanes import load, store
from sim.backend.stages import Call, robot_stage
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern.kind import GeneController
from swarmgrn.control.pattern.upper_layer import VALUE, WiredNetworks
from swarmgrn.networks.pruning import named_nodes


class _Log(NamedTuple):
    levels: np.ndarray  # (slot, robot, lane)


@dataclass(frozen=True)
class WatchedGeneController(GeneController):
    """A controller of one network, whose frames have a layer `gene:NAME` for each node."""

    def steering_with(self, mind: Mind) -> list[Call]:
        calls = super().steering_with(mind)
        place, wired = next(
            (place, argument)
            for place, call in enumerate(calls)
            for argument in call.arguments
            if hasattr(argument, "slots")
        )
        log = lanes.zeros(len(wired.slots), mind.robots)
        for name, slot in self._slots().items():
            mind.block.layers[f"gene:{name}"] = log[slot]
        return [*calls[: place + 1], _note_levels(wired, _Log(log)), *calls[place + 1 :]]

    def _slots(self) -> dict[str, int]:
        """Map each node's name to its slot. Genes are wired in reverse prefix order."""
        morphogens, nodes = self.networks.alphabet.morphogens, named_nodes(self.networks.network(0))
        slots, last = {}, len(morphogens) - 1
        for name, _, node in sorted(nodes, key=lambda each: each.path, reverse=True):
            last += (len(node.inputs) + 1) // 2
            slots[name] = last if node.inputs else morphogens.index(node.part)
        return {
            name: slots[name] for name, _, _ in sorted(nodes, key=lambda n: bool(n.node.inputs))
        }


@robot_stage
def _note_levels(wired: WiredNetworks, log: _Log, robot: int) -> None:
    """Copy one robot's levels. The slots hold either all robots' or only the current robot's."""
    point = min(robot, wired.slots.shape[1] - 1)
    for slot in range(len(log.levels)):
        store(log.levels, (slot, robot), load(wired.slots, (slot, point, VALUE)))
