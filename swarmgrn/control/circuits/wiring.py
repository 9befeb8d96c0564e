"""Sixteen circuits of any shapes, as one table with a number for each lane.

The table has every term that any lane has, and a lane that lacks one gives it the weight 0. Terms
stand in an order of their own, so a circuit's sums never depend on the others in its block.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.records import pack
from sim.robots.readings import MESSAGE_WORDS
from swarmgrn.control.circuits.circuit import (
    ALIGN,
    GLOW,
    HEARD,
    LOUDEST,
    ONE,
    SPEED,
    UP,
    Circuit,
    Node,
    applied,
    argument_of,
)
from swarmgrn.control.senses.radio import HEADING_X, HEADING_Y
from swarmgrn.networks.motifs import MOTIFS

SLOPE = 2.5  # The slope of a motif's ramp, as at the middle of a sigmoid of steepness 10.
# The first lines of the table. The genes' follow, and then the drives'.
SPEED_LINE, GLOW_LINE, FIRST_WORD = range(3)
FIRST_GENE = FIRST_WORD + MESSAGE_WORDS
# The columns of `Wiring.responses`. Each of a motif's two ramps takes four.
OFFSET, SIGN, HAS_SECOND, FIRST_RAMP, SECOND_RAMP, COLUMNS = 0, 1, 2, 3, 7, 11
_GENE = "gene"
_LAST = 10**6  # This line number sorts the drives after every gene.
NUMBERS = ("weights", "thresholds", "rates")

Key = tuple[tuple[int, str], str, int]  # a term's line, its shape, and a count of its repeats


class Wiring(NamedTuple):
    """The board's first levels are the constant 1, then the genes, then the motifs."""

    inputs: np.ndarray  # (motif, 2): rows of the board's levels
    responses: np.ndarray  # (motif, column)
    thresholds: np.ndarray  # (motif, lane), times the slope
    ends: np.ndarray  # the terms of line k run from ends[k] to ends[k + 1]
    sources: np.ndarray  # for each term, a row of the board's levels
    weights: np.ndarray  # (term, lane)
    rates: np.ndarray  # (gene, lane): the share of the way to its line that it goes in a step
    ways: np.ndarray  # for each drive, a row of the board's ways


class CircuitLayout(NamedTuple):
    """One circuit, with its genes and message words numbered in place of their names."""

    terms: dict[Key, tuple[float, Node]]
    time_constants: tuple[float, ...]
    levels: frozenset[str]  # of the senses that it reads
    ways: frozenset[str]


def layout_of(circuit: Circuit) -> CircuitLayout:
    """Return the circuit's layout. It is cached, since a search runs a circuit many times."""
    if "layout" not in vars(circuit):
        vars(circuit)["layout"] = _lay_out(circuit)
    return vars(circuit)["layout"]


def _lay_out(circuit: Circuit) -> CircuitLayout:
    names = {gene: applied(_GENE, k) for k, gene in enumerate(circuit.genes)}
    lines = {SPEED: (SPEED_LINE, ""), GLOW: (GLOW_LINE, "")}
    found: list[tuple[tuple[int, str], float, Node]] = []
    for word, gene in enumerate(circuit.broadcast):
        names |= {applied(way, gene): applied(way, word) for way in (HEARD, LOUDEST)}
        lines[applied(UP, gene)] = (_LAST, applied(UP, word))
        found.append(((FIRST_WORD + word, ""), 1.0, Node(names[gene])))
    if ALIGN in circuit.drives:
        found.append(((FIRST_WORD + HEADING_X, ""), 1.0, Node("heading(x)")))
        found.append(((FIRST_WORD + HEADING_Y, ""), 1.0, Node("heading(y)")))
    if SPEED not in circuit.drives:
        found.append((lines[SPEED], 1.0, Node(ONE)))

    def renamed(node: Node) -> Node:
        if node.inputs:
            return Node(node.symbol, tuple(map(renamed, node.inputs)), node.theta)
        return Node(names[node.symbol]) if node.symbol in names else node

    for line in circuit.lines:
        place = lines.get(line.name, (_LAST, line.name))
        if line.is_gene:
            place = FIRST_GENE + circuit.genes.index(line.name), ""
        found += [(place, term.weight, renamed(term.node)) for term in line.terms]
    terms: dict[Key, tuple[float, Node]] = {}
    repeats: Counter[tuple[tuple[int, str], str]] = Counter()
    for place, weight, node in found:
        repeats[place, (shape := node.shape)] += 1
        terms[place, shape, repeats[place, shape]] = weight, node
    leaves = {n.symbol for *_, node in found for n in node.walk() if not n.inputs}
    return CircuitLayout(
        terms,
        tuple(line.time_constant for line in circuit.lines if line.time_constant),
        frozenset(leaf for leaf in leaves if leaf != ONE and not argument_of(_GENE, leaf)),
        frozenset(way for (_, way), *_ in found if way),
    )


