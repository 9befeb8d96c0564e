"""The extra observations that a policy gets in herding and in forming a shape."""

from sim.backend.lane_math import TINY
from sim.backend.lanes import Lanes, maximum
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.pattern.herding.homeward import sense_homeward
from swarmgrn.control.pattern.shapes.facing import Footing
from swarmgrn.control.pattern.shapes.fix import Fix
from swarmgrn.control.pattern.shapes.perceiving import perceive_shape
from swarmgrn.control.policies.features import Features, number, vector


def herding_features(mind: Mind) -> tuple[list[Call], Features]:
    return [], vector("homeward_", number(sense_homeward(mind), "x"))


class _PlanBearings(LaneStruct):
    east_x: Lanes  # the arena's x axis, by the compass
    east_y: Lanes
    station: Lanes  # how far round the edge the robot is, from 0 to 1


@robot_stage
def _take_bearings(fix: Fix, footing: Footing, bearings: _PlanBearings) -> None:
    bearings.east_x, bearings.east_y = fix.cos, -fix.sin
    bearings.station = footing.station / maximum(footing.length, TINY)


def forming_features(mind: Mind) -> tuple[list[Call], Features]:
    percepts, bearings, length = perceive_shape(mind), _PlanBearings(), 1 / mind.rules.standoff
    return [_take_bearings(percepts.fix, percepts.footing, bearings)], {
        "outside": number(percepts.footing, "outside", length),
        "fill": number(percepts.footing, "fill"),
        "spacing": number(percepts.footing, "spacing", length),
        "station": number(bearings, "station"),
        **vector("east_", number(bearings, "east_x")),
    }
