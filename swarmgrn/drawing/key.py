"""The key to the bodies in a picture."""

from typing import NamedTuple

from swarmgrn.drawing.bodies import CROSS, DIAMOND
from swarmgrn.drawing.canvas import circles, stamps
from swarmgrn.drawing.palette import Colour
from swarmgrn.drawing.pens import Pen
from swarmgrn.drawing.themes import Theme


class Entry(NamedTuple):
    name: str
    colour: Colour
    symbol: str = "disc"


def entries(theme: Theme, with_failures: bool) -> list[Entry]:
    return [
        Entry("target", theme.orange, "diamond"),
        Entry("guard", theme.guard),
        Entry("on its way", theme.sky),
        Entry("too close", theme.vermilion),
        *[Entry("failed", theme.muted, "cross")] * with_failures,
    ]


def draw_symbol(pen: Pen, entry: Entry, at: tuple[float, float], radius: float) -> None:
    if entry.symbol == "cross":
        pen.stroke(stamps(at, CROSS, radius), entry.colour, radius / 2)
    elif entry.symbol == "diamond":
        pen.fill(stamps(at, DIAMOND, 1.5 * radius), entry.colour)
    else:
        pen.fill(circles(at, radius), entry.colour)
