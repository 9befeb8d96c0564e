"""The units that a log's columns may have."""

import math
import re

from arenas.inputs.errors import unknown

_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_ANGLES = {"rad": 1.0, "deg": math.pi / 180}
FACTORS = {
    "time": {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9},
    "length": _LENGTHS,
    "angle": _ANGLES,
    "speed": {f"{name}/s": factor for name, factor in _LENGTHS.items()},
    "turn rate": {f"{name}/s": factor for name, factor in _ANGLES.items()},
}
"""For each quantity, the factors that convert its units to metres, seconds and radians."""

Units = dict[str, float]
"""A factor for each quantity whose unit the user has stated."""

_SPELLINGS = {
    r"sec(ond)?s?": "s",
    r"met(re|er)s?": "m",
    r"rad(ian)?s?": "rad",
    r"deg(ree)?s?|\N{DEGREE SIGN}": "deg",
    r"[\N{MICRO SIGN}\N{GREEK SMALL LETTER MU}]s": "us",
}


def unit_symbol(word: str) -> str:
    """Normalise a unit's spelling, such as "Degrees" to "deg"."""
    word = word.strip().lower()
    return next((v for spelling, v in _SPELLINGS.items() if re.fullmatch(spelling, word)), word)


def read_units(text: str) -> Units:
    """Parse a list such as "mm,ms,deg"."""
    quantities = {unit: quantity for quantity, units in FACTORS.items() for unit in units}
    units = {}
    for symbol in map(unit_symbol, re.findall(r"[^\s,;]+", text)):
        if symbol not in quantities:
            raise unknown("unit", symbol, quantities)
        units[quantities[symbol]] = FACTORS[quantities[symbol]][symbol]
    return units
