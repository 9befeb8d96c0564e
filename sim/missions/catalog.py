"""The missions. An arena gets the first that fits it."""

from arenas.arena import Arena
from sim.missions.encircle.mission import Encirclement
from sim.missions.herd.mission import Herding
from sim.missions.mission import Mission
from sim.missions.shape.mission import Formation

MISSIONS: list[type[Mission]] = [Formation, Herding, Encirclement]


def mission_class(arena: Arena) -> type[Mission]:
    return next(mission for mission in MISSIONS if mission.fits(arena))


def mission_for(arena: Arena) -> Mission:
    return mission_class(arena)(arena)
