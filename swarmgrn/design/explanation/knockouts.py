"""The parts of a controller, each with the controllers that lack it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from swarmgrn.control.circuits.circuit import ONE, Circuit, Line, Node, Summand
from swarmgrn.networks.motifs import MAX_COEFFICIENT, Drive, Motif
from swarmgrn.networks.network import Network
from swarmgrn.networks.pruning import grafted, named_nodes

Explicable = Network | Circuit

# Neither language has a constant 0, so a sense is silenced by a gene that never turns on.
_SILENCER = Motif("SILENCED", 1, (Drive(one=-MAX_COEFFICIENT),))
_ZERO = Node("NEG", (Node(ONE),), 0.0)


class RemovablePart(NamedTuple):
    kind: str  # gene, term, drive, sense or gain
    name: str
    without: list[Explicable]  # the ways to do without it; the fittest of them counts


def parts_of(controller: Explicable) -> list[RemovablePart]:
    if isinstance(controller, Network):
        return list(_network_parts(controller))
    return list(_circuit_parts(controller))


def _network_parts(network: Network) -> Iterator[RemovablePart]:
    """A gene gives way to one of its inputs, a sense reads 0, and a gain takes its default."""
    nodes = named_nodes(network)
    for name, path, node in nodes:
        if node.inputs:
            bypassed: list[Explicable] = [grafted(network, path, each) for each in node.inputs]
            yield RemovablePart("gene", f"{name} ({node.symbol})", bypassed)
    for sense in dict.fromkeys(name for name, _, node in nodes if not node.inputs):
        yield RemovablePart("sense", sense, [_silenced(network, sense)])
    for gain, value in network.gains.items():
        others = {name: each for name, each in network.gains.items() if name != gain}
        yield RemovablePart("gain", f"{gain}={value:g}", [network.with_gains(others)])
    if len(network.gains) > 1:
        yield RemovablePart("gain", "all together", [network.with_gains({})])


def _silenced(node: Network, sense: str) -> Network:
    if node.inputs:
        return replace(node, inputs=tuple(_silenced(each, sense) for each in node.inputs))
    if node.symbol != sense:
        return node
    return Network(_SILENCER.name, (node,), gains=node.gains, definition=_SILENCER)


def _circuit_parts(circuit: Circuit) -> Iterator[RemovablePart]:
    """A term has the weight 0, a gene stays at 0, a drive loses its line, and a sense reads 0.

    The terms come first, in their written order.
    """
    for line in circuit.lines:
        for index, term in enumerate(line.terms):
            terms = (*line.terms[:index], term._replace(weight=0.0), *line.terms[index + 1 :])
            name = f"{line.name}: {'-' if term.weight < 0 else ''}{term}"
            yield RemovablePart("term", name, [_with_terms(circuit, line, terms)])
    for line in circuit.lines:
        if line.is_gene:
            yield RemovablePart(
                "gene", line.name, [_with_terms(circuit, line, (Summand(0.0, Node(ONE)),))]
            )
        elif len(line.terms) > 1:
            others = tuple(each for each in circuit.lines if each is not line)
            yield RemovablePart("drive", line.name, [Circuit(others)])
    for sense in dict.fromkeys(leaf for line in circuit.lines for leaf in line.leaves()):
        if sense not in (ONE, *circuit.genes):
            yield RemovablePart("sense", sense, [_with_zero_for(circuit, sense)])


def _with_terms(circuit: Circuit, line: Line, terms: tuple[Summand, ...]) -> Circuit:
    return _mapped(circuit, lambda each: terms if each is line else each.terms)


def _with_zero_for(circuit: Circuit, sense: str) -> Circuit:
    def silenced(node: Node) -> Node:
        if node.symbol == sense:
            return _ZERO
        return node._replace(inputs=tuple(map(silenced, node.inputs)))

    return _mapped(circuit, lambda line: tuple(Summand(w, silenced(n)) for w, n in line.terms))


def _mapped(circuit: Circuit, terms_of: Callable[[Line], tuple[Summand, ...]]) -> Circuit:
    return Circuit(tuple(line._replace(terms=terms_of(line)) for line in circuit.lines))
