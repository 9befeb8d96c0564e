"""Growing and varying circuits. Nothing here knows any mission: only which senses are on offer."""

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from arenas.inputs.errors import unknown
from evolve.trees import EMPTY, Grammar, Symbol, pack
from evolve.variation.trees import Breeder
from sim.robots.readings import MESSAGE_WORDS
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
    Line,
    Node,
    Summand,
    applied,
    argument_of,
)
from swarmgrn.control.circuits.kind import CircuitController
from swarmgrn.control.senses.catalog import senses_in
from swarmgrn.design.structure import circuit_numbers
from swarmgrn.design.structure.circuit_numbers import genes_read, rounded_time, tidied
from swarmgrn.design.structure.space import StructureSpace
from swarmgrn.networks.motifs import MOTIFS

Item = TypeVar("Item")
Lines = dict[tuple[str, bool], Line]  # by their names, and whether they are genes

_BY_RADIO = (HEARD, LOUDEST)
_PATTERN_ALONE = Circuit((Line(PATTERN, (Summand(1.0, Node(ONE)),)),))
MOST_NODES = 40
USUAL_GENES, DEEPEST = 3, 2
THRESHOLDS = (0.1, 0.9)  # The range of a new motif's threshold.
# How often each change is made to a parent, relative to the others.
CHANGES = {
    "_add_term": 36,
    "_nudge_numbers": 20,
    "_nudge_one": 10,
    "_drop_term": 12,
    "_gate_term": 5,
    "_swap_source": 5,
    "_regrow_term": 3,
    "_borrow": 9,
}


