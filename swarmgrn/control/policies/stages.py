"""The robot stages that write a policy's observation, and carry out its action."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend.lane_math import HUGE, clip
from sim.backend.lanes import (
    WIDTH,
    Lanes,
    broadcast,
    gather,
    load,
    maximum,
    minimum,
    store,
    where,
    zeros,
)
from sim.backend.stages import robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.readings import MESSAGE_WORDS, NEIGHBOURS, Readings
from sim.world.landmarks import Landmark
from sim.world.tables import Rules
from swarmgrn.control.mind.bare import Glow
from swarmgrn.control.mind.belief import Belief, Velocity
from swarmgrn.control.senses import chassis

LIMIT = 10.0  # Observations are clipped to this magnitude.
PLAIN, ALONG, ACROSS = range(
    3
)  # a number as it is, or a vector's part in the frame of `PolicyFrame`


class PolicyFrame(LaneStruct):
    """The frame of a policy: x points at the target, or along the way to it, or straight ahead."""

    cos: Lanes
    sin: Lanes
    ahead: Lanes  # the distance to what it points at


class Neighbour(LaneStruct):
    """One neighbour, or zeros if there is none."""

    x: Lanes
    y: Lanes
    seen: Lanes
    heard: Lanes
    said: Lanes


class Nearest(NamedTuple):
    ranks: Neighbour  # one for each rank, nearest first
    squares: np.ndarray  # (rank, lane): their squared distances
    slots: np.ndarray  # (rank, lane): their slots in the readings
    lanes: np.ndarray  # (1, lane): each lane's own number
    word: int  # The index of the message word to read, or -1.


def new_nearest(count: int, word: int | None) -> Nearest:
    numbers = np.arange(WIDTH, dtype=np.float32)[None]
    return Nearest(
        Neighbour(count), zeros(count), zeros(count), numbers, -1 if word is None else word
    )


class FeatureGroup(NamedTuple):
    """Features that share a source, and where each goes."""

    source: np.ndarray  # (robot, row, lane), or (1, row, lane) if the robots take turns in it
    indices: np.ndarray  # (feature, [row, part, column])
    scales: np.ndarray  # (feature, [scale, most])
    observations: np.ndarray  # (robot, column, lane)


class ActionBuffers(NamedTuple):
    actions: np.ndarray  # (robot, action, lane)
    outbox: np.ndarray
    word: int  # The index of the message word that carries the third action.


class Broadcast(NamedTuple):
    """Two rows that a robot broadcasts, in two words of its message."""

    levels: np.ndarray  # (row, lane)
    row: int
    outbox: np.ndarray
    word: int


class SavedScratch(NamedTuple):
    scratch: np.ndarray  # (row, lane)
    kept: np.ndarray  # (robot, row, lane)


@robot_stage
def orient(belief: Belief, facing: PolicyFrame) -> None:
    blocked = belief.blocked > 0.0
    x = where(blocked, belief.way_x, belief.target_x)
    y = where(blocked, belief.way_y, belief.target_y)
    length = math.sqrt(x * x + y * y)
    points = length > 1e-6
    facing.cos, facing.sin = where(points, x / length, 1.0), where(points, y / length, 0.0)
    facing.ahead = length


@robot_stage
def face_ahead(body: chassis.Facing, facing: PolicyFrame) -> None:
    facing.cos, facing.sin = body.x, body.y


@robot_stage
def send_rows(words: Broadcast, robot: int) -> None:
    for k in range(2):
        store(words.outbox, (robot, words.word + k), load(words.levels, words.row + k))


@robot_stage
def rank_neighbours(readings: Readings, nearest: Nearest) -> None:
    """An insertion sort of the slots, in each lane."""
    neighbours, squares, slots = readings.neighbours, nearest.squares, nearest.slots
    for rank in range(len(squares)):
        store(squares, rank, HUGE)
    for index in range(readings.counts[NEIGHBOURS]):
        x, y, slot = load(neighbours.x, index), load(neighbours.y, index), broadcast(index)
        square = where(load(neighbours.seen, index) > 0.0, x * x + y * y, HUGE)
        for rank in range(len(squares)):
            held_square, held_slot = load(squares, rank), load(slots, rank)
            swap = square < held_square
            store(squares, rank, minimum(square, held_square))
            store(slots, rank, where(swap, slot, held_slot))
            square, slot = maximum(square, held_square), where(swap, held_slot, slot)
    for rank in range(len(squares)):
        held, seen, lane = nearest.ranks[rank], load(squares, rank) < HUGE, load(nearest.lanes, 0)
        first = load(slots, rank) * WIDTH
        held.seen = where(seen, 1.0, 0.0)
        held.x = where(seen, gather(neighbours.x, first + lane), 0.0)
        held.y = where(seen, gather(neighbours.y, first + lane), 0.0)
        held.heard = where(seen, gather(readings.heard, first + lane), 0.0)
        if nearest.word >= 0:
            word = first * MESSAGE_WORDS + nearest.word * WIDTH
            held.said = where(seen, gather(readings.messages, word + lane), 0.0)


@robot_stage
def mask_unseen(landmark: Landmark, sighting: Landmark) -> None:
    """Zero a landmark that is out of sight, so that its true position does not leak."""
    seen = landmark.seen > 0.0
    sighting.seen, sighting.distance = landmark.seen, where(seen, landmark.distance, 0.0)
    sighting.away_x = where(seen, landmark.away_x, 0.0)
    sighting.away_y = where(seen, landmark.away_y, 0.0)


@robot_stage
def write_features(group: FeatureGroup, facing: PolicyFrame, robot: int) -> None:
    source, indices, scales = group.source, group.indices, group.scales
    own, cos, sin = min(robot, len(source) - 1), facing.cos, facing.sin
    for k in range(len(indices)):
        row, part = indices[k, 0], indices[k, 1]
        value = load(source, (own, row))
        if part == ALONG:
            value = cos * value + sin * load(source, (own, row + 1))
        elif part == ACROSS:
            value = cos * load(source, (own, row + 1)) - sin * value
        value = clip(value * scales[k, 0], -LIMIT, scales[k, 1])
        store(group.observations, (robot, indices[k, 2]), value)


@robot_stage
def set_velocity(
    rules: Rules, buffers: ActionBuffers, facing: PolicyFrame, velocity: Velocity, robot: int
) -> None:
    x = clip(load(buffers.actions, (robot, 0)), -1.0, 1.0) * rules.max_speed
    y = clip(load(buffers.actions, (robot, 1)), -1.0, 1.0) * rules.max_speed
    velocity.x, velocity.y = facing.cos * x - facing.sin * y, facing.sin * x + facing.cos * y


@robot_stage
def set_course(
    buffers: ActionBuffers, facing: PolicyFrame, course: chassis.Course, robot: int
) -> None:
    x = clip(load(buffers.actions, (robot, 0)), -1.0, 1.0)
    y = clip(load(buffers.actions, (robot, 1)), -1.0, 1.0)
    course.x, course.y = facing.cos * x - facing.sin * y, facing.sin * x + facing.cos * y
    course.pace = minimum(math.sqrt(x * x + y * y), 1.0)


@robot_stage
def set_message(buffers: ActionBuffers, robot: int) -> None:
    store(buffers.outbox, (robot, buffers.word), clip(load(buffers.actions, (robot, 2)), -1.0, 1.0))


@robot_stage
def set_glow(buffers: ActionBuffers, glow: Glow, robot: int) -> None:
    """Set the glow from the last action, which runs from -1 to 1. Positive values glow."""
    level = load(buffers.actions, (robot, buffers.actions.shape[1] - 1))
    glow.level = 0.5 + 0.5 * clip(level, -1.0, 1.0)


@robot_stage
def save_scratch(saved: SavedScratch, robot: int) -> None:
    for row in range(len(saved.scratch)):
        store(saved.kept, (robot, row), load(saved.scratch, row))


@robot_stage
def restore_scratch(saved: SavedScratch, robot: int) -> None:
    for row in range(len(saved.scratch)):
        store(saved.scratch, row, load(saved.kept, (robot, row)))
