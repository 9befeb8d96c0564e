"""A robot's whole program: its stages as functions, and the step that calls them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arenas.inputs.errors import InputError
from sim.backend.lane_math import direction
from sim.backend.stages import Call
from sim.backend.structs import LaneStruct
from sim.block import Block
from sim.robots.wheeled.compass import Tags
from sim.robots.wheeled.robots import WheeledEquipment
from sim.scenario import Scenario
from swarmgrn.control.catalog import runnable
from swarmgrn.control.compiled import BuiltInController
from swarmgrn.control.kinds import Storable
from swarmgrn.control.mind.bare import BareMind
from swarmgrn.control.pattern.upper_layer import Level, settle_genes
from swarmgrn.control.senses.pattern import pattern_network
from swarmgrn.exports.c99 import genes
from swarmgrn.exports.c99.data import Data, Identity, Uses, identity, parts_of
from swarmgrn.exports.c99.functions import Functions
from swarmgrn.exports.c99.text import RESERVED, Names
from swarmgrn.exports.c99.values import Number, NumberKind, Struct, UnsupportedError, Value, literal
from swarmgrn.networks.network import Network

_COUNTERS = {
    "step": Number("memory->step", NumberKind.INT),
    "robot": Number("own_number(given->robot)", NumberKind.ROBOT),
}
# The fields that `swarmgrn_readings` may have, which an extra sense's name must avoid.
_GIVEN = (
    *("targets", "target_count", "neighbours", "neighbour_count", "rays", "left", "right"),
    *("robot", "floor", "light_x", "light_y"),
)


def _tags_in(calls: list[Call]) -> Tags | None:
    given = (getattr(each, "unpacked", None) for call in calls for each in call.arguments)
    return next((each for each in given if isinstance(each, Tags)), None)


class Program:
    """The C translation of the stages that lie between a robot's readings and its command."""

    def __init__(self, controller: Storable, mind: BareMind, steering: list[Call]) -> None:
        equipment = mind.block.equipment
        assert isinstance(equipment, WheeledEquipment)
        self.controller, self.mind, self.equipment = controller, mind, equipment
        self.scenario, self.steering = mind.block.scenario, steering
        outputs = {identity(equipment.hardware.commands), identity(equipment.outbox)}
        world = mind.block.state, equipment.hardware, equipment.world.tracks
        hidden = {identity(part) for part in parts_of(world)} - outputs
        uses, facts = Uses(), -1
        self._in_memory: set[Identity] = set()  # Structures that are also fields of a record.
        # Where an array lives depends on how later stages use it, so repeat until nothing changes.
        while len(uses) + len(self._in_memory) > facts:
            facts = len(uses) + len(self._in_memory)
            self._translate(Data(uses, hidden))
            self._in_memory |= set(map(identity, self.data.memory.values()))
        filled = {identity(each) for call in mind.sensing for each in parts_of(call.arguments)}
        for name, table in self.data.tables.items():
            if identity(table) in filled & uses.with_lanes:
                raise InputError(f"the C export has no reading for the array {name}")

    @classmethod
    def of(cls, controller: Storable, scenario: Scenario) -> "Program":
        """Translate a controller for a scenario, without simulating or compiling anything."""
        compiled = runnable(controller)
        assert isinstance(compiled, BuiltInController)
        mind = compiled.mind(Block(scenario, [scenario.start(0)], range(1)))
        return cls(controller, mind, compiled.steering_with(mind))

    @property
    def sensed(self) -> dict[str, LaneStruct]:
        """The structures that the sensors fill for the program, by their names in the readings."""
        filled = {
            identity(each)
            for call in self.mind.sensing
            for each in call.arguments
            if isinstance(each, LaneStruct)
        }
        landmarks = {
            identity(each): f"nearest_{name}" for name, each in self.mind.landmarks.items()
        }
        names = Names({*RESERVED, *_GIVEN})
        return {
            names.fresh(landmarks.get(identity(each), name)): each
            for name, each in (*self.scratch.items(), *self.data.memory.items())
            if isinstance(each, LaneStruct) and identity(each) in filled
        }

    @property
    def numbered(self) -> bool:
        """Whether a robot must be told its own number."""
        return any(_COUNTERS["robot"].text in call for call in self.calls)

    @property
    def glows(self) -> bool:
        return "glow" in self.mind.block.layers

    @property
    def tags(self) -> Tags | None:
        """The targets' identifying tags, if a robot must tell the targets apart."""
        return _tags_in(self.mind.sensing)

    @property
    def read_tags(self) -> Tags | None:
        """The tags that the controller reads. They stay zero if no sense fills them."""
        return _tags_in(self.mind.program)

    def c_path_of(self, struct: LaneStruct) -> str:
        """Return the C expression for a structure within `swarmgrn_step`."""
        paths = {identity(each): name for name, each in self.scratch.items()}
        return paths.get(identity(struct)) or f"memory->{self.data.keep(struct, '')}"

    def _translate(self, data: Data) -> None:
        self.data, self.functions = data, Functions(data)
        self.scratch: dict[str, LaneStruct] = {}
        self.calls: list[str] = []
        self.network = ""
        # The template calls this too, since a library's sinf takes over 400 bytes of stack.
        self.functions.of(direction.py_func, [literal(0.0)])  # type: ignore[attr-defined]
        data.keep(self.equipment.hardware.commands, "wheels")
        data.keep(self.mind.message, "message")
        if self.glows:
            data.keep(self.mind.glow, "glow")
        data.in_readings[identity(self.equipment.readings.ambient)] = "readings->ambient"
        if self.read_tags:
            data.in_readings[identity(self.read_tags.seen)] = "readings->targets.tag"
        for name in self.equipment.devices.unpacked._fields:  # type: ignore[attr-defined]
            if np.isscalar(value := getattr(self.equipment.devices, name)):
                data.expose(name, value)
        for call in self.mind.program:
            if call.stage is settle_genes:
                self._name_levels(call)
        for call in self.mind.program:
            try:
                self.calls.append(
                    self._genes(call) if call.stage is settle_genes else self._run(call)
                )
            except UnsupportedError as error:
                name = call.stage.function.__name__
                raise InputError(f"the stage {name}: the C export cannot take {error}") from None

    def _run(self, call: Call) -> str:
        stage = call.stage
        if not stage.each_robot:
            raise UnsupportedError("a stage that is not for one robot at a time")
        named = zip(stage.parameters, call.arguments, strict=False)
        arguments = [self._argument(each, name) for name, each in named]
        arguments += [_COUNTERS[name] for name in stage.counters]
        function = self.functions.of(stage.function, arguments)
        expression = function.call_with(arguments)
        assert isinstance(expression, Number)
        return f"{expression.text};"

    def _argument(self, thing: Any, name: str) -> Value:
        if isinstance(thing, int):  # For example, it may index a table.
            return literal(thing)
        is_single = isinstance(thing, LaneStruct) and not thing.several and not thing.constant
        if is_single and identity(thing) not in {*self._in_memory, *self.data.in_readings}:
            return Struct(self._scratch(thing, name), type(thing), False)
        return self.data.value_of(thing, name)

    def _scratch(self, struct: LaneStruct, preferred: str) -> str:
        name = self.data.names.of(identity(struct), preferred)
        self.scratch.setdefault(name, struct)
        return name

    def _settled_network(self) -> Network:
        """Return the controller, or the network behind a circuit's drive `pattern`."""
        controller = self.controller
        return controller if isinstance(controller, Network) else pattern_network(self.scenario)

    def _name_levels(self, call: Call) -> list[str]:
        slots, names = call.arguments[0].slots, genes.level_names(self._settled_network())
        return [self._scratch(Level.over(slots[k, 0]), name) for k, name in names.items()]

    def _genes(self, call: Call) -> str:
        self.network = genes.network_function(self._settled_network(), self.data.type_name(Level))
        levels: Sequence[str] = self._name_levels(call)
        return f"{self._scratch(call.arguments[1], 'output')} = settle_genes({', '.join(levels)});"
