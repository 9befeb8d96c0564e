"""Named regions of the floor, which robots can sense and may cross."""

import re
from dataclasses import dataclass

from arenas.inputs import values
from arenas.inputs.errors import InputError, quote, unknown
from arenas.obstacles import Disc, Polygon

MAX_ZONE_NAMES = 8
MAX_ZONE_VERTICES = 500
SHADES = {"black": -1.0, "white": 1.0}  # A floor sensor reads these, and 0 on grey.

# A zone's name is a word in a network's expression, where these words mean something else.
_MORPHOGENS = ("p1", "p2", "neighbour", "neighbor", "mover", "lead", "target", "obstacle", "zone")
_MOTIFS = ("pos", "neg", "and", "nand", "or", "nor", "andn", "orn", "xor", "xnor", "and3", "or3")
RESERVED_NAMES = frozenset((*_MORPHOGENS, *_MOTIFS, "with", "where"))


@dataclass(frozen=True)
class Zone:
    """A region of the floor that a network can sense by name. Robots may cross it.

    Attributes:
        name: The name that a network's expression uses: up to 32 ASCII letters, digits and
            underscores, kept in lower case. Zones that share a name are sensed as one.
        region: Where it lies.
        avoid: Whether a robot inside it counts as a breach.
        colour: The paint on it, "black" or "white", which floor sensors read. The rest of the
            floor is grey. Where painted zones overlap, the later one is on top.
    """

    name: str
    region: Polygon | Disc
    avoid: bool = False
    colour: str | None = None

    def __post_init__(self) -> None:
        name = self.name.strip() if isinstance(self.name, str) else ""
        if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,31}", name):
            raise InputError(
                "name must be one word of up to 32 ASCII letters, digits and underscores that "
                f'does not begin with a digit, such as "wet_floor", not {quote(self.name)}'
            )
        if name.lower() in RESERVED_NAMES:
            raise InputError(f"the name {name!r} has another meaning in a network; choose another")
        object.__setattr__(self, "name", name.lower())
        if not isinstance(self.region, Polygon | Disc):
            raise InputError(f"region must be a Polygon or a Disc, not {quote(self.region)}")
        object.__setattr__(self, "avoid", values.boolean("avoid", self.avoid))
        if self.colour is not None:
            colour = str(self.colour).strip().lower()
            if colour not in (*SHADES, "grey", "gray"):
                raise unknown("colour", self.colour, SHADES)
            object.__setattr__(self, "colour", colour if colour in SHADES else None)
