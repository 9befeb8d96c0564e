"""A robot's mind: the perception and motor control round a rule, for each model of robot.

A rule is a list of robot stages that read `belief` and `readings`, and write `velocity` and
`message`. The mind puts perception before it and the motors after it. Under realistic conditions,
`thinking` is the robot's whole program, and is handed nothing of the world but its readings.
"""

from abc import ABC, abstractmethod

import numpy as np

from sim.backend.stages import Call
from sim.block import Block
from sim.robots.wheeled.hardware import Devices
from sim.robots.wheeled.robots import WheeledEquipment
from sim.scenario import Scenario
from swarmgrn.control.mind.bare import BareMind
from swarmgrn.control.mind.belief import Belief, Velocity
from swarmgrn.control.mind.caution import tempered
from swarmgrn.control.mind.gains import COLUMN, in_lanes, scaled_rows
from swarmgrn.control.mind.perception.handover import Surplus, hand_over
from swarmgrn.control.mind.perception.reckoning import Shift, reckon
from swarmgrn.control.mind.perception.searching import (
    Briefing,
    Leaving,
    Rambling,
    follow_walls,
    leave_full_ring,
)
from swarmgrn.control.mind.perception.tracking import Track, track_target
from swarmgrn.control.mind.perception.walls import Wall, find_wall
from swarmgrn.control.mind.perception.way import Way, keep_way
from swarmgrn.control.mind.piloting import Pilot
from swarmgrn.control.mind.sharing import sharing_stages
from swarmgrn.control.mind.truth import take_velocity, tell_truth
from swarmgrn.networks.gains import GAINS


class Mind(BareMind, ABC):
    realistic: bool

    def __init__(self, block: Block, gain_rows: np.ndarray) -> None:
        super().__init__(block)
        self.gains = in_lanes(gain_table(gain_rows, block.scenario))
        block.inputs["gains"] = self.gains.array
        self.belief, self.velocity = Belief(), Velocity(self.robots)
        self._following: list[Call] = []

    def follow_with(self, stages: list[Call]) -> None:
        """Replace the stages that choose the belief's target and the route to it."""
        self._following = stages

    @abstractmethod
    def thinking(self, rule: list[Call]) -> list[Call]: ...


class IdealMind(Mind):
    realistic = False

    def thinking(self, rule: list[Call]) -> list[Call]:
        state = self.block.state
        moving = take_velocity(state, self.velocity)
        sharing = [] if self._following else sharing_stages(self.rules, self.gains, state)
        return [self._telling(), *self._following, *rule, moving, *sharing]

    def informed(self, stages: list[Call]) -> list[Call]:
        """Prefix stages that only observe with those that fill the belief."""
        return [*self.sensing, self._telling(), *stages] if stages else []

    def _telling(self) -> Call:
        return tell_truth(self.block.state, self.belief, self.velocity)


class WheeledMind(Mind):
    realistic = True

    def __init__(self, block: Block, gain_rows: np.ndarray) -> None:
        super().__init__(block, gain_rows)
        self.shift = Shift()
        self.track, self.wall, self.way = (Track(self.robots), Wall(self.robots), Way(self.robots))
        # A mission's own stages: those that narrow the sightings before a target is tracked, and
        # those that change the way after it has been found.
        self.choosing: list[Call] = []
        self.searching: list[Call] = []

    def thinking(self, rule: list[Call]) -> list[Call]:
        equipment = self.block.equipment
        assert isinstance(equipment, WheeledEquipment)
        rules, devices, gains, readings = self.rules, equipment.devices, self.gains, self.readings
        shift, belief, pilot = self.shift, self.belief, Pilot(equipment, gains)
        following = self._following or [
            *self.choosing,
            track_target(rules, gains, readings, shift, self.track, belief),
            *self._handing_over(),
            *pilot.expecting(self.track, belief),
            keep_way(rules, readings, shift, self.track, self.way, belief, self.message),
            *self._searching(equipment.devices),
        ]
        return [
            reckon(rules, devices, readings, shift, self.velocity),
            *pilot.ray_filter_stages(shift, self.wall),
            find_wall(rules, devices, gains, readings, shift, self.wall, belief),
            *following,
            *pilot.steering(rule, belief, self.velocity),
        ]

    def _handing_over(self) -> list[Call]:
        if not self.gains.handover.any() or len(self.block.scenario.arena.targets) < 2:
            return []
        known = self.rules, self.gains, self.readings
        return [hand_over(*known, Surplus(self.robots), self.track, self.belief)]

    def _searching(self, devices: Devices) -> list[Call]:
        rules, gains, stages = self.rules, self.gains, list(self.searching)
        if gains.ramble.any():
            stages.append(
                follow_walls(rules, devices, gains, Rambling(self.robots), self.way, self.belief)
            )
        if gains.ring_share.any() and (targets := len(self.block.scenario.arena.targets)) > 1:
            known = (
                rules,
                Briefing(self.robots / targets),
                gains,
                self.readings,
                self.shift,
                self.track,
            )
            stages.append(
                leave_full_ring(*known, Leaving(self.robots), self.way, self.belief, self.message)
            )
        return stages


MINDS: dict[str, type[Mind]] = {"ideal": IdealMind, "wheeled": WheeledMind}


def gain_table(gain_rows: np.ndarray, scenario: Scenario) -> np.ndarray:
    """Return the table that fills a mind's input `gains`."""
    rules, conditions = scenario.world.rules, scenario.conditions
    if conditions is None:
        return scaled_rows(gain_rows, rules, realistic=False)
    return scaled_rows(tempered(gain_rows, rules, conditions), rules, realistic=True)


def gain_needs(table: np.ndarray) -> np.ndarray:
    """For each row of a `gain_table`, whether it switches on each of a mind's optional stages."""
    return table[:, [COLUMN[name] for name, gain in GAINS.items() if gain.default == 0]] != 0


def mind_for(block: Block, gain_rows: np.ndarray) -> Mind:
    return MINDS[block.scenario.robots.name](block, gain_rows)
