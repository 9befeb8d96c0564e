"""Reading a network's written form, such as `XNOR(NAND(p1, p1; 0.8393), p2; 0.9256)`.

Two clauses may follow the tree: `where crowd = neighbour(0.2), MEAN(a, b) = s(0.5 a + 0.5 b)`
defines parts of a user's own, and `with pull=3.1, inertia=0.2` gives gains.
"""

import re

from arenas.inputs.errors import InputError, located, quote, unknown
from swarmgrn.networks.gains import GAINS
from swarmgrn.networks.morphogens import KEYWORDS, MORPHOGENS, Morphogen
from swarmgrn.networks.motifs import ALL_MOTIFS, Drive, Motif
from swarmgrn.networks.network import MAX_DEPTH, Network, check_name_is_free, part_named

MAX_CHARACTERS = 50_000

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_WORD = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"{_NUMBER}|\w+|\S")

Definitions = dict[str, Morphogen | Motif]  # The keys are names in lower case.


def parse_network(text: str) -> Network:
    """Parse the written form of a network, as `str(network)` gives it.

    Args:
        text: For example `ANDN(p1, p2; 0.4) with pull=3`. Letter case and spacing do not matter.
    """
    with located(f"expression {quote(text)}"):
        if not isinstance(text, str):
            raise InputError("must be text")
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"longer than the limit of {MAX_CHARACTERS:,} characters")
        # The clauses come last, but the tree needs their definitions.
        clause = re.search(rf"\b({'|'.join(KEYWORDS)})\b", text, re.IGNORECASE)
        split = clause.start() if clause else len(text)
        tree, clauses = _Scanner(text, 0, split), _Scanner(text, split, len(text))
        definitions = _read_definitions(clauses) if clauses.skip("where") else {}
        gains = _read_gains(clauses) if clauses.skip("with") else {}
        clauses.expect("", "',' or the end")
        network = _read_node(tree, definitions, depth=0)
        tree.expect("", "the end")
        return network.with_gains(gains)


class _Scanner:
    def __init__(self, text: str, start: int, end: int) -> None:
        found = [(match[0], match.start()) for match in _TOKEN.finditer(text, start, end)]
        self._left = [("", end), *reversed(found)]

    @property
    def next(self) -> str:
        return self._left[-1][0]

    @property
    def place(self) -> str:
        return f"character {self._left[-1][1] + 1}"

    def take(self) -> str:
        return self._left.pop()[0]

    def skip(self, word: str) -> bool:
        """Take the next token if it is this one."""
        return self.next.lower() == word and bool(self.take())

    def expect(self, pattern: str, description: str) -> str:
        if not re.fullmatch(pattern, self.next, re.IGNORECASE):
            found = quote(self.next) if self.next else "the end"
            raise InputError(f"{self.place}: expected {description}, found {found}")
        return self.take()


def _read_node(tokens: _Scanner, definitions: Definitions, depth: int) -> Network:
    place = tokens.place
    if depth > MAX_DEPTH:
        raise InputError(f"{place}: nested deeper than the limit of {MAX_DEPTH}")
    word = tokens.expect(_WORD, "p1, p2 or a motif (a theta goes after ';')")
    part = definitions.get(word.lower()) or part_named(word.upper()) or part_named(word.lower())
    if isinstance(part, Morphogen) and (tokens.next != "(" or part.name in MORPHOGENS):
        return Network(part.name, definition=part)
    if not isinstance(part, Motif):
        with located(place):
            raise (
                unknown("motif", word, ALL_MOTIFS)
                if tokens.next == "("
                else unknown("name", word, [*MORPHOGENS, *ALL_MOTIFS])
            )
    tokens.expect(r"\(", f"'(' after {word}")
    inputs = [_read_node(tokens, definitions, depth + 1)]
    while tokens.expect("[,;]", "',' and an input, or ';' and a theta") == ",":
        inputs.append(_read_node(tokens, definitions, depth + 1))
    theta = float(tokens.expect(_NUMBER, "a number for theta"))
    tokens.expect(r"\)", "')' (decimals take a point)" if tokens.next == "," else "')'")
    with located(place):
        return Network(part.name, tuple(inputs), theta, definition=part)


def _read_gains(tokens: _Scanner) -> dict[str, float]:
    gains: dict[str, float] = {}
    while not gains or tokens.skip(","):
        place, name = tokens.place, tokens.expect(_WORD, "a gain (decimals take a point)").lower()
        with located(place):
            if name not in GAINS:
                raise unknown("gain", name, GAINS)
            if name in gains:
                raise InputError(f"{name} is given twice")
        tokens.expect("=", f"'=' after {name}")
        gains[name] = float(tokens.expect(_NUMBER, f"a number for {name}"))
    return gains


def _read_definitions(tokens: _Scanner) -> Definitions:
    definitions: Definitions = {}
    while not definitions or tokens.skip(","):
        place, name = tokens.place, tokens.expect(_WORD, "the name of a morphogen or a motif")
        part = _read_motif(tokens, name) if tokens.skip("(") else _read_morphogen(tokens, name)
        with located(place):
            check_name_is_free(part, definitions.values())
        definitions[name.lower()] = part
    return definitions


def _read_morphogen(tokens: _Scanner, name: str) -> Morphogen:
    tokens.expect("=", f"'=' after {name}")
    place, source, length = tokens.place, tokens.expect(_WORD, "a source"), None
    if tokens.skip("("):
        length = float(tokens.expect(_NUMBER, "a length, in standoffs"))
        tokens.expect(r"\)", "')'")
    with located(place):
        return Morphogen(name, source, length)


def _read_motif(tokens: _Scanner, name: str) -> Motif:
    place, _ = tokens.place, tokens.expect("a", "the input a")
    arity = 2 if tokens.skip(",") and tokens.expect("b", "the input b") else 1
    tokens.expect(r"\)", "')'")
    tokens.expect("=", "'='")
    inverted = tokens.skip("1") and bool(tokens.expect("-", "'-'"))
    drives = [_read_drive(tokens)]
    while tokens.skip("-" if inverted else "+"):
        drives.append(_read_drive(tokens))
    with located(place):
        return Motif(name, arity, tuple(drives), inverted)


def _read_drive(tokens: _Scanner) -> Drive:
    """Parse one sigmoid, such as `s(1 + 0.5 a - ab)`."""
    tokens.expect("s", "a sigmoid, such as s(a + b)")
    tokens.expect(r"\(", "'('")
    terms = dict.fromkeys(Drive._fields, 0.0)
    while not tokens.skip(")"):
        sign = -1 if tokens.next == "-" else 1
        _ = tokens.skip("-") or tokens.skip("+")
        if re.fullmatch(_NUMBER, tokens.next):
            size = float(tokens.take())
            term = tokens.take().lower() if tokens.next.lower() in ("a", "b", "ab") else "one"
        else:
            size, term = 1.0, tokens.expect("a|b|ab", "a number, a, b, ab or ')'").lower()
        terms[term] += sign * size
    return Drive(**terms)
