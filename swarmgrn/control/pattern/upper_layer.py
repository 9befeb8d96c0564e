"""The upper layer, compiled: sixteen networks, of any shapes, evaluated side by side."""

import math
import threading
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined, kernel, subroutine
from sim.backend.lane_math import LOG2_E, exp2
from sim.backend.lanes import (
    WIDTH,
    Lanes,
    Mask,
    first_lane,
    lane_value,
    load,
    store,
    where,
)
from sim.backend.records import pack
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from swarmgrn.networks.alphabet import Alphabet, Encoded
from swarmgrn.networks.motifs import STEEPNESS

MIN_SLOPE = 1e-5  # The least slope of M against log p1 at which float32 can locate the contour.
_DRIVE_SCALE = -STEEPNESS * LOG2_E  # so that a sigmoid is 1 / (1 + 2 ** drive)

# The columns of `WiredNetworks.genes`. Each of the two drives takes four, ready scaled and shifted.
# A LINEAR gene gives its first drive with no sigmoid: it merges two of a motif's three inputs.
LEFT, RIGHT, LINEAR, OFFSET, FIRST_WEIGHT, SECOND_WEIGHT, FIRST_DRIVE = range(7)
SECOND_DRIVE, COLUMNS = FIRST_DRIVE + 4, FIRST_DRIVE + 8
VALUE, BY_X, BY_Y, BY_TIME = range(4)  # the fields of a Level
SPARE_SLOTS = 2  # one for each input of a gene, where lanes read different slots


class Level(LaneStruct):
    """A morphogen's or a gene's level at a point, and its derivatives."""

    value: Lanes
    by_x: Lanes
    by_y: Lanes
    by_time: Lanes


class Contour(LaneStruct, constant=True):
    """The pattern is where the output M has this level."""

    level: Lanes
    sign: Lanes  # 1 if M is higher inside, else -1


class WiredNetworks(NamedTuple):
    """Up to sixteen networks, as tables that `evaluate` runs.

    There is a slot for each morphogen, then one for each gene, then the spare ones.
    """

    genes: np.ndarray  # (gene, column, lane)
    outputs: np.ndarray  # (1, lane): the slot that holds M
    slots: np.ndarray  # (slot, point, field of a Level, lane)
    contour: Contour


class _Parts(NamedTuple):
    """An alphabet as `_wire` reads it."""

    columns: np.ndarray  # (symbol, [own gene, its merge], column), with the arity at LEFT
    genes_needed: np.ndarray  # for each symbol, and lastly for padding
    # (morphogen, [level, slope]), at the standoff in open space. The slope is against log p1.
    in_the_open: np.ndarray


