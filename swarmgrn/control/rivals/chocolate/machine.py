"""The public class for state machines, and AutoMoDe's command-line form of one."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from arenas.inputs import values
from arenas.inputs.errors import InputError, quote

MAX_STATES = MAX_TRANSITIONS = 4
MAX_CHARACTERS = 20_000
EXPLORE, STOP, TO_LIGHT, FROM_LIGHT, ATTRACT, REPEL = range(6)
ON_BLACK, ON_GREY, ON_WHITE, MANY, FEW, ALWAYS = range(6)
# The option and the range of each behaviour's parameter.
PARAMETERS = {EXPLORE: ("rwm", 1, 100), ATTRACT: ("att", 1, 5), REPEL: ("rep", 1, 5)}
NEIGHBOURS, STEEPNESS = (1, 10), (0, 20)  # The ranges of p and w, in MANY and FEW.


class Move(NamedTuple):
    """A transition. `p` is its probability; for MANY and FEW, a neighbour count with slope `w`."""

    to: int  # The index of the next state, unlike the written form's numbering.
    condition: int
    p: float
    w: float = 0.0


class Mode(NamedTuple):
    """A state."""

    behaviour: int
    parameter: float = 0.0
    moves: tuple[Move, ...] = ()


@dataclass(frozen=True, repr=False)
class StateMachine:
    """A controller of AutoMoDe-Chocolate. `str` gives the line that AutoMoDe itself takes.

    Attributes:
        states: Up to four, each with a `behaviour`, its `parameter` and up to four `moves` to
            other states. Every robot starts in the first.
    """

    states: tuple[Mode, ...]

    def __str__(self) -> str:
        options: list[tuple[str, float]] = [("nstates", len(self.states))]
        for i, (behaviour, parameter, moves) in enumerate(self.states):
            options.append((f"s{i}", behaviour))
            if behaviour in PARAMETERS:
                options.append((f"{PARAMETERS[behaviour][0]}{i}", parameter))
            if moves:
                options.append((f"n{i}", len(moves)))
            for j, (to, condition, p, w) in enumerate(moves):
                written = to - 1 if to > i else to  # AutoMoDe numbers only the other states.
                options += [(f"n{i}x{j}", written), (f"c{i}x{j}", condition), (f"p{i}x{j}", p)]
                if condition in (MANY, FEW):
                    options.append((f"w{i}x{j}", w))
        return " ".join(f"--{name} {float(value)!r}".removesuffix(".0") for name, value in options)

    def __repr__(self) -> str:
        return f"<StateMachine {self}>"

    @property
    def nodes(self) -> int:
        """The number of states and transitions."""
        return sum(1 + len(state.moves) for state in self.states)


RANDOM_WALK = StateMachine((Mode(EXPLORE, 20),))


def plain_options(text: str) -> str:
    """Drop comments, quotes and the end of an XML tag, and undo a word processor's dashes."""
    text = re.sub(r"#.*|\\ *$|/>|[\"'\u2018\u2019\u201c\u201d]", " ", text.lower(), flags=re.M)
    return re.sub("[\u2013\u2014]", "--", text)


def parse_machine(text: object) -> StateMachine:
    """Parse AutoMoDe's options. Anything before `--nstates` is ignored."""
    if not isinstance(text, str) or len(text) > MAX_CHARACTERS:
        raise InputError(f"must be a text of at most {MAX_CHARACTERS:,} characters")
    _, *machines = plain_options(text).split("--nstates")
    if len(machines) != 1:
        raise InputError(f"it holds {len(machines)} machines; give one line with --nstates")
    options = _Options(f"--nstates{machines[0]}")
    count = options.whole("nstates", 1, MAX_STATES)
    machine = StateMachine(tuple(_read_state(options, i, count) for i in range(count)))
    options.check_none_left()
    return machine


class _Options:
    def __init__(self, text: str) -> None:
        words = text.replace("=", " ").split()
        self._given: dict[str, str] = {}
        for name, value in zip(words[::2], [*words[1::2], "--"], strict=False):
            if not name.startswith("--"):
                raise InputError(f"expected an option such as --s0, found {quote(name)}")
            if value.startswith("--"):
                raise InputError(f"{quote(name)} has no value")
            if name[2:] in self._given:
                raise InputError(f"{quote(name)} is given twice")
            self._given[name[2:]] = value

    def has(self, name: str) -> bool:
        return name in self._given

    def number(self, name: str, low: float, high: float) -> float:
        if name not in self._given:
            raise InputError(f"--{name} is missing")
        text = self._given.pop(name)
        is_number = re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", text)
        return values.number(f"--{name}", float(text) if is_number else text, low, high)

    def whole(self, name: str, low: int, high: int) -> int:
        return values.integer(f"--{name}", self.number(name, low, high), low, high)

    def check_none_left(self) -> None:
        if self._given:
            raise InputError(f"{quote('--' + next(iter(self._given)))} is no part of this machine")


def _read_state(options: _Options, i: int, states: int) -> Mode:
    behaviour, parameter = options.whole(f"s{i}", EXPLORE, REPEL), 0.0
    if behaviour in PARAMETERS:
        name, low, high = PARAMETERS[behaviour]
        parameter = options.number(f"{name}{i}", low, high)
    count = options.whole(f"n{i}", 0, MAX_TRANSITIONS) if options.has(f"n{i}") else 0
    if count and states == 1:
        raise InputError(f"--n{i}: a lone state has no other to go to")
    moves = []
    for j in (f"{i}x{j}" for j in range(count)):
        to, condition = options.whole(f"n{j}", 0, states - 2), options.whole(f"c{j}", 0, ALWAYS)
        counts = condition in (MANY, FEW)
        p = options.number(f"p{j}", *(NEIGHBOURS if counts else (0, 1)))
        w = options.number(f"w{j}", *STEEPNESS) if counts else 0.0
        moves.append(Move(to + 1 if to >= i else to, condition, p, w))
    return Mode(behaviour, parameter, tuple(moves))
