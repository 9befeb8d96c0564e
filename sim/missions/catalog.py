"""The missions. An arena gets the first that fits it."""

from arenas.arena import Arena
from sim.missions.encircle.mission import Encirclement
from sim.missions.herd.mission import Herding
from sim.missions.mission import Mission

MISSIONS: list[type[Mission]] = [Herding, Encirclement]


def mission_for(arena: Arena) -> Mission:
    return next(mission for mission in MISSIONS if mission.fits(arena))(arena)
