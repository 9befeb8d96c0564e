"""A circuit as a user holds it: lines that are weighted sums of senses, genes and motifs."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim.robots.readings import MESSAGE_WORDS

ONE = "1"  # the symbol of a constant
SPEED, GLOW, ALIGN, PATTERN = "speed", "glow", "align", "pattern"
# These take a gene's name, and so have it broadcast. Two are senses, and one is a drive.
HEARD, LOUDEST, UP = "heard", "loudest", "up"
MAX_NODES, MAX_GENES, MAX_DEPTH = 256, 16, 8
MAX_WEIGHT = 1000.0
TIME_CONSTANTS = (0.001, 100_000.0)  # seconds


def applied(word: str, argument: object) -> str:
    return f"{word}({argument})"


def argument_of(word: str, name: str) -> str | None:
    """Return `fed` for the word `heard` and the name `heard(fed)`, or None for another word."""
    return name[len(word) + 1 : -1] if name.startswith(f"{word}(") else None


def gene_heard(symbol: str) -> str | None:
    """Return `fed` for `heard(fed)` or `loudest(fed)`, and otherwise None."""
    return argument_of(HEARD, symbol) or argument_of(LOUDEST, symbol)


def written(number: float) -> str:
    return np.format_float_positional(number + 0.0, trim="-")


class Node(NamedTuple):
    """A constant, a sense or a gene; or a motif, with its inputs and its threshold."""

    symbol: str
    inputs: tuple["Node", ...] = ()
    theta: float = 0.0

    def __str__(self) -> str:
        if not self.inputs:
            return self.symbol
        return f"{self.symbol}({', '.join(map(str, self.inputs))}; {written(self.theta)})"

    def walk(self) -> Iterator["Node"]:
        """Every node, each before its inputs."""
        yield self
        for source in self.inputs:
            yield from source.walk()

    @property
    def shape(self) -> str:
        """Its written form without the thresholds."""
        if not self.inputs:
            return self.symbol
        return applied(self.symbol, ", ".join(each.shape for each in self.inputs))


class Summand(NamedTuple):
    """One term of a line."""

    weight: float
    node: Node

    def __str__(self) -> str:
        """Write the term without its sign."""
        size = written(abs(self.weight))
        if self.node.symbol == ONE:
            return size
        return str(self.node) if size == "1" else f"{size} {self.node}"


class Line(NamedTuple):
    """A drive's line, or a gene's if it has a time constant (in seconds)."""

    name: str
    terms: tuple[Summand, ...]
    time_constant: float | None = None

    @property
    def is_gene(self) -> bool:
        return self.time_constant is not None

    def __str__(self) -> str:
        head = self.name
        if self.time_constant is not None:
            head = f"gene {self.name} ({written(self.time_constant)} s)"
        total = "".join(f" {'-' if term.weight < 0 else '+'} {term}" for term in self.terms)
        return f"{head} = {'-' if total.startswith(' -') else ''}{total[3:] or 0}"

    def leaves(self) -> Iterator[str]:
        return (n.symbol for term in self.terms for n in term.node.walk() if not n.inputs)


@dataclass(frozen=True, repr=False)
class Circuit:
    """A gene network with memory and diffusion, whose outputs move the robot.

    `str` gives the written form, which `parse_circuit` reads back exactly.

    Attributes:
        lines: Each has a `name`, `terms` of a `weight` and a `node`, and if it is a gene, a
            `time_constant` in seconds.
        places: Where each line was read, for errors to name.
    """

    lines: tuple[Line, ...]
    places: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        return "\n".join(map(str, self.lines))

    def __repr__(self) -> str:
        return f"<Circuit {self.expression}>"

    @property
    def expression(self) -> str:
        """The written form on one line."""
        return "; ".join(map(str, self.lines))

    @cached_property
    def nodes(self) -> int:
        """The complexity: the senses, genes, constants and motifs that its lines name."""
        return sum(1 for line in self.lines for term in line.terms for _ in term.node.walk())

    @cached_property
    def genes(self) -> tuple[str, ...]:
        """Their names, in the order of their lines."""
        return tuple(line.name for line in self.lines if line.is_gene)

    @cached_property
    def drives(self) -> tuple[str, ...]:
        """The names of the other lines."""
        return tuple(line.name for line in self.lines if not line.is_gene)

    @cached_property
    def broadcast(self) -> tuple[str, ...]:
        """The genes that neighbours hear, in the order of the words of a message."""
        named = {gene_heard(leaf) for line in self.lines for leaf in line.leaves()}
        named |= {argument_of(UP, drive) for drive in self.drives}
        return tuple(gene for gene in self.genes if gene in named)

    @property
    def words(self) -> int:
        """How many words of a message it uses. A heading takes two, and `pattern` takes all."""
        widths = {ALIGN: 2, PATTERN: MESSAGE_WORDS}
        return len(self.broadcast) + sum(widths.get(drive, 0) for drive in self.drives)
