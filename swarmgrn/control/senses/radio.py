"""Senses of recent messages: each word's mean, slope and maximum, and the mean heading."""

from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.lane_math import clip, decay, inverse_length
from sim.backend.lanes import Lanes, broadcast, load, maximum, store
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import MESSAGE_WORDS, NEIGHBOURS, Readings
from sim.robots.wheeled.compass import Compass, read_compass
from swarmgrn.control.senses.chassis import Chassis, Facing, WheeledChassis, turned
from swarmgrn.control.senses.crowd import Recall, recall_at
from swarmgrn.control.senses.sense import FAINT, Board, Sense, set_way, softened

LONELY = 0.2  # A mean over fewer than about this many neighbours fades to 0.
PATIENCE = 4.0  # The loudest word is remembered this many times as long as a mean.
GENTLE_SLOPE = 0.2  # The sum of differences at which `up` has half its full length.
HEADING_X, HEADING_Y = 2, 3  # The words in which an aligning robot sends its heading.
_MEAN, _SLOPE_X, _SLOPE_Y = range(3)


class MessageSums(NamedTuple):
    """Running means over the messages heard."""

    counts: np.ndarray  # (robot, lane)
    sums: np.ndarray  # (robot, word, [the word, the word times the sender's direction], lane)
    directions: np.ndarray  # (robot, xy, lane): the senders'


class _ByRadio(Sense):
    parts = frozenset(("neighbours",))

    def why_lacking(self) -> str | None:
        if self.conditions and not (self.conditions.messages and self.conditions.message_loss < 1):
            return "these robots pass no messages"
        return None

    @property
    def recall(self) -> Recall:
        return recall_at(1 - self.conditions.message_loss if self.conditions else 1.0)


class Diffusion(_ByRadio):
    levels = {f"heard({k})": "that word's mean among the neighbours" for k in range(MESSAGE_WORDS)}
    ways = {f"up({k})": "towards those in whom it is higher" for k in range(MESSAGE_WORDS)}

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        robots = chassis.robots
        sums = lanes.zeros(robots, MESSAGE_WORDS, 3)
        messages = MessageSums(lanes.zeros(robots), sums, lanes.zeros(robots, 2))
        return [_listen(self.recall, chassis.readings, chassis.facing, messages, board, level, way)]


@robot_stage
def _listen(
    recall: Recall,
    readings: Readings,
    facing: Facing,
    messages: MessageSums,
    board: Board,
    level: int,
    way: int,
    robot: int,
) -> None:
    """A slope is the covariance of a word with the direction from which it came."""
    kept, sums = recall.kept, messages.sums
    count = kept * load(messages.counts, robot) + FAINT
    from_x, from_y = turned(
        facing, load(messages.directions, (robot, 0)), load(messages.directions, (robot, 1))
    )
    from_x, from_y = kept * from_x + FAINT, kept * from_y + FAINT
    for word in range(MESSAGE_WORDS):
        x, y = turned(
            facing, load(sums, (robot, word, _SLOPE_X)), load(sums, (robot, word, _SLOPE_Y))
        )
        store(sums, (robot, word, _MEAN), kept * load(sums, (robot, word, _MEAN)) + FAINT)
        store(sums, (robot, word, _SLOPE_X), kept * x + FAINT)
        store(sums, (robot, word, _SLOPE_Y), kept * y + FAINT)
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        weight = recall.gained * load(readings.heard, slot)
        scale = weight * inverse_length(x, y)
        x, y = x * scale, y * scale
        count, from_x, from_y = count + weight, from_x + x, from_y + y
        for word in range(MESSAGE_WORDS):
            said = clip(load(readings.messages, (slot, word)), 0.0, 1.0)
            store(sums, (robot, word, _MEAN), load(sums, (robot, word, _MEAN)) + said * weight)
            store(sums, (robot, word, _SLOPE_X), load(sums, (robot, word, _SLOPE_X)) + said * x)
            store(sums, (robot, word, _SLOPE_Y), load(sums, (robot, word, _SLOPE_Y)) + said * y)
    store(messages.counts, robot, count)
    store(messages.directions, (robot, 0), from_x)
    store(messages.directions, (robot, 1), from_y)
    share = 1.0 / maximum(count, LONELY)
    for word in range(MESSAGE_WORDS):
        mean = load(sums, (robot, word, _MEAN)) * share
        x = load(sums, (robot, word, _SLOPE_X)) - mean * from_x
        y = load(sums, (robot, word, _SLOPE_Y)) - mean * from_y
        x, y = softened(x, y, GENTLE_SLOPE)
        store(board.levels, level + word, mean)
        set_way(board, way + word, x, y)


