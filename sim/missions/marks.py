"""What a mission tells a picture: its marks on the floor, and the words and symbols of its key."""

from typing import Literal, NamedTuple

from arenas.inputs.values import Point
from arenas.obstacles import Obstacle


class Mark(NamedTuple):
    """A region of the floor, or a line to be crossed from its left to its right, in metres."""

    region: Obstacle | tuple[Point, Point]
    colour: str  # one of a theme's, such as "green", "orange" or "purple"
    tint: float = 0.0  # the opacity of its inside
    dashed: bool = False
    hatched: bool = False
    label: str = ""  # The text written on it.
    meaning: str = ""  # its entry in a key
    target: int | None = None  # if given, the region lies about this target and travels with it


class Look(NamedTuple):
    """How robots and targets are shown. An empty label leaves its entry out of the key."""

    in_place: str = "in place"  # the robots that the referee marks
    elsewhere: str = "on its way"  # the others
    shows_breaches: bool = True  # whether robots that are too near to something turn red
    # A "ringed" target has a ring that closes when all is well. An "anchor" is no body.
    target: Literal["plain", "ringed", "dart", "anchor"] = "plain"
    trail_seconds: float = 3.0
