"""The mission of an arena with no target. It measures only breaches, contacts and travel."""

import numpy as np

from arenas.arena import Arena
from sim.backend.stages import Call
from sim.measures import Measure
from sim.missions.conduct import conduct_stages
from sim.missions.marks import Look
from sim.missions.mission import CONTACTS, REVERSAL_SHARE, TRAVELLED, Mission, Referee
from sim.state import OWN_TOTALS, Starts, State
from sim.world.tables import World


class Roaming(Mission):
    name = "roam"
    totals = OWN_TOTALS
    reported = (
        TRAVELLED,
        Measure("breaches", "share of robots too near a wall", False),
        *CONTACTS,
        REVERSAL_SHARE,
    )
    good_success = None
    has_fitness = False
    cost_accrues = False
    look = Look(in_place="", elsewhere="robot")

    @staticmethod
    def fits(arena: Arena) -> bool:
        return True

    def summary(self) -> str:
        return "no score"

    def referee(self, world: World, state: State, starts: Starts) -> Referee:
        return _RoamReferee(world, state)

    def cost(self, totals: np.ndarray) -> np.ndarray:
        return np.zeros(totals.shape[1:])


class _RoamReferee(Referee):
    def __init__(self, world: World, state: State) -> None:
        self._world, self._state = world, state

    def stages(self, score_every: int) -> list[Call]:
        return conduct_stages(self._world, self._state, score_every, keep_from_targets=False)

    def marks(self, lane: int) -> tuple[np.ndarray, np.ndarray]:
        return np.zeros(0, bool), np.zeros(self._world.rules.robots, bool)
