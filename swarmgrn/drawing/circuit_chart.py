"""A circuit's wiring diagram. One unit is one inch."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, PathPatch
from matplotlib.path import Path

from arenas.inputs.files import PathLike
from arenas.inputs.values import Point
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.control.circuits.graph import graph_of
from swarmgrn.drawing.charts import BLUE, GREEN, ORANGE
from swarmgrn.drawing.circuit_layout import PORT_SPACING, CircuitLayout, Edge, Lane, lay_out_circuit
from swarmgrn.drawing.diagrams import EFFECTS, FAINT, INK, PALE, USUAL, diagram, wire_widths

PITCH, BOX_WIDTH, STUB = 2.05, 0.95, 0.42  # between columns; and the straight end of a wire
# For each kind of node: its face, its edge and its lettering.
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
        effects = {effect for *_, effect in graph.edges(data="effect")}
        keys = [
            Line2D([], [], color=colour, marker=marker, mew=2, label=label)
            for effect, (label, colour, marker) in EFFECTS.items()
            if effect in effects
        ]
        if circuit.broadcast:
            keys.append(Line2D([], [], color=FAINT, linestyle="--", label="from neighbours"))
        axes.legend(handles=keys, loc="lower center", ncols=5, fontsize=8.5, columnspacing=1)


def _draw_wires(
    axes: Axes, graph: nx.MultiDiGraph, layout: CircuitLayout, widths: np.ndarray
) -> None:
    """A stretch that wires share is grey. The last stretch has the colour of the wire's effect."""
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
            stub = STUB * ("weight" in wire)
            points = _curve(*_exit(graph, layout, route[-2]), (x - stub, y), 1)
            _stroke(axes, [*points, *[(x, y)] * 3], colour, width, wire["heard"])
            axes.plot(x, y, marker=marker, color=colour, ms=9 if marker == "|" else 4.5, mew=2)
            if stub:
                weight = f"{wire['weight']:.3g}".replace("-", "\N{MINUS SIGN}")
                axes.text(x - 0.09, y - 0.035, weight, color=INK, ha="right", size=7)
    for (before, lane), width in shared.items():
        assert isinstance(lane, Lane)
        (x, y), way = _exit(graph, layout, lane)
        points = _curve(*_exit(graph, layout, before), (x - way * BOX_WIDTH, y), way)
        _stroke(axes, [*points, *[(x, y)] * 3], FAINT, width, lane.heard)


def _exit(graph: nx.MultiDiGraph, layout: CircuitLayout, item: Hashable) -> tuple[Point, int]:
    """Where a wire leaves a node or a lane, and whether it heads right (1) or left (-1)."""
    way = -1 if isinstance(item, Lane) and item.runs_back else 1
    width = BOX_WIDTH if isinstance(item, Lane) else _width_of(graph.nodes[item])
    return (PITCH * layout.columns[item] + way * width / 2, layout.ys[item]), way


def _curve(start: Point, leaving: int, end: Point, arriving: int) -> list[Point]:
    """The four points of a cubic Bezier curve that is level at both ends."""
    if leaving == arriving:
        middles = [(start[0] + end[0]) / 2] * 2
    else:
        middles = [leaving * (max(leaving * start[0], leaving * end[0]) + 0.28)] * 2
    return [start, (middles[0], start[1]), (middles[1], end[1]), end]


def _stroke(axes: Axes, points: list[Point], colour: str, width: float, dashed: bool) -> None:
    curve = Path(points, [Path.MOVETO] + [Path.CURVE4] * (len(points) - 1))
    patch = PathPatch(curve, fill=False, edgecolor=colour, linewidth=width, zorder=0)
    patch.set_linestyle("--" if dashed else "-")
    axes.add_artist(patch)


def _width_of(node: dict[str, Any]) -> float:
    return 0.22 if node["kind"] == "constant" else BOX_WIDTH


def _draw_node(axes: Axes, node: dict[str, Any], x: float, y: float, height: float) -> None:
    (face, edge, ink), width = STYLES[node["kind"]], _width_of(node)
    rounding = height / 2 if node["kind"] in ("sense", "constant") else 0.09
    corner, style = (x - width / 2, y - height / 2), f"round,pad=0,rounding_size={rounding}"
    axes.add_artist(FancyBboxPatch(corner, width, height, style, fc=face, ec=edge, lw=1.3))
    size = 7.5 if node["kind"] == "constant" else min(10.5, 92 / len(node["label"]))
    lift = 0.07 * bool(node["caption"])
    words: dict[str, Any] = {"color": ink, "ha": "center", "va": "center_baseline"}
    axes.text(x, y - lift, node["label"], size=size, weight="bold", **words)
    if node["caption"]:
        axes.text(x, y + 0.11, node["caption"], size=7.5, **words)