@lru_cache(maxsize=64)
def _parts_of(alphabet: Alphabet) -> _Parts:
    table = np.zeros((len(alphabet.parts), 2, COLUMNS))
    for (row, merge), motif in zip(table[len(alphabet.morphogens) :], alphabet.motifs, strict=True):
        row[LEFT], row[OFFSET] = motif.arity, motif.inverted
        row[FIRST_WEIGHT:][: len(motif.drives)] = -1 if motif.inverted else 1
        row[FIRST_DRIVE:][: 4 * len(motif.drives)] = _DRIVE_SCALE * np.ravel(motif.drives)
        merge[LINEAR], merge[FIRST_DRIVE:SECOND_DRIVE] = 1, motif.merge or 0
    levels = [m.follows_target * math.exp(-1 / m.length) for m in alphabet.morphogens]
    slopes = [level / m.length for level, m in zip(levels, alphabet.morphogens, strict=True)]
    needed = np.append((table[:, 0, LEFT] + 1) // 2, 0)
    return pack(_Parts(table, needed, np.column_stack([levels, slopes])))


class NetworkRows(NamedTuple):
    """Any number of networks, with a row for each. The first three fill `WiredNetworks`."""

    genes: np.ndarray  # (network, gene, column)
    outputs: np.ndarray
    contour: np.ndarray  # (network, field of a Contour)
    slopes: np.ndarray  # The slope of M against log p1, at the standoff in open space.


def genes_needed(networks: Encoded) -> np.ndarray:
    return _parts_of(networks.alphabet).genes_needed[networks.symbols].sum(axis=1)


def wire_networks(
    networks: Encoded, points: int, inputs: dict[str, np.ndarray] | None = None
) -> WiredNetworks:
    """Wire up to sixteen networks, with room to evaluate them at this many points.

    The arrays that a `NetworkRows` can refill are added to `inputs`.
    """
    wired = _blank(networks.alphabet, int(genes_needed(networks).max()), points)
    _wire_into(wired, networks)
    if inputs is not None:
        inputs.update(genes=wired.genes, outputs=wired.outputs, contour=wired.contour.array)
    return wired


def wiring_of(networks: Encoded) -> NetworkRows:
    genes = int(genes_needed(networks).max())
    return _wire_into(_scratch(networks.alphabet, genes, threading.get_ident()), networks)


def draws_a_pattern(networks: Encoded) -> np.ndarray:
    """For each network, whether it is steep enough at the standoff to have a contour."""
    return np.abs(wiring_of(networks).slopes) >= MIN_SLOPE


def _blank(alphabet: Alphabet, genes: int, points: int) -> WiredNetworks:
    slots = lanes.zeros(len(alphabet.morphogens) + genes + SPARE_SLOTS, points, len(Level.names))
    return pack(WiredNetworks(lanes.zeros(genes, COLUMNS), lanes.zeros(1), slots, Contour()))


@lru_cache(maxsize=64)
def _scratch(alphabet: Alphabet, genes: int, _thread: int) -> WiredNetworks:
    """A search wires every batch, and allocating would cost more than the wiring does."""
    return _blank(alphabet, genes, 1)


def _wire_into(wired: WiredNetworks, networks: Encoded) -> NetworkRows:
    """Wire the networks, and return them as rows. The last sixteen are left in `wired`."""
    parts, symbols = _parts_of(networks.alphabet), np.ascontiguousarray(networks.symbols, np.int64)
    thetas, (count, nodes) = np.ascontiguousarray(networks.thetas, float), symbols.shape
    shapes = (count, len(wired.genes), COLUMNS), count, (count, len(Contour.names)), count
    rows = NetworkRows(*(np.zeros(shape, np.float32) for shape in shapes))
    _wire_all(wired, parts, symbols, thetas, np.empty(nodes, np.int64), wired.contour.array, *rows)
    return rows


@kernel
def _wire_all(
    wired: WiredNetworks,
    parts: _Parts,
    symbols: np.ndarray,
    thetas: np.ndarray,
    stack: np.ndarray,
    contour: np.ndarray,
    genes: np.ndarray,
    outputs: np.ndarray,
    contours: np.ndarray,
    slopes: np.ndarray,
) -> None:
    morphogens = len(parts.in_the_open)
    for first in range(0, len(symbols), WIDTH):
        last = min(first + WIDTH, len(symbols))
        _wire(wired, parts, symbols[first:last], thetas[first:last], stack)
        for slot in range(morphogens):
            store(wired.slots, (slot, 0, VALUE), parts.in_the_open[slot, 0])
            store(wired.slots, (slot, 0, BY_X), parts.in_the_open[slot, 1])
        output = wired.slots[evaluate(wired, 1), 0]
        store(contour, 0, load(output, VALUE))
        store(contour, 1, where(load(output, BY_X) > 0.0, 1.0, -1.0))
        for row in range(first, last):
            lane = row - first
            outputs[row], slopes[row] = wired.outputs[0, lane], output[BY_X, lane]
            contours[row, 0], contours[row, 1] = contour[0, lane], contour[1, lane]
            for gene in range(int(outputs[row]) - morphogens + 1):  # the output is the last gene
                for column in range(COLUMNS):
                    genes[row, gene, column] = wired.genes[gene, column, lane]


@inlined
def _wire(
    wired: WiredNetworks, parts: _Parts, symbols: np.ndarray, thetas: np.ndarray, stack: np.ndarray
) -> None:
    """Lay each network's genes out in its lane, inputs first."""
    table, morphogens = parts.columns, len(parts.in_the_open)
    genes = wired.genes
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
                stack[height - inputs] = morphogens + gene
                gene, height = gene + 1, height - inputs + 1
            if arity == 0:
                stack[height] = symbol
                height += 1
        wired.outputs[0, lane] = stack[0]


@robot_stage
def settle_genes(wired: WiredNetworks, output: Level) -> None:
    """The network's output at one point, from the morphogens' levels there."""
    levels = wired.slots[evaluate(wired, 1), 0]
    output.value, output.by_time = load(levels, VALUE), load(levels, BY_TIME)
    output.by_x, output.by_y = load(levels, BY_X), load(levels, BY_Y)


@subroutine
def evaluate(wired: WiredNetworks, points: int) -> int:
    """Settle every gene at the first `points` points, and return the slot that holds M."""
    genes, slots = wired.genes, wired.slots
    spare = len(slots) - SPARE_SLOTS
    outputs, first = load(wired.outputs, 0), spare - len(genes)
    for gene in range(len(genes)):
        used = outputs >= first + gene
        left = _slot_holding(slots, load(genes, (gene, LEFT)), used, spare, points)
        right = _slot_holding(slots, load(genes, (gene, RIGHT)), used, spare + 1, points)
        _settle(genes[gene], slots[left], slots[right], slots[first + gene], points)
    return _slot_holding(slots, outputs, outputs >= 0.0, spare, points)


@inlined
def _settle(gene: np.ndarray, a: np.ndarray, b: np.ndarray, own: np.ndarray, points: int) -> None:
    """Evaluate one gene at each point.

    The loops are short so that the processor can overlap their iterations. Until the last loop, the
    first two fields of the gene's own slot hold its two sigmoids.
    """
    first = _drive(gene, FIRST_WEIGHT, FIRST_DRIVE)
    second = _drive(gene, SECOND_WEIGHT, SECOND_DRIVE)
    has_second = bool(abs(second[0]) > 0.0)
    for part in range(1 + has_second):
        _, constant, of_a, of_b, of_both = second if part else first
        for point in range(points):
            x, y = load(a, (point, VALUE)), load(b, (point, VALUE))
            store(own, (point, part), exp2(constant + of_b * y + (of_a + of_both * y) * x))
        for point in range(points):
            store(own, (point, part), 1.0 / (1.0 + load(own, (point, part))))

    offset, linear = load(gene, OFFSET), load(gene, LINEAR) > 0.0
    for point in range(points):
        x, y = load(a, (point, VALUE)), load(b, (point, VALUE))
        level, by_a, by_b = _respond(first, load(own, (point, 0)), x, y)
        if has_second:
            more, more_by_a, more_by_b = _respond(second, load(own, (point, 1)), x, y)
            level, by_a, by_b = level + more, by_a + more_by_a, by_b + more_by_b
        if linear:
            _, _, of_a, of_b, of_both = first
            level = where(linear, of_a * x + (of_b + of_both * x) * y, level)
            by_a = where(linear, of_a + of_both * y, by_a)
            by_b = where(linear, of_b + of_both * x, by_b)
        store(own, (point, VALUE), offset + level)
        for part in (BY_X, BY_Y, BY_TIME):
            store(own, (point, part), by_a * load(a, (point, part)) + by_b * load(b, (point, part)))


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
    """Return the slot that all these lanes read, or else gather their inputs into the spare one."""
    holder = -1
    while pending:
        slot = int(lane_value(sources, first_lane(pending)))
        reads = sources == slot
        pending = pending & ~reads
        if holder < 0:
            holder = slot
            continue
        for point in range(points):
            for part in range(4):
                own, kept = load(slots, (slot, point, part)), load(slots, (holder, point, part))
                store(slots, (spare, point, part), where(reads, own, kept))
        holder = spare
    return max(holder, 0)
