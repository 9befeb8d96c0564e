"""`neural-raw`: one layer of neurons from raw senses to the wheels. It needs no target.

It is like EvoStick's network (Francesca and others, 2014).
"""

import math
from typing import NamedTuple

import numpy as np

from arenas.inputs.errors import InputError
from sim.backend.compiling import inlined
from sim.backend.lane_math import sigmoid
from sim.backend.lanes import Lanes, load, maximum
from sim.backend.stages import Call, robot_stage
from sim.block import Block
from sim.robots.infrared import proximity
from sim.robots.readings import Readings, Wheels
from sim.world.tables import Rules
from swarmgrn.control.rivals.rival import Rival
from swarmgrn.control.senses.ambient import Ambience
from swarmgrn.control.senses.catalog import Sensorium
from swarmgrn.control.senses.chassis import WheeledChassis
from swarmgrn.control.senses.crowd import Crowd
from swarmgrn.control.senses.sense import Board
from swarmgrn.control.senses.touch import Feelers, Touch

SECTORS = 8  # The rays are grouped into sectors, anticlockwise from straight ahead.
_SIDES = ("ahead", "behind", "left", "right")
_LEVELS, _WAYS = ("black", "white", "crowd"), ("light", "gather")
INPUTS = (
    "bias",
    *(f"ray{k}" for k in range(1, SECTORS + 1)),
    *_LEVELS,
    *(f"{way}_{side}" for way in _WAYS for side in _SIDES),
)
FIRST_LEVEL = 1 + SECTORS
FIRST_WAY = FIRST_LEVEL + len(_LEVELS)
BOUNDS = {f"{wheel}_{name}": (-8.0, 8.0) for name in INPUTS for wheel in ("left", "right")}


class Layer(NamedTuple):
    weights: np.ndarray  # (input, wheel, lane)
    sectors: np.ndarray  # The sector of each ray.
    levels: np.ndarray  # The board's row for each scalar input.
    ways: np.ndarray  # The board's row for each vector input.


@robot_stage
def _run_layer(
    rules: Rules, feelers: Feelers, layer: Layer, readings: Readings, board: Board, wheels: Wheels
) -> None:
    wheels.left, wheels.right = load(layer.weights, (0, 0)), load(layer.weights, (0, 1))
    for ray in range(len(readings.rays)):
        nearness = proximity((load(readings.rays, ray) - rules.radius) * feelers.per_reach)
        _excite(layer, 1 + layer.sectors[ray], nearness * feelers.of_a_ray, wheels)
    for k in range(len(layer.levels)):
        _excite(layer, FIRST_LEVEL + k, load(board.levels, layer.levels[k]), wheels)
    for k in range(len(layer.ways)):
        for axis in range(2):
            part, first = load(board.ways, (layer.ways[k], axis)), FIRST_WAY + 4 * k + 2 * axis
            _excite(layer, first, maximum(part, 0.0), wheels)
            _excite(layer, first + 1, maximum(-part, 0.0), wheels)
    wheels.left = rules.max_speed * (2.0 * sigmoid(wheels.left) - 1.0)
    wheels.right = rules.max_speed * (2.0 * sigmoid(wheels.right) - 1.0)


@inlined
def _excite(layer: Layer, source: int, level: Lanes, wheels: Wheels) -> None:
    wheels.left += level * load(layer.weights, (source, 0))
    wheels.right += level * load(layer.weights, (source, 1))


def _mind(block: Block, gains: np.ndarray) -> WheeledChassis:
    if block.scenario.conditions is None:
        raise InputError("neural-raw drives wheels from rays, and ideal robots have neither")
    return WheeledChassis(block, frozenset(("rays", "neighbours")))


def _rule(mind: WheeledChassis, parameters: np.ndarray) -> list[Call]:
    senses = Sensorium(mind, [Ambience(mind.scenario), Crowd(mind.scenario)])
    x, y = mind.devices.ray_ways.T
    ranks = (np.arctan2(y, x) % math.tau).argsort().argsort()
    layer = Layer(
        parameters.reshape(len(INPUTS), 2, -1),
        ranks * SECTORS // len(ranks),
        np.array([senses.level_rows[name] for name in _LEVELS]),
        np.array([senses.way_rows[name] for name in _WAYS]),
    )
    known = mind.rules, Touch(mind.scenario).feelers(), layer, mind.readings, senses.board
    return [*senses.stages, _run_layer(*known, mind.wheels)]


NEURAL_RAW = Rival(BOUNDS, _rule, (), _mind)
