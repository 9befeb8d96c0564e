"""What a mission tells a picture: its marks on the floor, and the entries of its legend."""

from typing import Literal, NamedTuple

from arenas.inputs.values import Point
from arenas.obstacles import Obstacle


class Mark(NamedTuple):
    """A region of the floor, or a line to be crossed from its left to its right, in metres."""

    region: Obstacle | tuple[Point, Point]
    colour: str  # The name of a theme's colour, such as "green", "orange" or "purple".
    tint: float = 0.0  # The opacity of its inside.
    dashed: bool = False
    hatched: bool = False
    label: str = ""  # The text written on it.
    meaning: str = ""  # Its entry in the legend.
    target: int | None = None  # If given, the region is relative to this target.


class Look(NamedTuple):
    """How robots and targets are shown. An empty label leaves its entry out of the legend."""

    in_place: str = "in place"  # The label of the robots that the referee marks.
    elsewhere: str = "on its way"  # The label of the other robots.
    shows_breaches: bool = True  # Whether robots that are too near to something turn red.
    # A "ringed" target has a ring that closes when all is well. An "anchor" has no body.
    target: Literal["plain", "ringed", "dart", "anchor"] = "plain"
    trail_seconds: float = 3.0