class LoudestWords(NamedTuple):
    levels: np.ndarray  # (robot, word, lane)
    kept: float  # The fraction of each level that is kept at a step.
    length: float  # The distance over which a word falls by a factor of e.


class Loudest(_ByRadio):
    """The highest level of each word among the neighbours, weakened by distance.

    A gene that reads its own `loudest` falls off along the path from its source through the swarm,
    as a morphogen does. A mean cannot carry that far, because silent neighbours dilute it.
    """

    levels = {
        f"loudest({k})": "the highest of that word, each weakened by the distance that it came"
        for k in range(MESSAGE_WORDS)
    }

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        reach = self.conditions.neighbour_range if self.conditions else 2 * chassis.rules.standoff
        kept = 1 - (1 - self.recall.kept) / PATIENCE
        loudest_words = LoudestWords(lanes.zeros(chassis.robots, MESSAGE_WORDS), kept, reach)
        return [_relay(chassis.readings, loudest_words, board, level)]


@robot_stage
def _relay(
    readings: Readings, loudest_words: LoudestWords, board: Board, level: int, robot: int
) -> None:
    for word in range(MESSAGE_WORDS):
        store(
            board.levels,
            level + word,
            loudest_words.kept * load(loudest_words.levels, (robot, word)) + FAINT,
        )
    for slot in range(readings.counts[NEIGHBOURS]):
        x, y = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        share = decay((x * x + y * y) * inverse_length(x, y), loudest_words.length)
        for word in range(MESSAGE_WORDS):
            said = clip(load(readings.messages, (slot, word)), 0.0, 1.0) * share
            store(board.levels, level + word, maximum(said, load(board.levels, level + word)))
    for word in range(MESSAGE_WORDS):
        store(loudest_words.levels, (robot, word), load(board.levels, level + word))


class MeanHeading(LaneStruct):
    """A running mean of the sum of the neighbours' headings, by the compass."""

    x: Lanes
    y: Lanes


class Alignment(_ByRadio):
    """The neighbours' mean heading. The compass only converts frames, and no rule reads it."""

    levels = {"heading(x)": "what it says of its own heading", "heading(y)": "likewise"}
    ways = {"align": "the way that the neighbours are headed"}

    def why_lacking(self) -> str | None:
        if self.conditions and not self.conditions.compass:
            return "these robots have no compass"
        return super().why_lacking()

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        compass = Compass()
        if isinstance(chassis, WheeledChassis):
            chassis.add_sense([read_compass(chassis.devices, chassis.equipment.hardware, compass)])
        else:
            compass.cos = 1.0  # an ideal robot's frame is the arena's
        known = self.recall, chassis.readings, chassis.facing, compass
        return [_align(*known, MeanHeading(chassis.robots), board, level, way)]


@robot_stage
def _align(
    recall: Recall,
    readings: Readings,
    facing: Facing,
    compass: Compass,
    mean: MeanHeading,
    board: Board,
    level: int,
    way: int,
) -> None:
    x = y = broadcast(0.0)
    for slot in range(readings.counts[NEIGHBOURS]):
        x += clip(load(readings.messages, (slot, HEADING_X)), -1.0, 1.0)
        y += clip(load(readings.messages, (slot, HEADING_Y)), -1.0, 1.0)
    mean.x = recall.kept * mean.x + (recall.gained * x + FAINT)
    mean.y = recall.kept * mean.y + (recall.gained * y + FAINT)
    cos, sin = compass.cos, compass.sin
    x, y = softened(cos * mean.x + sin * mean.y, cos * mean.y - sin * mean.x, 1.0)
    store(board.levels, level, cos * facing.x - sin * facing.y)
    store(board.levels, level + 1, sin * facing.x + cos * facing.y)
    set_way(board, way, x, y)
