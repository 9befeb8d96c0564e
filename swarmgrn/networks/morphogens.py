"""Morphogens as data: a source and a decay length, which give `exp(-distance / length)`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from arenas.inputs import values
from arenas.inputs.errors import InputError, quote

# For each kind of source, this gives what the distance is measured to, and the default decay
# length. Any other source is the name of a zone.
SOURCES = {
    "target": ("the nearest target", 1.0),
    "obstacle": ("the nearest obstacle", 1 / 3),
    "neighbour": ("the nearest other robot", 1 / 3),
    "mover": ("the nearest moving obstacle", 1 / 3),
    "lead": ("where the target is expected soon", 1.0),
}
ZONE_LENGTH = 1 / 3
KEYWORDS = ("with", "where")


def checked_name(kind: str, name: object) -> str:
    word = isinstance(name, str) and re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,31}", name)
    if not word or str(name).lower() in KEYWORDS:
        raise InputError(
            f"a {kind} must be one word of up to 32 ASCII letters, digits and underscores, "
            f"other than 'with' and 'where', not {quote(name)}"
        )
    return str(name)


@dataclass(frozen=True, init=False)
class Morphogen:
    """A field that a network can read: 1 at its source, and less with distance.

    Attributes:
        name: The name used in a network's written form, in lower case.
        source: `target`, `obstacle`, `neighbour`, `mover`, `lead`, or the name of a zone.
        length: The distance over which it falls by a factor of e, in standoffs. By default it is
            1 for `target` and `lead`, and a third for the rest.
    """

    name: str
    source: str
    length: float

    def __init__(self, name: str, source: str, length: float | None = None) -> None:
        source = checked_name("morphogen's source", source).lower()
        if length is None:
            length = SOURCES[source][1] if source in SOURCES else ZONE_LENGTH
        object.__setattr__(self, "name", checked_name("morphogen's name", name).lower())
        object.__setattr__(self, "source", source)
        object.__setattr__(self, "length", values.number("length", length, 0.01, 100))

    @property
    def is_zone(self) -> bool:
        return self.source not in SOURCES

    @property
    def follows_target(self) -> bool:
        """Whether it is nonzero on the pattern in open space, where the others are taken as 0."""
        return self.source in ("target", "lead")


P1, P2 = Morphogen("p1", "target"), Morphogen("p2", "obstacle")
MORPHOGENS = {
    each.name: each
    for each in (P1, P2, *(Morphogen(source, source) for source in ("neighbour", "mover", "lead")))
}


@lru_cache(maxsize=256)
def morphogen_named(name: str) -> Morphogen | None:
    """A built-in one, or else the zone of that name. Only an arena can tell if it has that zone."""
    if name in MORPHOGENS:
        return MORPHOGENS[name]
    is_word = re.fullmatch(r"[a-z_][a-z0-9_]{0,31}", name) and name not in KEYWORDS
    return Morphogen(name, name) if is_word and name not in (*SOURCES, "neighbor") else None
