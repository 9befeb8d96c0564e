"""Landmarks: the movers and zones that a robot may sense, before any noise is added."""

from sim.backend.lane_math import HUGE
from sim.backend.lanes import Lanes, broadcast, load, where
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.state import State
from sim.world.movers import nearer_mover
from sim.world.tables import World
from sim.world.zones import Zones, signed_distance


class Landmark(LaneStruct):
    """The nearest edge of a mover or a zone, from one robot."""

    seen: Lanes  # 1, or 0 if the rest means nothing
    distance: Lanes  # negative from inside
    away_x: Lanes  # the unit vector along which that distance grows
    away_y: Lanes


def locate(world: World, state: State, zones: Zones | None, landmark: Landmark) -> Call:
    """The robot stage that finds the nearest of these zones. Given None, it finds a mover."""
    if zones is None:
        return _locate_mover(world, state, landmark)
    return _locate_zone(zones, state, landmark)


@robot_stage
def _locate_mover(world: World, state: State, landmark: Landmark, robot: int) -> None:
    x, y, none = load(state.bodies.x, robot), load(state.bodies.y, robot), broadcast(0.0)
    landmark.distance, landmark.away_x, landmark.away_y = nearer_mover(
        world.patrols.radii, state.movers, x, y, broadcast(HUGE), none, none
    )
    landmark.seen = where(landmark.distance < HUGE, 1.0, 0.0)


@robot_stage
def _locate_zone(zones: Zones, state: State, landmark: Landmark, robot: int) -> None:
    x, y = load(state.bodies.x, robot), load(state.bodies.y, robot)
    landmark.distance, landmark.away_x, landmark.away_y = signed_distance(zones, x, y)
    landmark.seen = where(landmark.distance < HUGE, 1.0, 0.0)
