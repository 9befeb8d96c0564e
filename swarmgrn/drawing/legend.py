"""The legend of a picture of an episode."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from swarmgrn.drawing import palette
from swarmgrn.drawing.bodies import CROSS, DIAMOND, draw_loads
from swarmgrn.drawing.marks import draw_lamp
from swarmgrn.drawing.painter import Painter
from swarmgrn.drawing.palette import Colour
from swarmgrn.drawing.pens import Pen
from swarmgrn.drawing.shapes import circles, stamps
from swarmgrn.drawing.themes import Theme


class Entry(NamedTuple):
    name: str
    colour: Colour
    symbol: str = "disc"


def entries(
    painter: Painter, theme: Theme, layers: Iterable[str], with_failures: bool
) -> list[Entry]:
    """List an entry for each thing that the painter may draw, or none if that is only robots."""
    arena, look = painter.setting.arena, painter.mission.look
    marks = {mark.meaning: getattr(theme, mark.colour) for mark in painter.markings.marks}
    patterns = painter.overlays if painter.field else set()
    by_state = not painter.layer
    level = str(painter.layer).removeprefix("gene:")
    offered = [
        (Entry("target", theme.orange, "diamond"), arena.targets and look.target != "anchor"),
        *((Entry(meaning, colour, "line"), True) for meaning, colour in marks.items()),
        (Entry("pattern", theme.sky, "line"), "contour" in patterns),
        (Entry("network's output", theme.blue, "field"), "field" in patterns),
        (Entry(look.in_place, theme.guard), by_state),
        (Entry(look.elsewhere, theme.sky), by_state),
        (Entry(f"{level}, 0 to 1", theme.text, "levels"), painter.layer),
        (Entry("carrying", theme.sky, "load"), "load" in layers),
        (Entry("glowing", palette.YELLOW), by_state and "glow" in layers),
        (Entry("too close", theme.vermilion), by_state and look.shows_breaches),
        (Entry("failed", theme.muted, "cross"), with_failures),
        (Entry("lamp", theme.yellow, "lamp"), arena.lamps),
    ]
    found = [entry for entry, is_drawn in offered if is_drawn and entry.name]
    return found if len(found) > 1 or painter.layer else []


def wrapped(items: list[Entry], room: Callable[[Entry], float], width: float) -> list[list[Entry]]:
    """Wrap entries into rows no wider than `width`. `room` gives an entry's width."""
    rows: list[list[Entry]] = []
    for entry in items:
        if not rows or sum(map(room, [*rows[-1], entry])) > width:
            rows.append([])
        rows[-1].append(entry)
    return rows


def draw_symbol(pen: Pen, entry: Entry, at: tuple[float, float], radius: float) -> None:
    match entry.symbol:
        case "cross":
            pen.stroke(stamps(at, CROSS, radius), entry.colour, radius / 2)
        case "line":
            pen.stroke(stamps(at, [(-1.8, 0), (1.8, 0)], radius), entry.colour, radius / 2)
        case "diamond":
            pen.fill(stamps(at, DIAMOND, 1.5 * radius), entry.colour)
        case "field":
            for reach in (1, 1.4, 1.8):
                pen.fill(circles(at, reach * radius), entry.colour, 0.45)
        case "load":
            pen.fill(circles(at, 1.3 * radius), entry.colour)
            draw_loads(pen, np.array([at]), 1.3 * radius)
        case "lamp":
            draw_lamp(pen, np.array(at), 0.8 * radius)
        case "levels":
            colours = palette.LEVELS[::3].tolist()
            for x, colour in zip(np.linspace(-1.8, 1.05, len(colours)), colours, strict=True):
                band = [(x, -1.2), (x + 0.75, -1.2), (x + 0.75, 1.2), (x, 1.2)]
                pen.fill(stamps(at, band, radius), tuple(colour))
        case _:
            pen.fill(circles(at, radius), entry.colour)
