"""Lamps, whose direction robots can sense."""

from dataclasses import dataclass

from arenas.inputs import values
from arenas.inputs.values import Point

MAX_LAMPS = 16


@dataclass(frozen=True)
class Lamp:
    """A light that hangs high above the floor, or beyond its edge.

    Attributes:
        at: Its position (x, y), in metres.
        range: How far it is seen, in metres. None means from everywhere.
    """

    at: Point
    range: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "at", values.point("at", self.at))
        if self.range is not None:
            reach = values.number("range", self.range, 0.001, values.MAX_COORDINATE)
            object.__setattr__(self, "range", reach)
