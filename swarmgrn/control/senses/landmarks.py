"""The nearest zone of each name, and the nearest mover."""

from sim.backend.lane_math import decay
from sim.backend.lanes import maximum, store, where
from sim.backend.stages import Call, robot_stage
from sim.scenario import Scenario
from sim.world.landmarks import Landmark
from sim.world.tables import Rules
from swarmgrn.control.senses.chassis import Chassis
from swarmgrn.control.senses.sense import Board, Sense, set_way
from swarmgrn.networks.morphogens import ZONE_LENGTH


class Landmarks(Sense):
    is_of_arena = True

    def __init__(self, scenario: Scenario, name: str = "mover") -> None:
        super().__init__(scenario)
        self._name = name
        self.levels = {name: f"1 in the nearest {name}, and less with the distance from it"}
        self.ways = {f"to({name})": "towards it, or further into it"}

    @classmethod
    def all_in(cls, scenario: Scenario) -> list[Sense]:
        return [cls(scenario, name) for name in ("mover", *scenario.arena.zone_names)]

    def why_lacking(self) -> str | None:
        if self._name != "mover" and self.conditions and not self.conditions.sees_zones:
            return "these robots do not see zones"
        return None

    def is_of_use(self, name: str) -> bool:
        return self._name != "mover" or bool(self.arena.movers)

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        return [_sense_landmark(chassis.rules, chassis.landmark(self._name), board, level, way)]


@robot_stage
def _sense_landmark(rules: Rules, landmark: Landmark, board: Board, level: int, way: int) -> None:
    seen = landmark.seen > 0.0
    closeness = decay(maximum(landmark.distance, 0.0), ZONE_LENGTH * rules.standoff)
    store(board.levels, level, where(seen, closeness, 0.0))
    set_way(board, way, where(seen, -landmark.away_x, 0.0), where(seen, -landmark.away_y, 0.0))
