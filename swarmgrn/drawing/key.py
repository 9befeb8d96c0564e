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


# What a robot is called once it is where its mission wants it.
IN_PLACE = {"encircle": "guard", "shape": "in place", "herd": "herder"}


def entries(theme: Theme, mission: str, with_failures: bool) -> list[Entry]:
    target = Entry("target", theme.orange, "diamond")
    return [
        Entry("shape", theme.orange, "line") if mission == "shape" else target,
        Entry(IN_PLACE[mission], theme.guard),
        Entry("on its way", theme.sky),
        Entry("too close", theme.vermilion),
        *[Entry("failed", theme.muted, "cross")] * with_failures,
    ]


def draw_symbol(pen: Pen, entry: Entry, at: tuple[float, float], radius: float) -> None:
    if entry.symbol == "cross":
        pen.stroke(stamps(at, CROSS, radius), entry.colour, radius / 2)
    elif entry.symbol == "line":
        pen.stroke(stamps(at, [(-1.8, 0), (1.8, 0)], radius), entry.colour, radius / 2)
    elif entry.symbol == "diamond":
        pen.fill(stamps(at, DIAMOND, 1.5 * radius), entry.colour)
    else:
        pen.fill(circles(at, radius), entry.colour)
