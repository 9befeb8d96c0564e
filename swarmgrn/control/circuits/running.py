"""One step of a circuit in one robot."""

from typing import NamedTuple

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import clip
from sim.backend.lanes import Lanes, broadcast, load, store
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from swarmgrn.control.circuits.wiring import (
    FIRST_GENE,
    FIRST_RAMP,
    FIRST_WORD,
    GLOW_LINE,
    HAS_SECOND,
    OFFSET,
    SECOND_RAMP,
    SIGN,
    SPEED_LINE,
    Wiring,
)
from swarmgrn.control.mind.bare import Glow
from swarmgrn.control.senses.chassis import Course
from swarmgrn.control.senses.sense import FAINT, Board


class Genes(NamedTuple):
    levels: np.ndarray  # (robot, gene, lane)


class Words(LaneStruct):
    """What a robot broadcasts: its genes that diffuse, and then its heading if it aligns."""

    first: Lanes
    second: Lanes
    third: Lanes
    fourth: Lanes


@robot_stage
def express(wiring: Wiring, board: Board, genes: Genes, course: Course, robot: int) -> None:
    """Update the genes and sum the drives. Each line reads the genes' levels of the last step."""
    count = len(wiring.rates)
    store(board.levels, 0, 1.0)
    for gene in range(count):
        store(board.levels, 1 + gene, load(genes.levels, (robot, gene)))
    for motif in range(len(wiring.inputs)):
        a = load(board.levels, wiring.inputs[motif, 0])
        b = load(board.levels, wiring.inputs[motif, 1])
        level = _ramp(wiring, motif, FIRST_RAMP, a, b)
        if wiring.responses[motif, HAS_SECOND] > 0:
            level += _ramp(wiring, motif, SECOND_RAMP, a, b)
        level = wiring.responses[motif, OFFSET] + wiring.responses[motif, SIGN] * level
        store(board.levels, 1 + count + motif, level)
    for gene in range(count):
        goal = clip(_total(wiring, board, FIRST_GENE + gene), FAINT, 1.0)
        level = load(board.levels, 1 + gene)
        store(genes.levels, (robot, gene), level + load(wiring.rates, gene) * (goal - level))
    x = y = broadcast(0.0)
    for drive in range(len(wiring.ways)):
        weight = _total(wiring, board, FIRST_GENE + count + drive)
        x += weight * load(board.ways, (wiring.ways[drive], 0))
        y += weight * load(board.ways, (wiring.ways[drive], 1))
    course.x, course.y, course.pace = x, y, clip(_total(wiring, board, SPEED_LINE), 0.0, 1.0)


@robot_stage
def speak(wiring: Wiring, board: Board, words: Words) -> None:
    words.first = _total(wiring, board, FIRST_WORD)
    words.second = _total(wiring, board, FIRST_WORD + 1)
    words.third = _total(wiring, board, FIRST_WORD + 2)
    words.fourth = _total(wiring, board, FIRST_WORD + 3)


@robot_stage
def shine(wiring: Wiring, board: Board, glow: Glow) -> None:
    glow.level = clip(_total(wiring, board, GLOW_LINE), 0.0, 1.0)


@inlined
def _ramp(wiring: Wiring, motif: int, first: int, a: Lanes, b: Lanes) -> Lanes:
    """Evaluate a ramp. It reaches exactly 0 and 1, so a gene can latch and a robot can stop."""
    table = wiring.responses
    level = table[motif, first] - load(wiring.thresholds, motif) + table[motif, first + 2] * b
    return clip(level + a * (table[motif, first + 1] + table[motif, first + 3] * b), 0.0, 1.0)


@inlined
def _total(wiring: Wiring, board: Board, line: int) -> Lanes:
    total = broadcast(0.0)
    for term in range(wiring.ends[line], wiring.ends[line + 1]):
        total += load(wiring.weights, term) * load(board.levels, wiring.sources[term])
    return total
