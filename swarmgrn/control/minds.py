"""A robot's mind: all that a rule needs round it, for each model of robot.

A rule is a list of robot stages that read `belief` and `readings`, and write `velocity` and
`message`. The mind puts perception before it and the motors after it. Under realistic conditions,
`thinking` is the robot's whole program, and is handed nothing of the world but its readings.
"""

import warnings
from abc import ABC, abstractmethod
from functools import cached_property, lru_cache

import numpy as np

from arenas.inputs.errors import quote
from sim.backend.records import pack
from sim.backend.stages import Call
from sim.block import Block
from sim.robots.readings import Readings
from sim.robots.wheeled.hardware import Devices
from sim.robots.wheeled.robots import WheeledEquipment
from sim.world.landmarks import Landmark
from sim.world.zones import zones_of
from swarmgrn.control.belief import Belief, Message, Velocity
from swarmgrn.control.caution import tempered
from swarmgrn.control.gains import scaled_gains
from swarmgrn.control.perception.reckoning import Shift, reckon
from swarmgrn.control.perception.searching import (
    Briefing,
    Leaving,
    Rambling,
    follow_walls,
    leave_full_ring,
)
from swarmgrn.control.perception.tracking import Track, track_target
from swarmgrn.control.perception.walls import Wall, find_wall
from swarmgrn.control.perception.way import Way, keep_way
from swarmgrn.control.piloting import Pilot
from swarmgrn.control.sharing import sharing_stages
from swarmgrn.control.truth import take_velocity, tell_truth

_packed = lru_cache(16)(pack)  # every block of a batch asks for the same rules


class Mind(ABC):
    realistic: bool

    def __init__(self, block: Block, gain_rows: np.ndarray) -> None:
        rules = block.scenario.world.rules
        self.block, self.robots, self.rules = block, rules.robots, _packed(rules)
        self.gains = scaled_gains(gain_rows, rules, self.realistic)
        self.belief, self.velocity = Belief(), Velocity(self.robots)
        self.landmarks: dict[str, Landmark] = {}
        self._sensing: list[Call] = []
        self._following: list[Call] = []
        self.program: list[Call] = []  # its `thinking`, once it has been given a rule

    @property
    def sensing(self) -> list[Call]:
        """The simulator's stages that fill what the program reads."""
        return self._sensing

    @cached_property
    def readings(self) -> Readings:
        """They are taken only if some stage asks for them."""
        self._sensing += self.block.equipment.sensing()
        return self.block.equipment.readings

    @cached_property
    def message(self) -> Message:
        return Message.over(self.block.equipment.outbox)

    def landmark(self, name: str) -> Landmark:
        """What the robot knows of the nearest `mover`, or of the nearest zone of that name."""
        if name not in self.landmarks:
            arena, self.landmarks[name] = self.block.scenario.arena, Landmark()
            zones = zones_of(zone.region for zone in arena.zones if zone.name == name)
            if name != "mover" and name not in arena.zone_names:
                message = f"{quote(arena.name)} has no zone {name!r}, so that morphogen is 0 there"
                warnings.warn(message, stacklevel=1)
            number = arena.zone_names.index(name) + 1 if name in arena.zone_names else 0
            self._sensing += self.block.equipment.sighting(
                None if name == "mover" else zones, self.landmarks[name], number
            )
        return self.landmarks[name]

    def add_sense(self, stages: list[Call]) -> None:
        """Robot stages of the simulator, which fill a structure that a rule then reads."""
        self._sensing += stages

    def follow_with(self, stages: list[Call]) -> None:
        """Robot stages that choose the belief's target and its way, in place of the usual ones."""
        self._following = stages

    def steering(self, rule: list[Call]) -> list[Call]:
        """Sense, think and act."""
        self.program = self.thinking(rule)
        return [*self._sensing, *self.program, *self.block.equipment.acting()]

    @abstractmethod
    def thinking(self, rule: list[Call]) -> list[Call]: ...


class IdealMind(Mind):
    realistic = False

    def thinking(self, rule: list[Call]) -> list[Call]:
        moving = take_velocity(self.block.state, self.velocity)
        sharing = [] if self._following else sharing_stages(self.rules, self.block.state)
        return [self._telling(), *self._following, *rule, moving, *sharing]

    def informed(self, stages: list[Call]) -> list[Call]:
        """Robot stages that need a belief, but steer no one."""
        return [*self._sensing, self._telling(), *stages] if stages else []

    def _telling(self) -> Call:
        return tell_truth(self.block.state, self.belief, self.velocity)


class WheeledMind(Mind):
    realistic = True

    def __init__(self, block: Block, gain_rows: np.ndarray) -> None:
        rules, conditions = block.scenario.world.rules, block.scenario.conditions
        assert conditions
        super().__init__(block, tempered(gain_rows, rules, conditions))
        self.shift = Shift()
        self.track, self.wall, self.way = Track(self.robots), Wall(self.robots), Way(self.robots)

    def thinking(self, rule: list[Call]) -> list[Call]:
        equipment = self.block.equipment
        assert isinstance(equipment, WheeledEquipment)
        rules, devices, gains, readings = self.rules, equipment.devices, self.gains, self.readings
        shift, belief, pilot = self.shift, self.belief, Pilot(equipment, gains)
        following = self._following or [
            track_target(rules, gains, readings, shift, self.track, belief),
            *pilot.expecting(self.track, belief),
            keep_way(rules, readings, shift, self.track, self.way, belief, self.message),
            *self._searching(equipment.devices),
        ]
        return [
            reckon(rules, devices, readings, shift, self.velocity),
            *pilot.overlooking(),
            find_wall(rules, devices, gains, readings, shift, self.wall, belief),
            *following,
            *pilot.steering(rule, belief, self.velocity),
        ]

    def _searching(self, devices: Devices) -> list[Call]:
        rules, gains, stages = self.rules, self.gains, []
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


def mind_for(block: Block, gain_rows: np.ndarray) -> Mind:
    return MINDS[block.scenario.robots.name](block, gain_rows)
