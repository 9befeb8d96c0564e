"""Random numbers that a robot makes itself, exactly alike on every processor."""

import math

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, store
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from swarmgrn.control.senses.chassis import Chassis
from swarmgrn.control.senses.sense import Board, Sense


class Dice(LaneStruct):
    """Two congruential generators, after Wichmann and Hill (1982). A float holds them exactly."""

    first: Lanes
    second: Lanes


@inlined
def roll(dice: Dice, robot: int) -> Lanes:
    """Return a number from 0 up to 1. Each robot's index gives it a different sequence."""
    first = dice.first * 171.0 + (robot * 3 + 1)
    second = dice.second * 172.0 + (robot + 12345)
    dice.first = first - 30269.0 * math.floor(first / 30269.0)
    dice.second = second - 30307.0 * math.floor(second / 30307.0)
    total = dice.first * (1 / 30269) + dice.second * (1 / 30307)
    return total - math.floor(total)


class Chance(Sense):
    levels = {"chance": "a fresh random number at each step"}

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        return [_take_a_chance(Dice(chassis.robots), board, level)]


@robot_stage
def _take_a_chance(dice: Dice, board: Board, level: int, robot: int) -> None:
    store(board.levels, level, roll(dice, robot))
