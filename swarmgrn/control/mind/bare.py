"""The minimum that a control rule needs on a robot: its senses and its radio."""

import difflib
import warnings
from functools import cached_property, lru_cache

from arenas.inputs.errors import quote
from sim.backend.lanes import Lanes, store
from sim.backend.records import pack
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.block import Block
from sim.robots.readings import ALL_PARTS, Ambient, Readings
from sim.state import State
from sim.world.landmarks import Landmark
from sim.world.zones import zones_of
from swarmgrn.control.mind.belief import Message
from swarmgrn.networks.morphogens import MORPHOGENS

_packed = lru_cache(16)(pack)  # every block of a batch asks for the same rules


class Glow(LaneStruct):
    """What a robot shows, from 0 to 1."""

    level: Lanes


@robot_stage
def _show(state: State, glow: Glow, robot: int) -> None:
    store(state.bodies.glow, robot, glow.level)


class BareMind:
    """A mind that adds no behaviour, so that the rule is the robot's whole program."""

    def __init__(self, block: Block, parts: frozenset[str] = ALL_PARTS) -> None:
        """`parts` names the parts of the readings that the rule uses."""
        self._parts = parts
        rules = block.scenario.world.rules
        self.block, self.robots, self.rules = block, rules.robots, _packed(rules)
        self.landmarks: dict[str, Landmark] = {}
        self.sensing: list[Call] = []  # The simulator's stages that fill what the program reads.
        self.program: list[Call] = []  # The result of `thinking`, once there is a rule.

    @cached_property
    def readings(self) -> Readings:
        """The sensor readings. Their stages are added only when this is first used."""
        self.sensing += self.block.equipment.sensing(self._parts)
        return self.block.equipment.readings

    @cached_property
    def ambient(self) -> Ambient:
        """The floor and light readings. Their stages are added only when this is first used."""
        readings = self.readings
        self.sensing += self.block.equipment.ambient_sensing()
        return readings.ambient

    @cached_property
    def message(self) -> Message:
        return Message.over(self.block.equipment.outbox)

    @cached_property
    def glow(self) -> Glow:
        """The robot's glow. It is displayed only if a rule uses this."""
        self.block.layers["glow"] = self.block.state.bodies.glow
        return Glow(self.robots)

    def landmark(self, name: str) -> Landmark:
        """What the robot knows of the nearest `mover`, or of the nearest zone of that name."""
        if name not in self.landmarks:
            arena, self.landmarks[name] = self.block.scenario.arena, Landmark()
            zones = zones_of(zone.region for zone in arena.zones if zone.name == name)
            if name != "mover" and name not in arena.zone_names:
                message = f"{quote(arena.name)} has no zone {name!r}, so that morphogen is 0 there"
                close = difflib.get_close_matches(name, [*MORPHOGENS, *arena.zone_names], 1, 0.5)
                hint = f"; did you mean {close[0]!r}?" if close else ""
                warnings.warn(message + hint, stacklevel=1)
            number = arena.zone_names.index(name) + 1 if name in arena.zone_names else 0
            self.sensing += self.block.equipment.sighting(
                None if name == "mover" else zones, self.landmarks[name], number
            )
        return self.landmarks[name]

    def add_sense(self, stages: list[Call]) -> None:
        """Add simulator stages that fill a structure for the rule to read."""
        self.sensing += stages

    def steering(self, rule: list[Call]) -> list[Call]:
        """Sense, think and act."""
        self.program = self.thinking(rule)
        showing = [_show(self.block.state, self.glow)] if "glow" in vars(self) else []
        return [*self.sensing, *self.program, *showing, *self.block.equipment.acting()]

    def thinking(self, rule: list[Call]) -> list[Call]:
        return rule
