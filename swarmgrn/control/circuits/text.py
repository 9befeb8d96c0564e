"""Reading a circuit's written form, such as `ahead = 1 - 0.8 black` or `gene fed (3 s) = white`."""

import re

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote, unknown
from sim.robots.readings import MESSAGE_WORDS
from swarmgrn.control.circuits import circuit as limits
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
    gene_heard,
)
from swarmgrn.control.senses.catalog import SENSES
from swarmgrn.networks.motifs import MOTIFS

MAX_CHARACTERS = 50_000
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_WORD = r"[A-Za-z_][A-Za-z0-9_]{0,31}"
_TOKEN = re.compile(rf"{_NUMBER}|\w+|\S")
_TYPESET = str.maketrans(
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}", "-")
    | dict.fromkeys("\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}", "*")
    | {"\N{ZERO WIDTH SPACE}": ""}
)
_HINTS = {",": "decimals take a point", "*": "for two senses at once, write AND(a, b; 0.5)"}
_SECONDS = {"s": 1, "sec": 1, "seconds": 1, "ms": 0.001, "min": 60, "minutes": 60}


def parse_circuit(text: str) -> Circuit:
    """The circuit that a text spells, as `str` of a circuit writes it.

    Args:
        text: A line for each drive and gene, or `;` between them. `#` begins a comment. Letter
            case and spacing do not matter.
    """
    with located("circuit"):
        return read_circuit(text, "circuit")


def read_circuit(text: object, source: object) -> Circuit:
    """Parse a circuit. Its senses are checked later, with errors that begin with `source`."""
    if not isinstance(text, str):
        raise InputError(f"must be text, not {quote(text)}")
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"longer than the limit of {MAX_CHARACTERS:,} characters")
    lines: list[Line] = []
    places: list[str] = []
    for number, row in enumerate(text.translate(_TYPESET).splitlines(), 1):
        tokens = _LineTokens(row.partition("#")[0], number)
        while tokens.next:
            # A long sum may go on in the next line, which then begins with its sign.
            if lines and tokens.next in "+-":
                lines[-1] = lines[-1]._replace(terms=lines[-1].terms + _read_sum(tokens))
            elif not tokens.skip(";"):
                places.append(f"line {number}")
                lines.append(_read_line(tokens))
    _check(Circuit(tuple(lines), tuple(places)))
    return Circuit(tuple(lines), tuple(f"{source}: {place}" for place in places))


class _LineTokens:
    def __init__(self, text: str, number: int) -> None:
        found = [(match[0], match.start()) for match in _TOKEN.finditer(text)]
        self._left, self._number = [("", len(text.rstrip())), *reversed(found)], number

    @property
    def next(self) -> str:
        return self._left[-1][0]

    @property
    def place(self) -> str:
        return f"line {self._number}, character {self._left[-1][1] + 1}"

    def skip(self, word: str) -> bool:
        """Take the next token if it is this one."""
        return self.next.lower() == word and bool(self._left.pop())

    def is_at(self, pattern: str) -> bool:
        return bool(re.fullmatch(pattern, self.next))

    def expect(self, pattern: str, description: str) -> str:
        if not self.is_at(pattern):
            found = quote(self.next) if self.next else "the end of the line"
            hint = f" ({_HINTS[self.next]})" if self.next in _HINTS else ""
            raise InputError(f"{self.place}: expected {description}, found {found}{hint}")
        return self._left.pop()[0] if self.next else ""

    def number(self, name: str, low: float, high: float) -> float:
        place, text = self.place, self.expect(_NUMBER, f"a number for {name}")
        with located(place):
            return values.number(name, float(text), low, high)

    def argument(self, description: str) -> str:
        """Read the name and the closing bracket that follow an opening bracket."""
        name = self.expect(_WORD, description).lower()
        self.expect(r"\)", "')'")
        return name


