"""State machines as a kind of controller."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import located
from sim.backend import lanes
from sim.backend.records import pack
from sim.backend.stages import Call
from sim.block import Block
from sim.controller import Genomes
from sim.scenario import Scenario
from swarmgrn.control.compiled import BuiltInController, own_rows, padded, rows_by_block
from swarmgrn.control.kind import Kind
from swarmgrn.control.rivals.chocolate import running
from swarmgrn.control.rivals.chocolate.machine import StateMachine, parse_machine, plain_options
from swarmgrn.control.senses.ambient import Ambience
from swarmgrn.control.senses.catalog import Sensorium
from swarmgrn.control.senses.chance import Dice
from swarmgrn.control.senses.chassis import Chassis, chassis_for
from swarmgrn.control.senses.touch import Touch


@dataclass(frozen=True)
class MachineController(BuiltInController):
    machines: Sequence[StateMachine]

    def mind(self, block: Block) -> Chassis:
        return chassis_for(block, frozenset(("rays", "neighbours")))

    def steering_with(self, mind: Chassis) -> list[Call]:
        senses = Sensorium(mind, [Ambience(mind.scenario), Touch(mind.scenario)])
        levels, ways, board = senses.level_rows, senses.way_rows, senses.board
        rows = pack(running.Rows(levels["black"], levels["white"], ways["light"], ways["avoid"]))
        tables = running.tables_of(own_rows(self.machines, mind.block))
        mind.block.inputs.update(states=tables.states, moves=tables.moves)
        progress, dice, rules = running.Progress(mind.robots), Dice(mind.robots), mind.rules
        heard = running.Heard(lanes.zeros(mind.robots, running.STEPS_REMEMBERED, 2))
        rule = [
            *senses.stages,
            running.count_neighbours(rules, mind.readings, mind.facing, heard, progress),
            running.behave(rules, tables, rows, board, mind.facing, dice, progress, mind.wheels),
            running.change_state(tables, rows, board, dice, progress),
        ]
        return mind.steering([*rule, *mind.rolling()])

    def genomes(self, scenario: Scenario, blocks: Sequence[range]) -> Genomes:
        rows = [running.rows_of(own) for own in rows_by_block(self.machines, blocks)]
        states, moves = map(padded, zip(*rows, strict=True))
        forms = [each.moves.shape[1:] for each in rows]
        return Genomes(StateMachine, forms, {"states": states, "moves": moves})


class MachineKind(Kind):
    holds, key = StateMachine, "chocolate"

    def compiled(self, controller: StateMachine) -> MachineController:
        return MachineController([controller])

    def document(self, controller: StateMachine) -> dict[str, Any]:
        return {"format": 3, "chocolate": str(controller)}

    def read(self, document: Any) -> StateMachine:
        line = values.table(document, ["format", "chocolate"], ["notes"])["chocolate"]
        with located("chocolate"):
            return parse_machine(line)

    def read_text(self, text: str, source: object) -> StateMachine | None:
        return parse_machine(text) if "--nstates" in plain_options(text) else None

    def caption(self, controller: StateMachine) -> str:
        return "chocolate"

    def nodes(self, controller: StateMachine) -> int:
        return controller.nodes

    def check_fits(self, controller: StateMachine, scenario: Scenario) -> None:
        """A machine runs on any robot, anywhere."""
