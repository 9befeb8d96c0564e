"""A circuit's wiring diagram. One unit is one inch."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch

from arenas.inputs.files import PathLike
from arenas.inputs.values import Point
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.control.circuits.graph import graph_of
from swarmgrn.drawing.charts import BLUE, GREEN, ORANGE
from swarmgrn.drawing.circuit_layout import (
    PORT_SPACING,
    Channel,
    ChartLayout,
    Edge,
    lay_out_circuit,
)
from swarmgrn.drawing.diagrams import (
    EFFECTS,
    FAINT,
    INK,
    PALE,
    USUAL,
    diagram,
    draw_wire,
    legend_handles,
    wire_widths,
)

PITCH = 2.05  # The distance between columns.
BOX_WIDTH = 0.95
STUB = 0.42  # The straight end of a wire, where its weight is written.
# For each kind of node: the colours of its face, its edge and its text.
STYLES = {
    "sense": ("#E3F4EC", GREEN, INK),
    "constant": ("#F1F3F6", FAINT, INK),
    "motif": (PALE, BLUE, INK),
    "gene": (BLUE, BLUE, "white"),
    "drive": ("#FDF1D9", ORANGE, INK),
}


def draw_circuit(circuit: Circuit, path: PathLike, weights: Sequence[float] | None = None) -> None:
    """Draw a circuit. `weights` sets the thickness of each term's wires, in the written order."""
    graph = graph_of(circuit)
    widths = wire_widths(weights, sum(len(line.terms) for line in circuit.lines), "terms")
    layout = lay_out_circuit(graph)
    spans = np.array(
        [(y - layout.heights[k] / 2, y + layout.heights[k] / 2) for k, y in layout.ys.items()]
    )
    top, right = spans.min(), PITCH * max(layout.columns.values())
    margin = max(0.9, (6.6 - right) / 2)
    with diagram(path, (-margin, right + margin), (spans.max() + 0.6, top - 0.55)) as axes:
        _draw_wires(axes, graph, layout, widths)
        for name, node in graph.nodes(data=True):
            _draw_node(
                axes, node, PITCH * layout.columns[name], layout.ys[name], layout.heights[name]
            )
        for kind in ("sense", "gene", "drive"):
            for column in {layout.columns[n] for n, own in graph.nodes(data="kind") if own == kind}:
                axes.text(PITCH * column, top - 0.22, f"{kind}s", color=FAINT, ha="center", size=10)
        handles = legend_handles({effect for *_, effect in graph.edges(data="effect")})
        if circuit.broadcast:
            handles.append(Line2D([], [], color=FAINT, linestyle="--", label="from neighbours"))
        axes.legend(handles=handles, loc="lower center", ncols=5, fontsize=8.5, columnspacing=1)


def _draw_wires(
    axes: Axes, graph: nx.MultiDiGraph, layout: ChartLayout, widths: np.ndarray
) -> None:
    """Draw the wires. Shared segments are grey, and the last has the colour of its effect."""
    shared: dict[tuple[Hashable, Hashable], float] = {}
    for reader in graph:
        edges: list[Edge] = list(graph.in_edges(reader, keys=True))
        edges.sort(key=lambda edge: layout.ys[layout.routes[edge][-2]])
        for port, edge in enumerate(edges):
            wire, route = graph.edges[edge], layout.routes[edge]
            width = widths[wire["term"]] if "term" in wire else USUAL
            for pair in pairwise(route[:-1]):
                shared[pair] = max(shared.get(pair, 0), width)
            x = PITCH * layout.columns[reader] - BOX_WIDTH / 2 - 0.06
            y = layout.ys[reader] + PORT_SPACING * (port - (len(edges) - 1) / 2)
            _, colour, marker = EFFECTS[wire["effect"]]
            stub = STUB if "weight" in wire else 0
            points = _curve(*_exit(graph, layout, route[-2]), (x - stub, y), 1)
            draw_wire(axes, [*points, *[(x, y)] * 3], colour, width, wire["heard"])
            axes.plot(x, y, marker=marker, color=colour, ms=9 if marker == "|" else 4.5, mew=2)
            if stub:
                weight = f"{wire['weight']:.3g}".replace("-", "\N{MINUS SIGN}")
                axes.text(x - 0.09, y - 0.035, weight, color=INK, ha="right", size=7)
    for (before, channel), width in shared.items():
        assert isinstance(channel, Channel)
        (x, y), direction = _exit(graph, layout, channel)
        points = _curve(*_exit(graph, layout, before), (x - direction * BOX_WIDTH, y), direction)
        draw_wire(axes, [*points, *[(x, y)] * 3], FAINT, width, channel.heard)


def _exit(graph: nx.MultiDiGraph, layout: ChartLayout, item: Hashable) -> tuple[Point, int]:
    """Return where a wire leaves a node or a channel, and its direction: 1 right, or -1 left."""
    direction = -1 if isinstance(item, Channel) and item.runs_back else 1
    width = BOX_WIDTH if isinstance(item, Channel) else _width_of(graph.nodes[item])
    return (PITCH * layout.columns[item] + direction * width / 2, layout.ys[item]), direction


def _curve(start: Point, leaving: int, end: Point, arriving: int) -> list[Point]:
    """Return the four points of a cubic Bezier curve that is level at both ends."""
    if leaving == arriving:
        middles = [(start[0] + end[0]) / 2] * 2
    else:
        middles = [leaving * (max(leaving * start[0], leaving * end[0]) + 0.28)] * 2
    return [start, (middles[0], start[1]), (middles[1], end[1]), end]


def _width_of(node: dict[str, Any]) -> float:
    return 0.22 if node["kind"] == "constant" else BOX_WIDTH


def _draw_node(axes: Axes, node: dict[str, Any], x: float, y: float, height: float) -> None:
    (face, edge, ink), width = STYLES[node["kind"]], _width_of(node)
    rounding = height / 2 if node["kind"] in ("sense", "constant") else 0.09
    corner, style = (x - width / 2, y - height / 2), f"round,pad=0,rounding_size={rounding}"
    axes.add_artist(FancyBboxPatch(corner, width, height, style, fc=face, ec=edge, lw=1.3))
    size = 7.5 if node["kind"] == "constant" else min(10.5, 92 / len(node["label"]))
    lift = 0.07 if node["caption"] else 0
    words: dict[str, Any] = {"color": ink, "ha": "center", "va": "center_baseline"}
    axes.text(x, y - lift, node["label"], size=size, weight="bold", **words)
    if node["caption"]:
        axes.text(x, y + 0.11, node["caption"], size=7.5, **words)
