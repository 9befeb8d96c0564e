"""The ten motifs: how a gene responds to one or two inputs (table 2-1 of the Shantou thesis, 2020).

The table swaps some pairs against the thesis's own text and its equations 2-5, 2-19 and 2-20.
These follow the text and the equations.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from arenas.inputs import values
from arenas.inputs.errors import InputError, quote
from swarmgrn.networks.morphogens import checked_name

STEEPNESS = 5.0
MAX_COEFFICIENT = 10


class Drive(NamedTuple):
    """The argument of a sigmoid, in a gene's inputs a and b.

    Attributes:
        one: The constant term.
        a: The coefficient of a.
        b: The coefficient of b.
        ab: The coefficient of their product.
    """

    one: float = 0
    a: float = 0
    b: float = 0
    ab: float = 0

    def __call__(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return self.one + self.a * a + self.b * b + self.ab * a * b

    def written(self, a: str = "a", b: str = "b", both: str = "ab") -> str:
        """Format the drive as a sum, such as `a - 0.5 ab`.

        Args:
            a: The name of the first input.
            b: The name of the second.
            both: The name of their product.
        """
        terms = []
        for k, term in zip(self, ("", a, b, both), strict=True):
            size = "" if abs(k) == 1 and term else np.format_float_positional(abs(k), trim="-")
            if k:
                terms += ["+" if k > 0 else "-", f"{size} {term}".strip()]
        return " ".join(terms).removeprefix("+ ") or "0"


@dataclass(frozen=True)
class Motif:
    """How a gene responds: the sum of one or two sigmoids of its inputs.

    Attributes:
        name: The name used in a network's written form, in upper case.
        arity: How many inputs it has: 1 or 2, or 3 with a `merge`.
        drives: The argument of each sigmoid, as a `Drive`.
        inverted: Whether the response is 1 minus the sum.
        merge: The drive that merges the first two of three inputs. Its result is used as `a`.
    """

    name: str
    arity: int
    drives: tuple[Drive, ...]
    inverted: bool = False
    merge: Drive | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checked_name("motif's name", self.name).upper())
        limit = MAX_COEFFICIENT
        drives = tuple(
            Drive(*(values.number("a coefficient", k, -limit, limit) for k in drive))
            for drive in self.drives
        )
        object.__setattr__(self, "drives", drives)
        values.integer("arity", self.arity, *((3, 3) if self.merge else (1, 2)))
        if len(drives) not in (1, 2):
            raise InputError(f"a motif has one or two drives, not {len(drives)}")
        if self.arity == 1 and any(drive.b or drive.ab for drive in drives):
            raise InputError("a motif with one input has no b")
        if not isinstance(self.inverted, bool):
            raise InputError(f"inverted must be true or false, not {quote(self.inverted)}")

    @property
    def max_theta(self) -> float:
        return float(min(self.arity, 2))

    def __call__(self, theta: float, *inputs: ArrayLike) -> np.ndarray:
        a, b, c = (*map(np.asarray, inputs), np.zeros(()), np.zeros(()))[:3]
        if self.merge:
            a, b = self.merge(a, b), c
        total = sum(expit(STEEPNESS * (drive(a, b) - theta)) for drive in self.drives)
        return np.asarray(1 - total if self.inverted else total)

    def effect(self, port: int) -> str:
        """Whether an input `activates` the gene, `represses` it, or does `both`.

        Args:
            port: The index of the input, from 0.
        """
        slopes = [(d.a, d.b)[port == 1] + d.ab * other for d in self.drives for other in (0, 1)]
        if min(slopes) < 0 < max(slopes):
            return "both"
        return "activates" if (max(slopes) > 0) != self.inverted else "represses"


_A_NOT_B = Drive(a=1, ab=-1)
_B_NOT_A = Drive(b=1, ab=-1)

MOTIFS = {
    motif.name: motif
    for motif in (
        Motif("POS", 1, (Drive(a=1),)),
        Motif("NEG", 1, (Drive(a=1),), inverted=True),
        Motif("AND", 2, (Drive(ab=1),)),
        Motif("NAND", 2, (Drive(ab=1),), inverted=True),
        Motif("OR", 2, (Drive(a=1, b=1),)),
        Motif("NOR", 2, (Drive(a=1, b=1),), inverted=True),
        Motif("ANDN", 2, (_A_NOT_B,)),
        Motif("ORN", 2, (Drive(one=1, a=1, b=-1),)),
        Motif("XOR", 2, (_A_NOT_B, _B_NOT_A)),
        Motif("XNOR", 2, (_A_NOT_B, _B_NOT_A), inverted=True),
    )
}

# The output genes of EH-GRN. A network may be written with them; evolution does not use them.
ALL_MOTIFS = MOTIFS | {
    "AND3": Motif("AND3", 3, (Drive(ab=1),), merge=Drive(ab=1)),
    "OR3": Motif("OR3", 3, (Drive(a=1, b=1),), merge=Drive(a=1, b=1)),
}
