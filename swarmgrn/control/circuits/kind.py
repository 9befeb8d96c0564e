"""Circuits as a kind of controller."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, unknown
from sim.backend import lanes
from sim.backend.stages import Call
from sim.block import Block
from sim.controller import Genomes
from sim.scenario import Scenario
from swarmgrn.control.circuits.circuit import (
    GLOW,
    HEARD,
    LOUDEST,
    ONE,
    PATTERN,
    SPEED,
    UP,
    Circuit,
    applied,
    argument_of,
)
from swarmgrn.control.circuits.running import Genes, Words, express, shine, speak
from swarmgrn.control.circuits.text import read_circuit
from swarmgrn.control.circuits.wiring import NUMBERS, CircuitUnion, layout_of
from swarmgrn.control.compiled import BuiltInController, own_rows, padded, rows_by_block
from swarmgrn.control.kind import Kind
from swarmgrn.control.senses.catalog import Sensorium, parts_read, senses_in
from swarmgrn.control.senses.chassis import Chassis, Course, chassis_for
from swarmgrn.control.senses.sense import Sense


@dataclass(frozen=True)
class CircuitController(BuiltInController):
    """Either all of the circuits have the drive `pattern`, or none has."""

    circuits: Sequence[Circuit]

    def _senses(self, block: Block) -> list[Sense]:
        layouts = [layout_of(each) for each in own_rows(self.circuits, block)]
        levels = frozenset().union(*(each.levels for each in layouts))
        ways = frozenset().union(*(each.ways for each in layouts))
        return senses_in(block.scenario).giving(levels, ways)

    def mind(self, block: Block) -> Chassis:
        if len(self.circuits) == 1:
            check_senses(self.circuits[0], block.scenario)
        return chassis_for(block, parts_read(self._senses(block)))

    def steering_with(self, mind: Chassis) -> list[Call]:
        block, circuits = mind.block, own_rows(self.circuits, mind.block)
        union = CircuitUnion(circuits)
        assert len({PATTERN in circuit.drives for circuit in circuits}) == 1
        senses = Sensorium(mind, self._senses(block), union.spare)
        wiring = union.wired(senses.level_rows, senses.way_rows, mind.rules.time_step)
        # The pattern controller's inputs are left out, since they are the same for every circuit.
        block.inputs = {name: getattr(wiring, name) for name in NUMBERS}
        genes, course = Genes(lanes.zeros(mind.robots, union.genes)), Course()
        rule = [*senses.stages, express(wiring, senses.board, genes, course)]
        if PATTERN not in union.ways and any(circuit.words for circuit in circuits):
            rule.append(speak(wiring, senses.board, Words.over(block.equipment.outbox)))
        if any(GLOW in circuit.drives for circuit in circuits):
            rule.append(shine(wiring, senses.board, mind.glow))
        for gene, name in enumerate(circuits[0].genes):
            block.layers[f"gene:{name}"] = genes.levels[:, gene]
        return mind.steering([*rule, *mind.motor_control(course)])

    def genomes(self, scenario: Scenario, blocks: Sequence[range]) -> Genomes:
        unions = [CircuitUnion(own) for own in rows_by_block(self.circuits, blocks)]
        numbers = [union.numbers(scenario.arena.task.time_step) for union in unions]
        tables = {name: padded([each[name] for each in numbers]) for name in NUMBERS}
        return Genomes(Circuit, [union.form for union in unions], tables)


def check_senses(circuit: Circuit, scenario: Scenario) -> None:
    """Refuse an unknown name, and warn of a sense that these robots lack."""
    known = senses_in(scenario)
    for index, line in enumerate(circuit.lines):
        levels = {leaf for leaf in line.leaves() if leaf not in (ONE, *circuit.genes)}
        ways = set() if line.is_gene else {line.name} - {SPEED, GLOW}
        place = circuit.places[index] if circuit.places else f"circuit: line {index + 1}"
        for kind, names, table in (("sense", levels, known.levels), ("drive", ways, known.ways)):
            for name in sorted(names):
                word = next(
                    (word for word in (HEARD, LOUDEST, UP) if argument_of(word, name)), None
                )
                if not (sense := table.get(applied(word, 0) if word else name)):
                    plain = [n for n in table if kind == "drive" or "(" not in n]
                    choices = [*(n for n in plain if not argument_of(UP, n)), *circuit.genes]
                    raise InputError(f"{place}: {unknown(kind, name, choices)}")
                if cause := sense.why_lacking():
                    warnings.warn(f"{place}: {name} is always 0, since {cause}", stacklevel=1)


class CircuitKind(Kind):
    holds, key = Circuit, "circuit"

    def compiled(self, controller: Circuit) -> CircuitController:
        return CircuitController([controller])

    def document(self, controller: Circuit) -> dict[str, Any]:
        return {"format": 3, "circuit": str(controller).splitlines()}

    def read(self, document: Any) -> Circuit:
        lines = values.table(document, ["format", "circuit"], ["notes"])["circuit"]
        if isinstance(lines, list) and all(isinstance(line, str) for line in lines):
            lines = "\n".join(lines)
        with located("circuit"):
            return read_circuit(lines, "circuit")

    def read_text(self, text: str, source: object) -> Circuit | None:
        is_circuit = re.match(r"(\s*#.*\n)*+\s*(gene\s|\w+\s*(\(\s*\w+\s*\))?\s*=)", text, re.I)
        return read_circuit(text, source) if is_circuit else None

    def caption(self, controller: Circuit) -> str:
        return f"a circuit of {controller.nodes} {'node' if controller.nodes == 1 else 'nodes'}"

    def nodes(self, controller: Circuit) -> int:
        return controller.nodes

    def check_fits(self, controller: Circuit, scenario: Scenario) -> None:
        check_senses(controller, scenario)