def _read_line(tokens: _LineTokens) -> Line:
    place, time_constant = tokens.place, None
    name = tokens.expect(_WORD, "a drive such as ahead, or the word gene").lower()
    if name == "gene":
        name = tokens.expect(_WORD, "the gene's name").lower()
        tokens.expect(r"\(", f"a time constant, as in 'gene {name} (3 s)'")
        time_constant = tokens.number("the time constant", *limits.TIME_CONSTANTS)
        time_constant *= next((size for unit, size in _SECONDS.items() if tokens.skip(unit)), 1)
        tokens.expect(r"\)", "')' or a unit: s, ms or min")
        with located(place):
            values.number("the time constant, in seconds,", time_constant, *limits.TIME_CONSTANTS)
    else:
        if tokens.skip("("):
            name = applied(name, tokens.argument("a gene, a zone or target"))
        ways = [way for sense in SENSES for way in sense.ways if not argument_of(UP, way)]
        if name not in (*ways, SPEED, GLOW) and not re.match(r"(up|to)\(", name):
            error = unknown("drive", name, [*ways, SPEED, GLOW, "up(GENE)", "to(ZONE)"])
            raise InputError(f"{place}: {error} (a gene's line begins with the word gene)")
    tokens.expect("=", "'='")
    return Line(name, _read_sum(tokens), time_constant)


def _read_sum(tokens: _LineTokens) -> tuple[Summand, ...]:
    terms: list[Summand] = []
    while not terms or tokens.is_at("[-+]"):
        sign = 1.0
        while tokens.is_at("[-+]"):
            sign *= -1 if tokens.expect("[-+]", "a sign") == "-" else 1
        if tokens.is_at(_NUMBER):
            weight = sign * tokens.number("a weight", 0, limits.MAX_WEIGHT)
            has_factor = tokens.skip("*") or tokens.is_at(r"[^\W\d]\w*")
            terms.append(Summand(weight, _read_node(tokens, 0) if has_factor else Node(ONE)))
        else:
            terms.append(Summand(sign, _read_node(tokens, 0)))
    tokens.expect(";|", "'+', '-' or the end of the line")
    return tuple(terms)


def _read_node(tokens: _LineTokens, depth: int) -> Node:
    place = tokens.place
    if depth > limits.MAX_DEPTH:
        raise InputError(f"{place}: nested deeper than the limit of {limits.MAX_DEPTH}")
    hint = " (a threshold goes after ';')" if depth else ""
    word = tokens.expect(_WORD, f"a sense, a gene or a motif{hint}")
    if not tokens.skip("("):
        return Node(word.lower())
    if word.lower() in (HEARD, LOUDEST):
        return Node(applied(word.lower(), tokens.argument("a gene's name")))
    if not (motif := MOTIFS.get(word.upper())):
        raise InputError(f"{place}: {unknown('motif', word, [*MOTIFS, HEARD, LOUDEST])}")
    inputs = [_read_node(tokens, depth + 1)]
    while tokens.expect("[,;]", "',' and an input, or ';' and a threshold") == ",":
        inputs.append(_read_node(tokens, depth + 1))
    if len(inputs) != motif.arity:
        wanted = "one input" if motif.arity == 1 else "two inputs"
        raise InputError(f"{place}: {motif.name} takes {wanted}, not {len(inputs)}")
    theta = tokens.number(f"the threshold of {motif.name}", 0, motif.max_theta)
    tokens.expect(r"\)", "')'")
    return Node(motif.name, tuple(inputs), theta)


def _check(circuit: Circuit) -> None:
    if not circuit.lines:
        raise InputError("it has no line; the simplest that moves a robot is: ahead = 1")
    for what, amount, limit in (
        ("nodes", circuit.nodes, limits.MAX_NODES),
        ("genes", len(circuit.genes), limits.MAX_GENES),
    ):
        if amount > limit:
            raise InputError(f"it has {amount:,} {what}; the limit is {limit}")
    earlier: dict[tuple[str, bool], str] = {}
    for line, place in zip(circuit.lines, circuit.places, strict=True):
        if (key := (line.name, line.is_gene)) in earlier:
            raise InputError(f"{place}: {line.name} was given already, in {earlier[key]}")
        earlier[key] = place
        for gene in (argument_of(UP, line.name), *map(gene_heard, line.leaves())):
            if gene and gene not in circuit.genes:
                raise InputError(
                    f"{place}: there is no gene {gene!r}; add 'gene {gene} (1 s) = ...'"
                )
    if PATTERN in circuit.drives and circuit.words > MESSAGE_WORDS:
        raise InputError(
            f"{earlier[PATTERN, False]}: the drive pattern fills the whole message, so the circuit "
            "cannot also use heard(), loudest(), up() or align"
        )
    if circuit.words > MESSAGE_WORDS:
        raise InputError(
            f"it needs {circuit.words} words in a message, and the limit is {MESSAGE_WORDS}: one "
            "for each gene in heard(), loudest() or up(), and two for align"
        )
