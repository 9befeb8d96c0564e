"""A network drawn as its expression tree, or as a wiring diagram. One unit is one inch."""

from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyBboxPatch

from arenas.inputs.errors import InputError, quote, unknown
from arenas.inputs.files import PathLike
from arenas.inputs.values import Point
from swarmgrn.control.catalog import ControllerLike, describe, load_controller
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.drawing.charts import BLUE, GREEN, ORANGE
from swarmgrn.drawing.circuit_chart import draw_circuit
from swarmgrn.drawing.diagrams import (
    EFFECTS,
    FAINT,
    INK,
    PALE,
    diagram,
    draw_wire,
    legend_handles,
    wire_widths,
)
from swarmgrn.drawing.network_layout import PlacedNode, lay_out
from swarmgrn.drawing.outputs import PICTURES, check_output
from swarmgrn.networks.network import Network

SOURCES = {
    "target": ("targets", ORANGE, "#FDF1D9"),
    "obstacle": ("obstacles", "#3D4859", "#E6E9EE"),
}
BOX_WIDTH, BOX_HEIGHT, RADIUS = 0.98, 0.6, 0.3


def draw_network(
    network: ControllerLike,
    path: PathLike,
    *,
    style: str = "tree",
    weights: Sequence[float] | None = None,
) -> None:
    """Save a picture of a network or a circuit, as PNG, SVG or PDF.

    Args:
        network: A network or a circuit, or its file, name or written form.
        path: The picture to write.
        style: `tree` for the expression, or `wiring` for what activates and represses what. A
            circuit is always drawn as its wiring.
        weights: For a circuit, a number for each term in the written order, such as how much it
            matters. A term's wires are thicker the larger that is. For a network, a number for
            each input of each of its `genes`.
    """
    styles = {"tree": _draw_tree, "wiring": _draw_wiring}
    if style not in styles:
        raise unknown("style", style, styles)
    check_output(path, PICTURES)
    loaded = load_controller(network)
    if isinstance(loaded, Circuit):
        draw_circuit(loaded, path, weights)
    elif not isinstance(loaded, Network):
        raise InputError(f"{quote(describe(loaded))} has no gene network to draw")
    else:
        widths = wire_widths(weights, loaded.nodes - 1, "inputs of its genes")
        styles[style](lay_out(loaded), path, iter(widths))


def _draw_tree(root: PlacedNode, path: PathLike, widths: Iterator[float]) -> None:
    def place(node: PlacedNode) -> Point:
        return 1.1 * node.slot, 1.05 * node.level

    right, bottom = 1.1 * (root.slots - 1), 1.05 * root.network.depth
    with diagram(path, (-0.9, right + 0.9), (bottom + 0.6, -0.6)) as axes:
        for node in root.walk():
            x, y = place(node)
            for sx, sy in map(place, node.inputs):
                top, end = y + BOX_HEIGHT / 2, sy - RADIUS
                middle = (top + end) / 2
                draw_wire(
                    axes, [(x, top), (x, middle), (sx, middle), (sx, end)], FAINT, next(widths)
                )
            _draw_node(axes, node, x, y)


def _draw_wiring(root: PlacedNode, path: PathLike, widths: Iterator[float]) -> None:
    """Draw the wiring from left to right. Each wire has its own slot, clear of the genes."""
    bottom, spread = 0.72 * (root.slots - 1), 0.08 * root.slots
    used = {node.name: node for node in root.walk() if not node.inputs}
    heights = {
        name: bottom / 2 + (index - (len(used) - 1) / 2) * max(bottom / 2, 0.72)
        for index, name in enumerate(sorted(used))
    }

    def place(node: PlacedNode) -> Point:
        if not node.inputs:
            return 0.0, heights[node.name]
        return spread + 1.7 * node.network.depth, 0.72 * node.slot

    right = place(root)[0]
    margin = max(0.8, (4.2 - right) / 2)
    with diagram(path, (-margin, right + margin), (bottom + 1.0, -0.6)) as axes:
        for gene in (node for node in root.walk() if node.inputs):
            x, y = place(gene)
            for port, source in enumerate(gene.inputs):
                sx, sy = place(source)
                start = sx + (BOX_WIDTH / 2 if source.inputs else RADIUS), sy
                end = x - BOX_WIDTH / 2 - 0.07, y + 0.2 * (port - (len(gene.inputs) - 1) / 2)
                channel, joins = 0.72 * source.slot, max(start[0], spread + 1.1)
                via = [(joins, channel), (end[0] - 0.65, channel)] if end[0] - 0.65 > joins else []
                _connect(axes, [start, *via, end], gene.network.part.effect(port), next(widths))
            _draw_node(axes, gene, x, y)
        for node in used.values():
            _draw_node(axes, node, *place(node))
        handles = legend_handles(("activates", "represses", "both"))
        axes.legend(handles=handles, loc="lower center", ncols=3, fontsize=8.5)


def _connect(axes: Axes, stops: list[Point], effect: str, width: float) -> None:
    _, colour, marker = EFFECTS[effect]
    points = stops[:1]
    for x, y in stops[1:]:
        middle = (points[-1][0] + x) / 2
        points += [(middle, points[-1][1]), (middle, y), (x, y)]
    draw_wire(axes, points, colour, width)
    axes.plot(*stops[-1], marker=marker, color=colour, ms=10 if marker == "|" else 4.5, mew=2)


def _draw_node(axes: Axes, node: PlacedNode, x: float, y: float) -> None:
    ink = "white" if node.name == "M" else INK
    if node.inputs:
        title, caption = node.network.symbol, f"{node.name}  \u03b8 = {node.network.theta:.3f}"
        corner = x - BOX_WIDTH / 2, y - BOX_HEIGHT / 2
        box = FancyBboxPatch(corner, BOX_WIDTH, BOX_HEIGHT, "round,pad=0,rounding_size=0.1")
        box.set(facecolor=BLUE if node.name == "M" else PALE, edgecolor=BLUE, linewidth=1.3)
        axes.add_artist(box)
    else:
        kind = "zone" if node.network.part.is_zone else node.network.part.source
        title, (caption, edge, face) = node.name, SOURCES.get(kind, (kind, GREEN, "#E3F4EC"))
        caption = caption if caption != title else "sensed"
        axes.add_artist(Circle((x, y), RADIUS, facecolor=face, edgecolor=edge, linewidth=1.3))
    size = min(11, (80 if node.inputs else 54) / len(title))  # A long name must fit.
    axes.text(x, y - 0.01, title, color=ink, ha="center", size=size, weight="bold")
    axes.text(x, y + 0.15, caption, color=ink, ha="center", size=7.5 if node.inputs else 6.5)