def _response(name: str) -> list[float]:
    motif = MOTIFS[name]
    first, second = (
        SLOPE * np.array(drive) + (0.5, 0, 0, 0) for drive in (*motif.drives, *motif.drives)[:2]
    )
    return [motif.inverted, -1 if motif.inverted else 1, len(motif.drives) > 1, *first, *second]


_RESPONSES = {name: _response(name) for name in MOTIFS}


class CircuitUnion:
    """The terms of up to sixteen circuits. Spare lanes repeat the last."""

    def __init__(self, circuits: Sequence[Circuit]) -> None:
        self._layouts = [layout_of(circuit) for circuit in circuits]
        shapes = {key: node for each in self._layouts for key, (_, node) in each.terms.items()}
        self._shapes = {key: shapes[key] for key in sorted(shapes)}
        self.genes = max(len(each.time_constants) for each in self._layouts)
        self.levels = frozenset().union(*(each.levels for each in self._layouts))
        self.ways = sorted(frozenset().union(*(each.ways for each in self._layouts)))
        self._places: dict[Key, tuple[int, int]] = {}  # each term's row, and its first motif's
        self._motifs = 0
        for key in self._shapes:
            self._places[key] = len(self._places), self._motifs
            self._motifs += len(_thetas(self._shapes[key]))
        self.spare = 1 + self.genes + self._motifs
        self.form = (self.genes, *self._shapes)  # Unions of one form differ only in `numbers`.

    def wired(self, levels: Mapping[str, int], ways: Mapping[str, int], time_step: float) -> Wiring:
        """Build the table. `levels` and `ways` give the board's row for each name."""
        rows = {**levels, ONE: 0, **{applied(_GENE, k): 1 + k for k in range(self.genes)}}
        inputs: list[tuple[int, int]] = []
        responses: list[list[float]] = []

        def row_of(node: Node) -> int:
            if not node.inputs:
                return rows[node.symbol]
            read = [row_of(each) for each in node.inputs]
            inputs.append((read[0], read[-1]))
            responses.append(_RESPONSES[node.symbol])
            return self.genes + len(inputs)

        sources: list[int] = []
        counts = [0] * (1 + FIRST_GENE + self.genes + len(self.ways))
        for key, node in self._shapes.items():
            line, way = key[0]
            sources.append(row_of(node))
            counts[1 + (FIRST_GENE + self.genes + self.ways.index(way) if way else line)] += 1
        wiring = Wiring(
            np.array(inputs, np.uint16).reshape(-1, 2),
            np.array(responses, np.float32).reshape(-1, COLUMNS),
            lanes.zeros(len(inputs)),
            np.cumsum(counts, dtype=np.uint16),
            np.array(sources, np.uint16),
            lanes.zeros(len(sources)),
            lanes.zeros(self.genes),
            np.array([ways[name] for name in self.ways], np.uint16),
        )
        for name, rows_of_lanes in self.numbers(time_step).items():
            getattr(wiring, name)[:] = rows_of_lanes.take(range(lanes.WIDTH), axis=0, mode="clip").T
        return pack(wiring)

    def numbers(self, time_step: float) -> dict[str, np.ndarray]:
        """Return the fields of a `Wiring` that differ between lanes, with a row per circuit."""
        rows: dict[int, tuple[list[float], ...]] = {}  # One circuit often fills several lanes.
        for layout in self._layouts:
            if id(layout) in rows:
                continue
            sizes = len(self._places), self._motifs, self.genes
            weights, thresholds, rates = rows[id(layout)] = tuple([0.0] * size for size in sizes)
            for key, (weight, node) in layout.terms.items():
                term, first = self._places[key]
                weights[term] = weight
                for motif, theta in enumerate(_thetas(node) if node.inputs else (), first):
                    thresholds[motif] = SLOPE * theta
            for gene, seconds in enumerate(layout.time_constants):
                rates[gene] = min(time_step / seconds, 1.0)
        tables = zip(*(rows[id(layout)] for layout in self._layouts), strict=True)
        return {name: np.array(table) for name, table in zip(NUMBERS, tables, strict=True)}


def _thetas(node: Node) -> list[float]:
    """List a tree's thresholds, with each motif's after those of its inputs."""
    return [*(t for each in node.inputs for t in _thetas(each)), node.theta] if node.inputs else []
