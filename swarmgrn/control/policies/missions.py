"""What a policy observes in one mission alone."""

from collections.abc import Callable

from sim.backend.lane_math import TINY
from sim.backend.lanes import Lanes, maximum
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from swarmgrn.control.herding.homeward import sense_homeward
from swarmgrn.control.minds import Mind
from swarmgrn.control.policies.features import Features, number, vector
from swarmgrn.control.shapes.facing import Footing
from swarmgrn.control.shapes.fix import Fix
from swarmgrn.control.shapes.perceiving import perceive_shape


def _herding(mind: Mind) -> tuple[list[Call], Features]:
    return [], vector("homeward_", number(sense_homeward(mind), "x"))


class _Bearings(LaneStruct):
    east_x: Lanes  # the arena's x axis, by the compass
    east_y: Lanes
    station: Lanes  # how far round the edge the robot is, from 0 to 1


@robot_stage
def _take_bearings(fix: Fix, footing: Footing, bearings: _Bearings) -> None:
    bearings.east_x, bearings.east_y = fix.cos, -fix.sin
    bearings.station = footing.station / maximum(footing.length, TINY)


def _forming(mind: Mind) -> tuple[list[Call], Features]:
    percepts, bearings, length = perceive_shape(mind), _Bearings(), 1 / mind.rules.standoff
    return [_take_bearings(percepts.fix, percepts.footing, bearings)], {
        "outside": number(percepts.footing, "outside", length),
        "fill": number(percepts.footing, "fill"),
        "spacing": number(percepts.footing, "spacing", length),
        "station": number(bearings, "station"),
        **vector("east_", number(bearings, "east_x")),
    }


# Each gives the mind its mission's senses. It returns any stages that must run before the features
# are read, and the features.
MISSION_FEATURES: dict[str, Callable[[Mind], tuple[list[Call], Features]]] = {
    "herd": _herding,
    "shape": _forming,
}
