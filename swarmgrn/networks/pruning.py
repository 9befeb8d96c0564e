"""The networks that are left when a part of one is cut out."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from swarmgrn.networks.motifs import MOTIFS, Motif
from swarmgrn.networks.network import Network

Path = tuple[int, ...]  # The index of the input taken at each gene, from the output down.
_MONOTONE = MOTIFS["POS"], MOTIFS["NEG"]


class NamedNode(NamedTuple):
    name: str  # a morphogen's own; or for a gene, G1, G2, ... and M, as in the pictures
    path: Path  # sorted by this, the nodes are in the order of `walk`
    node: Network


def named_nodes(network: Network) -> list[NamedNode]:
    """Every node, each after its inputs."""
    numbers = itertools.count(1)

    def visit(node: Network, path: Path) -> Iterator[NamedNode]:
        for port, source in enumerate(node.inputs):
            yield from visit(source, (*path, port))
        gene = (f"G{next(numbers)}" if path else "M") if node.inputs else None
        yield NamedNode(gene or node.symbol, path, node)

    return list(visit(network, ()))


def grafted(network: Network, path: Path, branch: Network) -> Network:
    """The network with `branch` in place of the node at `path`. It keeps its gains."""
    if not path:
        return branch.with_gains(network.gains)
    inputs = list(network.inputs)
    inputs[path[0]] = grafted(inputs[path[0]], path[1:], branch)
    return replace(network, inputs=tuple(inputs))


def prunings(network: Network) -> list[Network]:
    """List every network made by replacing one gene with one of its descendants."""
    return [
        grafted(network, path, below)
        for _, path, gene in named_nodes(network)
        for source in gene.inputs
        for below in source.walk()
    ]


def tidied(network: Network, motifs: Sequence[Motif]) -> Network:
    """Remove the parts that have no effect in any arena, using only these motifs.

    A gene that reads one input twice becomes the nearest gene that reads it once. POS or NEG at
    the output is dropped, since a monotone function of a field has that field's contours.
    """
    tidy = _without_twins(network, [motif for motif in motifs if motif.arity == 1])
    while tidy.part in _MONOTONE:
        tidy = tidy.inputs[0]
    return tidy if tidy is network else tidy.with_gains(network.gains)


def _without_twins(node: Network, unary: Sequence[Motif]) -> Network:
    inputs = tuple(_without_twins(source, unary) for source in node.inputs)
    if len(inputs) != 2 or inputs[0] != inputs[1]:
        return node if inputs == node.inputs else replace(node, inputs=inputs)
    if not unary:
        return inputs[0]
    levels = np.linspace(0, 1, 21)
    wanted = node.part(node.theta, levels, levels)
    thetas: Any = levels.round(2)[:, None]
    errors = np.square([motif(thetas, levels) - wanted for motif in unary]).sum(axis=2)
    nearest, theta = np.unravel_index(errors.argmin(), errors.shape)
    return Network(unary[nearest].name, inputs[:1], thetas[theta, 0], definition=unary[nearest])
