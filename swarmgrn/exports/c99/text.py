"""C as text: names that clash with nothing, comments, numbers and long lines."""

import math
import re
import textwrap
from collections.abc import Hashable, Iterable

import numpy as np

WIDTH = 100
INDENT = "    "

# These are keywords of C and C++, names that <math.h> may define, and the template's names.
_RESERVED = """
auto bool case catch char const default delete do double enum explicit export extern false float
friend goto inline int long main mutable namespace new operator private protected public register
restrict short signed sizeof static struct switch template this throw true typedef union unsigned
using virtual void volatile xor HUGE INFINITY NAN DOMAIN SING OVERFLOW UNDERFLOW acos asin atan
atan2 ceil cos drem erf exp exp2 fabs finite floor gamma hypot j0 j1 jn log nan pow remainder round
sin sqrt tan trunc y0 y1 yn memory readings given command Readings Sightings usable credible
take_readings angle_of place_for squared modulo floor_divide lesser_int greater_int minimum maximum
swarmgrn_target swarmgrn_neighbour swarmgrn_readings swarmgrn_command swarmgrn_memory gene_drive
gene_sigmoid settle_genes swarmgrn_step swarmgrn_reset SWARMGRN_RAYS SWARMGRN_WORDS
TargetSlots NeighbourSlots taken limited wheel_speed is_sound give_command two_to own_number
"""
RESERVED = frozenset(_RESERVED.split())
# Arduino's functions, macros and types, which nothing at the top level of the file may be called.
_ARDUINO = """
abs bit boolean byte constrain degrees delay init loop map max micros millis min radians random
setup sq square tone word yield Print Serial Stream String
"""
ARDUINO = frozenset(_ARDUINO.split())


class Names:
    """An allocator of unique C identifiers."""

    def __init__(self, taken: Iterable[str] = RESERVED) -> None:
        self._taken = set(taken)
        self._given: dict[Hashable, str] = {}

    def of(self, thing: Hashable, preferred: str) -> str:
        """Return the name of a thing, which is allocated on first use."""
        if thing not in self._given:
            self._given[thing] = self.fresh(preferred)
        return self._given[thing]

    def fresh(self, preferred: str) -> str:
        name = preferred = re.sub(r"^(?=\d)", "n", preferred.lstrip("_")) or "unused"
        number = 1
        while name in self._taken:
            number += 1
            name = (
                f"{preferred}_"
                if number == 2 and preferred in RESERVED
                else f"{preferred}_{number}"
            )
        self._taken.add(name)
        return name


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name.lstrip("_")).lower()


def mentions(text: str, name: str) -> bool:
    """Test whether the code names this variable, rather than a member or a word of a comment."""
    code = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
    return bool(re.search(rf"(?<![\w.])(?<!->){re.escape(name)}(?!\w)", code))


def float_literal(value: float) -> str:
    single = np.float32(min(max(value, -3e38), 3e38) if math.isfinite(value) else value)
    if not np.isfinite(single):
        return {"inf": "INFINITY", "-inf": "-INFINITY"}.get(str(single), "NAN")
    return f"{single!s}f"


def plain(text: str) -> str:
    """Sanitise text so that it cannot end a comment, begin another, or continue onto a new line."""
    words = " ".join(text.split()).encode("ascii", "replace").decode()
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", re.sub(r"[^ -~]|\\", "?", words))


def comment(text: str, indent: str = "") -> list[str]:
    """Format text as the lines of a C comment, keeping its paragraphs."""
    lines: list[str] = []
    for paragraph in re.split(r"\n\s*\n", text.strip()):
        lines += ["", *textwrap.wrap(plain(paragraph), WIDTH - 6 - len(indent))]
    if len(lines) < 2:
        return []
    lines[-1] += " */"
    return [f"{indent}{' *' if k else '/*'} {line}".rstrip() for k, line in enumerate(lines[1:])]


def remarked(code: str, remark: str | None, indent: str = "") -> list[str]:
    """Format a statement with its comment: beside it if there is room, or else above."""
    beside = f"{indent}{code} /* {plain(remark or '')} */"
    if remark and len(beside) <= WIDTH:
        return [beside]
    return [*comment(remark or "", indent), *wrapped(indent + code)]


def wrapped(line: str) -> list[str]:
    """Break a long line at its outermost operators of lowest precedence."""
    indent = re.sub(r"\S.*", "", line) + 2 * INDENT
    lines = []
    while len(line) > WIDTH and (column := _best_break(line)):
        lines.append(line[:column])
        line = indent + line[column + 1 :]
    return [*lines, line]


def _best_break(line: str) -> int | None:
    depth, choices = 0, []
    for column, letter in enumerate(line[:WIDTH]):
        depth += (letter in "([{") - (letter in ")]}")
        if letter == " " and column > WIDTH // 3:
            after = line[column + 1 :].partition(" ")[0]
            operators = (",", "?:", "||", "&&", "+-", "<=>=", "*/")
            operator = "," if line[column - 1] == "," else after
            precedence = next(
                (k for k, j in enumerate(operators) if operator in j and operator != "="), None
            )
            if precedence is not None:
                choices.append((depth, precedence, -column))
    return -min(choices)[2] if choices else None