class Circuits(StructureSpace):
    plainest = tidied(Line(name, (Summand(1.0, Node(ONE)),)) for name in ("ahead", "avoid"))

    def __init__(
        self,
        scenarios: Sequence[Scenario],
        senses: Iterable[str] | None = None,
        motifs: Iterable[str] = MOTIFS,
        depth: int = DEEPEST,
        genes: int = USUAL_GENES,
    ) -> None:
        levels, ways = _on_offer(scenarios)
        self._senses = [name for name in levels if "(" not in name]
        if senses is not None:
            self._senses = [_among(name, self._senses) for name in senses]
        # A sense of something in the arena is the most useful to remember and to pass on.
        table = senses_in(scenarios[0]).levels
        self._cues = [name for name in self._senses if table[name].is_of_arena]
        self._drives = [*(name for name in ways if not argument_of(UP, name)), SPEED]
        if any(each.mission.reads_glow for each in scenarios):
            # Repeating this one output gives it fair odds against the many drives that steer.
            self._drives += [GLOW] * (len(self._drives) // 2)
        self._talks = applied(HEARD, 0) in levels
        taken = {name for each in scenarios for name in each.arena.zone_names}
        self._genes = [name for k in range(1, 99) if (name := f"g{k}") not in taken][:genes]
        self._longest = max(each.arena.duration for each in scenarios)
        self._step = scenarios[0].arena.task.time_step
        leaves = [
            *self._senses,
            *self._genes,
            *(applied(w, g) for g in self._genes for w in _BY_RADIO),
        ]
        symbols = [Symbol(name, MOTIFS[name].arity, THRESHOLDS) for name in motifs]
        self._depth = min(depth, DEEPEST) if symbols and leaves else 0
        if self._depth:
            self._grammar = Grammar([*map(Symbol, leaves), *symbols])
            self._places = {each.name: k for k, each in enumerate(self._grammar.symbols)}

    def batch(self, rows: np.ndarray) -> CircuitController:
        return CircuitController(rows.tolist())

    def batches(self, rows: np.ndarray) -> list[np.ndarray]:
        has_pattern = np.array([PATTERN in row.drives for row in rows])
        return [np.flatnonzero(part) for part in (has_pattern, ~has_pattern) if part.any()]

    def shape(self, controller: Circuit) -> Hashable:
        return tuple((line.name, *(t.node.shape for t in line.terms)) for line in controller.lines)

    def numbers(self, controller: Circuit) -> np.ndarray:
        return circuit_numbers.numbers_of(controller)

    def with_numbers(self, controller: Circuit, shares: np.ndarray) -> Circuit:
        return circuit_numbers.with_numbers(controller, shares)

    def parts(self, controller: Circuit) -> list[Hashable]:
        return circuit_numbers.parts_of(controller)

    def without(self, controller: Circuit, parts: Iterable[Hashable]) -> Circuit:
        return circuit_numbers.without(controller, parts)

    def fresh(self, rng: np.random.Generator) -> Circuit:
        if PATTERN in self._drives and rng.random() < 0.5:
            start, terms = _PATTERN_ALONE, rng.integers(0, 3)
        else:
            start, terms = self.plainest, rng.integers(1, 6)
        return self._changed(start, start, ["_add_term"] * terms, rng)

    def varied(self, parent: Circuit, mate: Circuit, rng: np.random.Generator) -> Circuit:
        odds = np.array(list(CHANGES.values())) / sum(CHANGES.values())
        return self._changed(
            parent, mate, rng.choice(list(CHANGES), rng.geometric(0.6), p=odds), rng
        )

    def _changed(
        self, circuit: Circuit, mate: Circuit, changes: Iterable[str], rng: np.random.Generator
    ) -> Circuit:
        for change in changes:
            lines = {(line.name, line.is_gene): line for line in circuit.lines}
            getattr(self, change)(lines, mate, rng)
            self._add_missing_genes(lines, mate if change == "_borrow" else None, rng)
            child = tidied(lines.values())
            if child.nodes <= MOST_NODES and child.words <= MESSAGE_WORDS:
                circuit = child
        return circuit

    def _add_term(self, lines: Lines, mate: Circuit, rng: np.random.Generator) -> None:
        """Add a term to an existing line, or start a new line with it."""
        line = _pick(list(lines.values()), rng) if rng.random() < 0.4 else self._drive(lines, rng)
        is_constant = rng.random() < (0.2 if line.terms else 0.35)
        node = Node(ONE) if is_constant else self._source(lines, rng)
        # A drive only weighs against the others, whereas the rest are cut off at 0 and 1.
        is_share = line.is_gene or line.name in (SPEED, GLOW)
        weight = rng.normal(0, 1) if is_share else rng.normal(0, _pick((0.7, 2.5), rng))
        terms = [Summand(weight, node)]
        if line.name == SPEED and not line.terms:
            terms = [Summand(1.0, Node(ONE)), Summand(-rng.uniform(0.5, 1.5), node)]
        elif line.name == GLOW and not line.terms:
            terms = [Summand(math.exp(rng.uniform(-0.5, 3)), node)]
        elif rng.random() < 0.25:  # so that the sum changes sign, or keeps its mean
            terms.append(Summand(-weight * rng.uniform(0.2, 0.8), Node(ONE)))
        lines[line.name, line.is_gene] = line._replace(terms=(*line.terms, *terms))

    def _nudge_numbers(self, lines: Lines, mate: Circuit, rng: np.random.Generator) -> None:
        self._nudge(lines, lambda count: rng.normal(0, _pick((0.015, 0.04), rng), count))

    def _nudge_one(self, lines: Lines, mate: Circuit, rng: np.random.Generator) -> None:
        self._nudge(lines, lambda count: np.eye(count)[rng.integers(count)] * rng.normal(0, 0.12))

    def _nudge(self, lines: Lines, steps: Any) -> None:
        circuit = Circuit(tuple(lines.values()))
        shares = self.numbers(circuit)
        lines.update(
            zip(lines, self.with_numbers(circuit, shares + steps(len(shares))).lines, strict=True)
        )

    def _drop_term(self, lines: Lines, mate: Circuit, rng: np.random.Generator) -> None:
        circuit = Circuit(tuple(lines.values()))
        smaller = self.without(circuit, [_pick(self.parts(circuit), rng)])
        lines.clear()
        lines.update({(line.name, line.is_gene): line for line in smaller.lines})

    def _gate_term(self, lines: Lines, mate: Circuit, rng: np.random.Generator) -> None:
        """Make a term the first input of a new motif."""

        def gated(node: Node) -> Node:
            if node.symbol == ONE or _depth_of(node) >= self._depth:
                return self._source(lines, rng)
            motif = self._motif(lines, 1, rng)
            return motif._replace(inputs=(node, *motif.inputs[1:]))

        _replace_node(lines, gated, rng)

    def _swap_source(self, lines: Lines, mate: Circuit, rng: np.random.Generator) -> None:
        def swapped(node: Node) -> Node:
            if not node.inputs:
                return self._leaf(lines, rng)
            inputs, k = list(node.inputs), rng.integers(len(node.inputs))
            inputs[k] = swapped(inputs[k])
            return node._replace(inputs=tuple(inputs))

        _replace_node(lines, swapped, rng)

    def _regrow_term(self, lines: Lines, mate: Circuit, rng: np.random.Generator) -> None:
        """Cross a term with one of the mate's trees, and mutate it, by DEAP's operators."""

        def regrown(node: Node) -> Node:
            other = _pick([term.node for line in mate.lines for term in line.terms], rng)
            if not self._depth or ONE in (node.symbol, other.symbol):
                return self._source(lines, rng)
            breeder = Breeder(self._grammar, 0, self._depth)
            walks = [[(self._places[n.symbol], n.theta) for n in t.walk()] for t in (node, other)]
            return self._node_of(breeder.breed(pack(walks, breeder.width), 1.0, 0.5, rng)[0])

        _replace_node(lines, regrown, rng)

    def _borrow(self, lines: Lines, mate: Circuit, rng: np.random.Generator) -> None:
        """Take one of the mate's lines, or one term of it."""
        line = _pick(mate.lines, rng)
        key = line.name, line.is_gene
        if key in lines and rng.random() < 0.5:
            line = lines[key]._replace(terms=(*lines[key].terms, _pick(line.terms, rng)))
        lines[key] = line

    def _add_missing_genes(
        self, lines: Lines, mate: Circuit | None, rng: np.random.Generator
    ) -> None:
        """A gene gets a line when something first reads it: the mate's, or else a new one."""
        lent = {line.name: line for line in mate.lines if line.is_gene} if mate else {}
        pending = list(lines.values())
        while pending:
            for name in sorted(genes_read(pending.pop(), self._genes)):
                if (name, True) not in lines:
                    lines[name, True] = lent.get(name) or self._new_gene(name, rng)
                    pending.append(lines[name, True])

    def _new_gene(self, name: str, rng: np.random.Generator) -> Line:
        """Make a gene that a sense excites. It may also read itself, here or in the neighbours."""
        trigger = _pick([*self._senses, *self._cues, *self._cues, ONE], rng)
        terms = [Summand(math.exp(rng.uniform(0, 2)), Node(trigger))]
        if rng.random() < 0.4:
            terms.append(Summand(rng.uniform(0.9, 2), Node(name)))
        if self._talks and rng.random() < 0.6:
            terms.append(
                Summand(0.7 + rng.exponential(0.5), Node(applied(_pick(_BY_RADIO, rng), name)))
            )
        if rng.random() < 0.3 and (reset := _pick([*self._senses, ONE], rng)) != trigger:
            terms.append(Summand(-math.exp(rng.uniform(-2 * (reset == ONE), 1.5)), Node(reset)))
        seconds = math.exp(
            rng.uniform(math.log(3 * self._step), math.log(self._longest + 3 * self._step))
        )
        return Line(name, tuple(terms), rounded_time(seconds))

    def _drive(self, lines: Lines, rng: np.random.Generator) -> Line:
        slopes = [applied(UP, self._gene(lines, rng))] if self._talks and self._genes else []
        name = _pick([*self._drives, *slopes], rng)
        return lines.get((name, False), Line(name, ()))

    def _source(self, lines: Lines, rng: np.random.Generator) -> Node:
        if self._depth and rng.random() < 0.2:
            return self._motif(lines, 1 if rng.random() < 0.85 else self._depth, rng)
        return self._leaf(lines, rng)

    def _motif(self, lines: Lines, depth: int, rng: np.random.Generator) -> Node:
        """Grow a tree with DEAP. The leaves are redrawn, since DEAP would overuse the genes."""

        def releafed(node: Node) -> Node:
            if not node.inputs:
                return self._leaf(lines, rng)
            return node._replace(inputs=tuple(map(releafed, node.inputs)))

        return releafed(self._node_of(Breeder(self._grammar, 1, depth).plant(1, rng)[0]))

    def _leaf(self, lines: Lines, rng: np.random.Generator) -> Node:
        if self._genes and (rng.random() < 0.35 or not self._senses):
            gene, is_heard = self._gene(lines, rng), self._talks and rng.random() < 0.25
            return Node(applied(_pick(_BY_RADIO, rng), gene) if is_heard else gene)
        return Node(_pick(self._senses or [ONE], rng))

    def _gene(self, lines: Lines, rng: np.random.Generator) -> str:
        """Pick one of the circuit's genes, or the next new one."""
        known = [name for name in self._genes if (name, True) in lines]
        new = [name for name in self._genes if name not in known][:1]
        return _pick([*known, *known, *new], rng)

    def _node_of(self, tree: np.ndarray) -> Node:
        stack: list[Node] = []
        for place, theta in reversed(tree[tree["symbol"] != EMPTY].tolist()):
            symbol = self._grammar.symbols[place]
            inputs = tuple(stack.pop() for _ in range(symbol.arity))
            stack.append(Node(symbol.name, inputs, round(theta, 2)))
        return stack.pop()


def _on_offer(scenarios: Sequence[Scenario]) -> tuple[list[str], list[str]]:
    """List the levels and the ways that exist in every arena, and are of use in some."""
    tables = [senses_in(each) for each in scenarios]

    def names(part: str) -> list[str]:
        useful = dict.fromkeys(n for each in tables for n in each.offered(getattr(each, part)))
        return [n for n in useful if all(n in getattr(each, part) for each in tables)]

    return names("levels"), names("ways")


def _among(name: str, senses: list[str]) -> str:
    if name.strip().lower() not in senses:
        raise unknown("sense of these robots in these arenas:", name, senses)
    return name.strip().lower()


def _pick(items: Sequence[Item], rng: np.random.Generator) -> Item:
    return items[int(rng.integers(len(items)))]


def _depth_of(node: Node) -> int:
    return max((1 + _depth_of(each) for each in node.inputs), default=0)


def _replace_node(lines: Lines, change: Any, rng: np.random.Generator) -> None:
    """Apply `change` to the node of a random term."""
    key, k = _pick([(key, k) for key, line in lines.items() for k in range(len(line.terms))], rng)
    terms = list(lines[key].terms)
    terms[k] = terms[k]._replace(node=change(terms[k].node))
    lines[key] = lines[key]._replace(terms=tuple(terms))
