"""The upper layer, compiled: sixteen networks, of any shapes, evaluated side by side."""

from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined, kernel, subroutine
from sim.backend.lane_math import LOG2_E, decay, exp2
from sim.backend.lanes import (
    WIDTH,
    Lanes,
    Mask,
    broadcast,
    first_lane,
    lane_value,
    load,
    store,
    where,
)
from swarmgrn.networks.motifs import ALL_MOTIFS, MORPHOGENS, STEEPNESS
from swarmgrn.networks.pattern import P1_AT_STANDOFF, WALL_RANGE

MIN_SLOPE = 1e-5  # of M against log p1; any flatter, and float32 cannot place the contour
_DRIVE_SCALE = -STEEPNESS * LOG2_E  # so that a sigmoid is 1 / (1 + 2 ** drive)

# The columns of `Circuits.genes`. Each of the two drives takes four, ready scaled and shifted.
# A LINEAR gene gives its first drive with no sigmoid: it merges two of a motif's three inputs.
LEFT, RIGHT, LINEAR, OFFSET, FIRST_WEIGHT, SECOND_WEIGHT, FIRST_DRIVE = range(7)
SECOND_DRIVE, COLUMNS = FIRST_DRIVE + 4, FIRST_DRIVE + 8
# Each slot holds a level and its derivatives by log p1 and log p2.
LEVEL, BY_P1, BY_P2 = range(3)
SPARE_SLOTS = 2  # one for each input of a gene, where lanes read different slots
# The rows of `Circuits.pattern`.
OUTPUT_SLOT, CONTOUR_LEVEL, SLOPE = range(3)


class Circuits(NamedTuple):
    """Slots 0 and 1 hold p1 and p2, then comes one for each gene, then the spare ones."""

    genes: np.ndarray  # (gene, column, lane)
    pattern: np.ndarray  # (row, lane)
    slots: np.ndarray  # (slot, part, point, lane)


def _motif_table() -> np.ndarray:
    """Gene columns for each symbol and for its merge, with the arity where the inputs will go."""
    table = np.zeros((len(MORPHOGENS) + len(ALL_MOTIFS), 2, COLUMNS))
    for (row, merge), motif in zip(table[len(MORPHOGENS) :], ALL_MOTIFS.values(), strict=True):
        row[LEFT], row[OFFSET] = motif.arity, motif.inverted
        row[FIRST_WEIGHT:][: len(motif.drives)] = -1 if motif.inverted else 1
        row[FIRST_DRIVE:][: 4 * len(motif.drives)] = _DRIVE_SCALE * np.ravel(motif.drives)
        merge[LINEAR], merge[FIRST_DRIVE:SECOND_DRIVE] = 1, motif.merge or 0
    return table


