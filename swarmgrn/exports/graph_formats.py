"""The wiring of a network or circuit as GraphML and DOT, and a network's equations as LaTeX."""

import json
from collections.abc import Iterator

import networkx as nx

from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.control.circuits.graph import graph_of
from swarmgrn.networks.motifs import STEEPNESS, Drive
from swarmgrn.networks.network import Network

ARROWS = {"activates": "normal", "represses": "tee", "both": "odiamond"}
SHAPES = {
    "sense": "shape=ellipse",
    "constant": "shape=plaintext",
    "motif": "shape=box, style=rounded",
    "gene": 'shape=box, style="rounded,bold"',
    "drive": "shape=cds",
}


def graphml(network: Network | Circuit) -> str:
    graph = graph_of(network) if isinstance(network, Circuit) else network.to_networkx()
    # GraphML wants each edge's id to be unique in the whole graph.
    for number, (*_, attributes) in enumerate(graph.edges(data=True)):
        attributes["id"] = f"e{number}"
    lines = nx.generate_graphml(graph, named_key_ids=True, edge_id_from_attribute="id")
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *lines, ""])


def dot(network: Network | Circuit) -> str:
    """Write Graphviz's DOT. Names are quoted, since a zone may be called `edge` or `node`."""
    if isinstance(network, Circuit):
        name, statements = "circuit", _circuit_statements(network)
    else:
        name, statements = "network", _network_statements(network)
    body = (f"    {line};" for line in ("rankdir=LR", *statements))
    return "\n".join([f"digraph {name} {{", *body, "}", ""])


def _network_statements(network: Network) -> Iterator[str]:
    graph = network.to_networkx()
    for name, gene in graph.nodes(data=True):
        if gene:
            label = f"{name}\\n{gene['motif']} {gene['theta']:g}"
            yield f'"{name}" [shape=box, style=rounded, label="{label}"]'
        else:
            yield f'"{name}" [shape=circle]'
    for source, reader, effect in graph.edges(data="effect"):
        yield f'"{source}" -> "{reader}" [arrowhead={ARROWS[effect]}]'


def _circuit_statements(circuit: Circuit) -> Iterator[str]:
    """Yield the nodes and wires. A wire that passes between robots is dashed."""
    graph = graph_of(circuit)
    for name, node in graph.nodes(data=True):
        label = json.dumps(f"{node['label']}\n{node['caption']}".strip(), ensure_ascii=False)
        yield f'"{name}" [{SHAPES[node["kind"]]}, label={label}]'
    for source, reader, wire in graph.edges(data=True):
        attributes = [f"arrowhead={ARROWS.get(wire['effect'], 'dot')}"]
        if "weight" in wire:
            attributes.append(f'label="{wire["weight"]:g}"')
        if wire["heard"]:
            attributes.append("style=dashed")
        yield f'"{source}" -> "{reader}" [{", ".join(attributes)}]'


def latex(network: Network) -> str:
    """Write an `align` environment, which needs amsmath."""
    genes = network.genes
    leaves = [_morphogen(each.name) for each in network.morphogens]
    names = [*leaves, *(f"g_{{{i}}}" for i in range(1, len(genes))), "M"]
    lines = [] if genes else [f"M &= {_morphogen(network.symbol)}"]
    for name, gene, sources in zip(names[len(leaves) :], genes, network.wiring(), strict=False):
        motif, inputs = gene.part, [names[source] for source in sources]
        if motif.merge:
            inputs = [_drive(motif.merge, *inputs[:2]), inputs[2]]
        sign = " - " if motif.inverted else " + "
        theta = _typeset(gene.theta)
        terms = [rf"s\big({_drive(d, inputs[0], inputs[-1])};\ {theta}\big)" for d in motif.drives]
        constant = " + 1" if motif.inverted else ""
        lines.append(rf"\frac{{d{name}}}{{dt}} &= -{name}{constant}{sign}{sign.join(terms)}")
    lines.append(rf"s(x;\ \theta) &= \frac{{1}}{{1 + e^{{-{STEEPNESS:g}(x - \theta)}}}}")
    return "\n".join([f"% {network}", r"\begin{align}", " \\\\\n".join(lines), r"\end{align}", ""])


def _typeset(number: float) -> str:
    digits, _, exponent = f"{number:g}".partition("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits


def _drive(drive: Drive, a: str, b: str) -> str:
    return drive.written(a, b, f"{a} {b}")


def _morphogen(name: str) -> str:
    if name in ("p1", "p2"):
        return f"p_{name[1]}"
    return r"p_{\text{%s}}" % name.replace("_", r"\_")  # noqa: UP031 - an f-string needs 3.12
