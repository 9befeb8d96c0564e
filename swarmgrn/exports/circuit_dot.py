"""A circuit's wiring in Graphviz's DOT language."""

import json

from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.control.circuits.graph import graph_of
from swarmgrn.exports.graph_formats import ARROWS

SHAPES = {
    "sense": "shape=ellipse",
    "constant": "shape=plaintext",
    "motif": "shape=box, style=rounded",
    "gene": 'shape=box, style="rounded,bold"',
    "drive": "shape=cds",
}


def circuit_dot(circuit: Circuit) -> str:
    """A wire that passes between robots is dashed."""
    graph, lines = graph_of(circuit), ["rankdir=LR"]
    for name, node in graph.nodes(data=True):
        label = json.dumps(f"{node['label']}\n{node['caption']}".strip(), ensure_ascii=False)
        lines.append(f'"{name}" [{SHAPES[node["kind"]]}, label={label}]')
    for source, reader, wire in graph.edges(data=True):
        looks = [f"arrowhead={ARROWS.get(wire['effect'], 'dot')}"]
        if "weight" in wire:
            looks.append(f'label="{wire["weight"]:g}"')
        if wire["heard"]:
            looks.append("style=dashed")
        lines.append(f'"{source}" -> "{reader}" [{", ".join(looks)}]')
    return "\n".join(["digraph circuit {", *(f"    {line};" for line in lines), "}", ""])
