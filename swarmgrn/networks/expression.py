"""Reading a network's written form, such as `XNOR(NAND(p1, p1; 0.8393), p2; 0.9256)`."""

import re

from arenas.inputs.errors import InputError, located, quote, unknown
from swarmgrn.networks.motifs import ALL_MOTIFS, MORPHOGENS, SYMBOLS
from swarmgrn.networks.network import MAX_DEPTH, Network

MAX_CHARACTERS = 50_000

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|\w+|\S")


def parse_network(text: str) -> Network:
    """The network that `text` spells. Letter case and spacing do not matter."""
    with located(f"expression {quote(text)}"):
        if not isinstance(text, str):
            raise InputError("must be text")
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"longer than the limit of {MAX_CHARACTERS:,} characters")
        tokens = _Tokens(text)
        network = _read_node(tokens, depth=0)
        tokens.expect("", "the end")
        return network


class _Tokens:
    def __init__(self, text: str) -> None:
        found = [(match[0], match.start()) for match in _TOKEN.finditer(text)]
        self._left = [("", len(text)), *reversed(found)]

    @property
    def next(self) -> str:
        return self._left[-1][0]

    @property
    def place(self) -> str:
        return f"character {self._left[-1][1] + 1}"

    def take(self) -> str:
        return self._left.pop()[0]

    def expect(self, pattern: str, description: str) -> str:
        if not re.fullmatch(pattern, self.next):
            found = quote(self.next) if self.next else "the end"
            raise InputError(f"{self.place}: expected {description}, found {found}")
        return self.take()


def _read_node(tokens: _Tokens, depth: int) -> Network:
    place = tokens.place
    if depth > MAX_DEPTH:
        raise InputError(f"{place}: nested deeper than the limit of {MAX_DEPTH}")
    word = tokens.expect(r"[^\W\d]\w*", "p1, p2 or a motif (a theta goes after ';')")
    if word.lower() in MORPHOGENS:
        return Network(word.lower())
    if word.upper() not in ALL_MOTIFS:
        with located(place):
            raise (
                unknown("motif", word, ALL_MOTIFS)
                if tokens.next == "("
                else unknown("name", word, SYMBOLS)
            )
    tokens.expect(r"\(", f"'(' after {word}")
    inputs = [_read_node(tokens, depth + 1)]
    while tokens.expect("[,;]", "',' and an input, or ';' and a theta") == ",":
        inputs.append(_read_node(tokens, depth + 1))
    theta = float(tokens.expect(_NUMBER, "a number for theta"))
    tokens.expect(r"\)", "')' (decimals take a point)" if tokens.next == "," else "')'")
    with located(place):
        return Network(word.upper(), tuple(inputs), theta)
