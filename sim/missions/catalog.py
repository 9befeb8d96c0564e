"""The missions. An arena gets the first that fits it, and its score wraps that one."""

from arenas.arena import Arena
from sim.missions.encircle.mission import Encirclement
from sim.missions.herd.mission import Herding
from sim.missions.mission import Mission
from sim.missions.roam import Roaming
from sim.missions.score.mission import Scored
from sim.missions.shape.mission import Formation

MISSIONS: list[type[Mission]] = [Formation, Herding, Encirclement, Roaming]


def mission_for(arena: Arena) -> Mission:
    mission = next(each for each in MISSIONS if each.fits(arena))(arena)
    return Scored(mission) if arena.score else mission
