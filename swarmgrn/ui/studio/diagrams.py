"""The studio's small diagrams: the Pareto front, a network's tree and a circuit's text."""

import textwrap

import numpy as np
import pygame

from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.design.outcome import Evolution
from swarmgrn.drawing import palette
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.network_layout import PlacedNode, lay_out
from swarmgrn.drawing.palette import Colour
from swarmgrn.drawing.shapes import circles
from swarmgrn.networks.morphogens import Morphogen
from swarmgrn.networks.network import Network
from swarmgrn.ui.studio.theme import BUTTON


def front_points(evolution: Evolution, box: pygame.Rect) -> np.ndarray:
    """Return the pixel of each candidate on the front.

    The x axis is the number of nodes. The y axis is the score if there is one, or else the fitness
    on a log scale.
    """
    nodes = np.array([each.nodes for each in evolution.front])
    fitness = np.array([each.fitness for each in evolution.front])
    fitness = -fitness if _is_scored(evolution) else np.log(fitness.clip(1e-9))
    across = (nodes - nodes.min() + 0.5) / (np.ptp(nodes) + 1)
    up = (fitness - fitness.min() + 1e-9) / (np.ptp(fitness) + 2e-9)
    left, bottom, width, height = box.left + 54, box.bottom - 36, box.width - 64, box.height - 68
    return np.column_stack([left + across * width, bottom - up * height])


def _is_scored(evolution: Evolution) -> bool:
    return any(each.fitness <= 0 for each in evolution.front)


def draw_front(canvas: Canvas, box: pygame.Rect, evolution: Evolution, shown: object) -> None:
    points, front = front_points(evolution, box), evolution.front
    sign = -1 if _is_scored(evolution) else 1
    title = "fitness (lower is better)" if sign > 0 else "score (higher is better)"
    canvas.text(title, 11, palette.MUTED, topleft=(box.x + 8, box.y + 6))
    canvas.text("click a point", 11, palette.SKY, topright=(box.right - 8, box.y + 6))
    canvas.text("nodes", 11, palette.MUTED, midleft=(box.left + 8, box.bottom - 13))
    for end in {0, len(front) - 1}:
        label, y = f"{sign * front[end].fitness + 0:.3g}", points[end, 1]
        canvas.text(label, 11, palette.MUTED, midleft=(box.left + 8, y))
    corners = np.column_stack([np.repeat(points[:, 0], 2)[1:], np.repeat(points[:, 1], 2)[:-1]])
    canvas.stroke([corners], palette.SKY, 1.2, 0.5)
    canvas.fill(circles(points, 4.5), palette.SKY)
    x, y = chosen = points[front.index(evolution.chosen)]
    canvas.fill(circles(chosen, 4.5), palette.GREEN)
    canvas.text("chosen", 11, palette.GREEN, center=(x, y + (17 if y < box.top + 46 else -17)))
    labelled = -np.inf
    for candidate, (x, y) in zip(front, points.tolist(), strict=True):
        if x > labelled + 16:
            canvas.text(str(candidate.nodes), 11, palette.MUTED, center=(x, box.bottom - 13))
            labelled = x
        if candidate.network == shown:
            canvas.stroke(circles((x, y), 9), palette.ORANGE, 2)


def draw_tree(canvas: Canvas, box: pygame.Rect, network: Network) -> None:
    root = lay_out(network)
    across = min((box.width - 24) / root.slots, 84)
    down = min((box.height - 34) / max(network.depth, 1), 46)

    def place(node: PlacedNode) -> tuple[float, float]:
        x = box.centerx + (node.slot - (root.slots - 1) / 2) * across
        return x, box.centery + (node.level - network.depth / 2) * down

    nodes = list(root.walk())
    wires = [np.array([place(node), place(source)]) for node in nodes for source in node.inputs]
    canvas.stroke(wires, palette.WALL_EDGE, 1.2)
    size = min(12, across * 0.55, down * 0.55)
    for node in nodes:
        fill = palette.BLUE if node.inputs else BUTTON
        if size < 7:
            canvas.fill(circles(place(node), 2.5), palette.SKY)
            continue
        if node.inputs:
            label = f"{node.name} {node.network.symbol}" if across > 34 else node.name
            ink = palette.TEXT
        else:
            label, ink = (
                _truncated(canvas, node.name, size, across - size),
                _colour_of(node.network.part),
            )
        tag = pygame.Rect(0, 0, canvas.width_of(label, size) + size * 0.8, size * 1.7)
        canvas.rounded_box(tag.move_to(center=place(node)), fill, radius=size / 2)
        canvas.text(label, size, ink, center=place(node))


def draw_lines(canvas: Canvas, box: pygame.Rect, circuit: Circuit) -> None:
    """Draw a circuit's written form, or as much of it as fits."""
    letters, rows = (box.width - 16) // 6, (box.height - 8) // 15
    lines = [
        (row, palette.SKY if line.is_gene else palette.TEXT)
        for line in circuit.lines
        for row in textwrap.wrap(str(line), letters, subsequent_indent="    ")
    ]
    if len(lines) > rows:
        lines[rows - 1 :] = [(f"\u2026 and {len(lines) - rows + 1} more rows", palette.MUTED)]
    for number, (row, colour) in enumerate(lines):
        canvas.text(row, 11, colour, topleft=(box.left + 8, box.top + 5 + 15 * number))


def _truncated(canvas: Canvas, name: str, size: float, width: float) -> str:
    """Shorten a name to fit, keeping at least two letters."""
    while len(name) > 2 and canvas.width_of(name, size) > width:
        name = name[:-1]
    return name


def _colour_of(morphogen: Morphogen) -> Colour:
    """Return the colour that the morphogen's source has in the picture."""
    if morphogen.follows_target:
        return palette.ORANGE
    return {"obstacle": palette.TEXT, "neighbour": palette.SKY}.get(
        morphogen.source, palette.PURPLE
    )
