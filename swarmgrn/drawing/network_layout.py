"""Where each node of a network goes in a drawing."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from swarmgrn.networks.network import Network


@dataclass(frozen=True)
class PlacedNode:
    """A node. Each morphogen has a slot of its own, and a gene sits midway across its inputs."""

    network: Network
    name: str
    """p1 or p2, or as in `Network.to_networkx`: G1, G2, ... and M."""
    slot: float
    level: int
    """0 for the output, 1 for what it reads, and so on."""
    inputs: tuple["PlacedNode", ...]

    def walk(self) -> Iterator["PlacedNode"]:
        """Yield every node, each after its inputs."""
        for source in self.inputs:
            yield from source.walk()
        yield self

    @property
    def slots(self) -> int:
        return sum(not node.inputs for node in self.walk())


def lay_out(network: Network) -> PlacedNode:
    slots, genes = itertools.count(), itertools.count(1)

    def place(node: Network, level: int) -> PlacedNode:
        inputs = tuple(place(source, level + 1) for source in node.inputs)
        if not inputs:
            return PlacedNode(node, node.symbol, next(slots), level, ())
        name = f"G{next(genes)}" if level else "M"
        return PlacedNode(node, name, (inputs[0].slot + inputs[-1].slot) / 2, level, inputs)

    return place(network, 0)
