"""A circuit's weights, thresholds and time constants as shares of their ranges, and its parts."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from swarmgrn.control.circuits.circuit import (
    MAX_WEIGHT,
    ONE,
    SPEED,
    UP,
    Circuit,
    Line,
    Node,
    Summand,
    argument_of,
    gene_heard,
)
from swarmgrn.networks.motifs import MOTIFS

# Weights are searched on a scale that is even near 0, and logarithmic beyond 1.
_WEIGHT_SPAN = 2 * math.asinh(30.0)
SHORTEST, LONGEST = 0.1, 1000.0  # seconds
_TIME_SPAN = math.log(LONGEST / SHORTEST)


def numbers_of(circuit: Circuit) -> np.ndarray:
    shares = []
    for line in circuit.lines:
        if line.time_constant:
            shares.append(math.log(line.time_constant / SHORTEST) / _TIME_SPAN)
        for weight, node in line.terms:
            shares.append(0.5 + math.asinh(weight) / _WEIGHT_SPAN)
            shares += [each.theta / 2 for each in node.walk() if each.inputs]
    return np.clip(shares, 0, 1)


def with_numbers(circuit: Circuit, shares: np.ndarray) -> Circuit:
    """Set the numbers. They are rounded, so that the written circuit is the one that was scored."""
    left = iter(shares.clip(0, 1).tolist())

    def retuned(node: Node) -> Node:
        if not node.inputs:
            return node
        theta = min(round(2 * next(left), 2), MOTIFS[node.symbol].max_theta)
        return Node(node.symbol, tuple(map(retuned, node.inputs)), theta)

    def summand(node: Node) -> Summand:
        return Summand(round(math.sinh((next(left) - 0.5) * _WEIGHT_SPAN), 2), retuned(node))

    lines = []
    for name, terms, seconds in circuit.lines:
        seconds = seconds and rounded_time(SHORTEST * math.exp(next(left) * _TIME_SPAN))
        lines.append(Line(name, tuple([summand(term.node) for term in terms]), seconds))
    return Circuit(tuple(lines))


def rounded_time(seconds: float) -> float:
    return float(f"{seconds:.3g}")


def parts_of(circuit: Circuit) -> list[Hashable]:
    """List the ways to shrink a circuit.

    (line, term) drops that term, and (line, term, input) replaces its motif by that input.
    """
    return [
        (i, j, *choice)
        for i, line in enumerate(circuit.lines)
        for j, term in enumerate(line.terms)
        for choice in ((), *((k,) for k in range(len(term.node.inputs))))
    ]


def without(circuit: Circuit, parts: Iterable[Hashable]) -> Circuit:
    gone = set(parts)

    def kept(i: int, terms: Sequence[Summand]) -> Iterator[Summand]:
        for j, (weight, node) in enumerate(terms):
            if (i, j) not in gone:
                stand_ins = (each for k, each in enumerate(node.inputs) if (i, j, k) in gone)
                yield Summand(weight, next(stand_ins, node))

    lines = enumerate(circuit.lines)
    return tidied([line._replace(terms=tuple(kept(i, line.terms))) for i, line in lines])


def genes_read(line: Line, genes: Iterable[str]) -> set[str]:
    names = {gene_heard(leaf) or leaf for leaf in line.leaves()}
    return {argument_of(UP, line.name), *names} & set(genes)  # type: ignore[return-value]


def tidied(lines: Iterable[Line]) -> Circuit:
    """Merge repeated terms, drop zero terms and unread genes, and put the drives first."""
    merged = [line._replace(terms=_merged(line.terms)) for line in lines]
    # A gene with no term stays at zero, and so does any term that is that gene alone.
    silent = {line.name for line in merged if line.is_gene and not line.terms}
    if any(term.node.symbol in silent for line in merged for term in line.terms):
        return tidied(
            line._replace(terms=tuple(t for t in line.terms if t.node.symbol not in silent))
            for line in merged
        )
    genes = {line.name: line for line in merged if line.is_gene}
    kept = [line for line in merged if line.terms and not line.is_gene and not _is_default(line)]
    for line in kept:  # The list grows as genes are found to be read.
        read = sorted(genes_read(line, genes))
        kept += [genes.pop(name) for name in read]
    nothing = (Summand(0.0, Node(ONE)),)
    kept = [line if line.terms else line._replace(terms=nothing) for line in kept]
    kept.sort(key=lambda line: (line.is_gene, line.name))
    return Circuit(tuple(kept) or (Line("ahead", nothing),))


def _is_default(line: Line) -> bool:
    is_constant = all(term.node.symbol == ONE for term in line.terms)
    return line.name == SPEED and is_constant and line.terms[0].weight >= 1


def _merged(terms: Iterable[Summand]) -> tuple[Summand, ...]:
    """Add up the terms of one shape. The sum keeps the first one's thresholds."""
    by_shape: dict[str, Summand] = {}
    for weight, node in terms:
        earlier, node = by_shape.get(shape := node.shape, (0.0, node))
        by_shape[shape] = Summand(
            round(min(max(earlier + weight, -MAX_WEIGHT), MAX_WEIGHT), 2), node
        )
    in_order = sorted(by_shape, key=lambda shape: (shape != ONE, "(" in shape, shape))
    return tuple(by_shape[shape] for shape in in_order if by_shape[shape].weight)
