"""The directions that a robot carries with it."""

from sim.backend.stages import Call, robot_stage
from swarmgrn.control.senses.chassis import Chassis, Facing
from swarmgrn.control.senses.sense import Board, Sense, set_way


class Body(Sense):
    ways = {"ahead": "straight on", "left": "to its left"}

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        return [_face(chassis.facing, board, way)]


@robot_stage
def _face(facing: Facing, board: Board, way: int) -> None:
    set_way(board, way, facing.x, facing.y)
    set_way(board, way + 1, -facing.y, facing.x)