_MOTIF_TABLE = _motif_table()
_GENES_NEEDED = np.append((_MOTIF_TABLE[:, 0, LEFT] + 1) // 2, 0)  # the last is for padding


def build_circuits(symbols: np.ndarray, thetas: np.ndarray, points: int) -> Circuits:
    """For up to sixteen encoded networks, with room to evaluate them at this many points."""
    circuits = _empty_circuits(symbols, points)
    _wire(circuits, symbols, thetas, _MOTIF_TABLE, np.empty(symbols.shape[1], np.int64))
    return circuits


def draws_a_pattern(symbols: np.ndarray, thetas: np.ndarray) -> np.ndarray:
    """For each encoded network, whether it is steep enough at the standoff to have a contour."""
    slopes = np.empty(len(symbols))
    stack = np.empty(symbols.shape[1], np.int64)
    _find_slopes(_empty_circuits(symbols, 1), symbols, thetas, _MOTIF_TABLE, stack, slopes)
    return np.abs(slopes) >= MIN_SLOPE


def _empty_circuits(symbols: np.ndarray, points: int) -> Circuits:
    genes = int(_GENES_NEEDED[symbols].sum(axis=1).max())
    slots = lanes.zeros(len(MORPHOGENS) + genes + SPARE_SLOTS, 3, points)
    return Circuits(lanes.zeros(genes, COLUMNS), lanes.zeros(3), slots)


@kernel
def _find_slopes(
    circuits: Circuits,
    symbols: np.ndarray,
    thetas: np.ndarray,
    table: np.ndarray,
    stack: np.ndarray,
    slopes: np.ndarray,
) -> None:
    for first in range(0, len(symbols), WIDTH):
        last = min(first + WIDTH, len(symbols))
        _wire(circuits, symbols[first:last], thetas[first:last], table, stack)
        for row in range(first, last):
            slopes[row] = circuits.pattern[SLOPE, row - first]


@kernel
def _wire(
    circuits: Circuits,
    symbols: np.ndarray,
    thetas: np.ndarray,
    table: np.ndarray,
    stack: np.ndarray,
) -> None:
    """Lay each network's genes out in its lane, inputs first, and find its contour's level."""
    genes = circuits.genes
    for lane in range(WIDTH):
        row = min(lane, len(symbols) - 1)
        gene = height = 0
        for node in range(symbols.shape[1] - 1, -1, -1):
            symbol = symbols[row, node]
            if symbol < 0:
                continue
            arity = int(table[symbol, 0, LEFT])
            for merging in range((arity + 1) // 2 - 1, -1, -1):
                inputs, shift = min(arity, 2), 0.0 if merging else _DRIVE_SCALE * thetas[row, node]
                for column in range(COLUMNS):
                    genes[gene, column, lane] = table[symbol, merging, column]
                genes[gene, LEFT, lane] = stack[height - 1]
                genes[gene, RIGHT, lane] = stack[height - inputs]
                genes[gene, FIRST_DRIVE, lane] -= shift
                genes[gene, SECOND_DRIVE, lane] -= shift
                stack[height - inputs] = 2 + gene
                gene, height = gene + 1, height - inputs + 1
            if arity == 0:
                stack[height] = symbol
                height += 1
        circuits.pattern[OUTPUT_SLOT, lane] = stack[0]

    _set_morphogens(circuits, 0, broadcast(P1_AT_STANDOFF), broadcast(0.0))
    output = evaluate(circuits, 1)
    store(circuits.pattern, CONTOUR_LEVEL, load(circuits.slots, (output, LEVEL, 0)))
    store(circuits.pattern, SLOPE, load(circuits.slots, (output, BY_P1, 0)))


@inlined
def expose(
    circuits: Circuits, point: int, to_target: Lanes, to_wall: Lanes, standoff: float
) -> None:
    """Set the morphogens at a point from its distances to the nearest target and wall."""
    p1, p2 = decay(to_target, standoff), decay(to_wall, WALL_RANGE * standoff)
    _set_morphogens(circuits, point, p1, p2)


@inlined
def _set_morphogens(circuits: Circuits, point: int, p1: Lanes, p2: Lanes) -> None:
    store(circuits.slots, (0, LEVEL, point), p1)
    store(circuits.slots, (0, BY_P1, point), p1)
    store(circuits.slots, (1, LEVEL, point), p2)
    store(circuits.slots, (1, BY_P2, point), p2)


@subroutine
def evaluate(circuits: Circuits, points: int) -> int:
    """Settle every gene at the first `points` points, and return the slot that holds M."""
    genes, slots = circuits.genes, circuits.slots
    spare = len(slots) - SPARE_SLOTS
    outputs = load(circuits.pattern, OUTPUT_SLOT)
    for gene in range(len(genes)):
        used = outputs >= 2 + gene
        left = _slot_holding(slots, load(genes, (gene, LEFT)), used, spare, points)
        right = _slot_holding(slots, load(genes, (gene, RIGHT)), used, spare + 1, points)
        _settle(genes[gene], slots[left], slots[right], slots[2 + gene], points)
    return _slot_holding(slots, outputs, outputs >= 0.0, spare, points)


@inlined
def _settle(gene: np.ndarray, a: np.ndarray, b: np.ndarray, own: np.ndarray, points: int) -> None:
    """In short loops, because a processor overlaps the rounds of a short one. Until the last loop,
    the first two parts of the gene's own slot hold its two sigmoids."""
    first = _drive(gene, FIRST_WEIGHT, FIRST_DRIVE)
    second = _drive(gene, SECOND_WEIGHT, SECOND_DRIVE)
    has_second = bool(abs(second[0]) > 0.0)
    for part in range(1 + has_second):
        _, constant, of_a, of_b, of_both = second if part else first
        for point in range(points):
            x, y = load(a, (LEVEL, point)), load(b, (LEVEL, point))
            store(own, (part, point), exp2(constant + of_b * y + (of_a + of_both * y) * x))
        for point in range(points):
            store(own, (part, point), 1.0 / (1.0 + load(own, (part, point))))

    offset, linear = load(gene, OFFSET), load(gene, LINEAR) > 0.0
    for point in range(points):
        x, y = load(a, (LEVEL, point)), load(b, (LEVEL, point))
        level, by_a, by_b = _respond(first, load(own, (0, point)), x, y)
        if has_second:
            more, more_by_a, more_by_b = _respond(second, load(own, (1, point)), x, y)
            level, by_a, by_b = level + more, by_a + more_by_a, by_b + more_by_b
        if linear:
            _, _, of_a, of_b, of_both = first
            level = where(linear, of_a * x + (of_b + of_both * x) * y, level)
            by_a = where(linear, of_a + of_both * y, by_a)
            by_b = where(linear, of_b + of_both * x, by_b)
        store(own, (LEVEL, point), offset + level)
        for part in (BY_P1, BY_P2):
            store(own, (part, point), by_a * load(a, (part, point)) + by_b * load(b, (part, point)))


@inlined
def _drive(gene: np.ndarray, weight: int, drive: int) -> tuple[Lanes, ...]:
    return (
        load(gene, weight),
        load(gene, drive),
        load(gene, drive + 1),
        load(gene, drive + 2),
        load(gene, drive + 3),
    )


@inlined
def _respond(drive: tuple[Lanes, ...], s: Lanes, a: Lanes, b: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """A drive's sigmoid s, weighted, and the derivatives of that by a and by b."""
    weight, _, of_a, of_b, of_both = drive
    slope = weight * (-1 / LOG2_E) * (s - s * s)
    return weight * s, slope * (of_a + of_both * b), slope * (of_b + of_both * a)


@inlined
def _slot_holding(slots: np.ndarray, sources: Lanes, pending: Mask, spare: int, points: int) -> int:
    """The slot that these lanes all read, or else the spare one, filled from each lane's own."""
    holder = -1
    while pending:
        slot = int(lane_value(sources, first_lane(pending)))
        reads = sources == slot
        pending = pending & ~reads
        if holder < 0:
            holder = slot
            continue
        for point in range(points):
            for part in range(3):
                own, kept = load(slots, (slot, part, point)), load(slots, (holder, part, point))
                store(slots, (spare, part, point), where(reads, own, kept))
        holder = spare
    return max(holder, 0)
