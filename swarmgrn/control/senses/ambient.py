"""The paint on the floor, and the light."""

from sim.backend.lanes import store, where
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import Readings
from swarmgrn.control.senses.chassis import Chassis
from swarmgrn.control.senses.sense import Board, Sense, set_way


class Ambience(Sense):
    levels = {
        "black": "1 on black paint",
        "white": "1 on white paint",
        "lit": "1 where a lamp is seen",
    }
    ways = {"light": "towards the light"}
    is_of_arena = True

    def is_of_use(self, name: str) -> bool:
        if name in ("lit", "light"):
            return bool(self.arena.lamps)
        return any(zone.colour == name for zone in self.arena.zones)

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        chassis.ambient  # noqa: B018 - asking for it has it read
        return [_sense_ambience(chassis.readings, board, level, way)]


@robot_stage
def _sense_ambience(readings: Readings, board: Board, level: int, way: int) -> None:
    x, y = readings.ambient.light_x, readings.ambient.light_y
    store(board.levels, level, where(readings.ambient.floor < -0.5, 1.0, 0.0))
    store(board.levels, level + 1, where(readings.ambient.floor > 0.5, 1.0, 0.0))
    store(board.levels, level + 2, where(x * x + y * y > 0.25, 1.0, 0.0))
    set_way(board, way, x, y)
