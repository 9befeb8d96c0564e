"""A circuit's wiring as a graph, for pictures and for graph files."""

import itertools

import networkx as nx

from swarmgrn.control.circuits.circuit import (
    ONE,
    UP,
    Circuit,
    Node,
    argument_of,
    gene_heard,
    written,
)
from swarmgrn.networks.motifs import MOTIFS


def graph_of(circuit: Circuit) -> nx.MultiDiGraph:
    """Build the graph of a circuit.

    A node has a `kind` (sense, constant, motif, gene or drive), a `label` and a `caption`.
    An edge has an `effect`, and is `heard` if it passes between robots. One that belongs to a term
    has the number of that `term` in the whole circuit, and the term's last edge has its `weight`.
    """
    graph = nx.MultiDiGraph(expression=circuit.expression)
    serials, terms = itertools.count(1), itertools.count()

    def connect(node: Node, reader: str, **edge: object) -> None:
        gene = gene_heard(node.symbol) or node.symbol
        if node.inputs:
            name = f"motif:{next(serials)}"
            caption = f"\N{GREEK SMALL LETTER THETA} = {node.theta:.3g}"
            graph.add_node(name, kind="motif", label=node.symbol, caption=caption, theta=node.theta)
            for port, source in enumerate(node.inputs):
                effect = MOTIFS[node.symbol].effect(port)
                connect(source, name, effect=effect, port=port, term=edge["term"])
        elif node.symbol == ONE:
            name = f"constant:{next(serials)}"
            graph.add_node(name, kind="constant", label=ONE, caption="")
        elif gene in circuit.genes:
            name = f"gene:{gene}"
        else:
            name = f"sense:{node.symbol}"
            graph.add_node(name, kind="sense", label=node.symbol, caption="")
        graph.add_edge(name, reader, heard=gene != node.symbol, **edge)

    for line in circuit.lines:
        kind = "gene" if line.is_gene else "drive"
        graph.add_node(name := f"{kind}:{line.name}", kind=kind, label=line.name, caption="")
        if line.time_constant is not None:
            caption = f"{written(float(f'{line.time_constant:.3g}'))} s"
            graph.nodes[name].update(caption=caption, time_constant=line.time_constant)
        for term in line.terms:
            effect = "represses" if term.weight < 0 else "activates"
            connect(term.node, name, effect=effect, weight=term.weight, term=next(terms))
        if gene := argument_of(UP, line.name):
            graph.add_edge(f"gene:{gene}", name, effect="steers", heard=True)
    return graph
