"""How imperfect the robots are, and the TOML file that says so."""

import re
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, unknown
from arenas.inputs.files import PathLike, read_text
from arenas.toml_format import parse_toml

FORMAT = 1
MAX_BYTES = 100_000


def _setting(default: float, low: float, high: float) -> Any:
    return field(default=default, metadata={"limits": (low, high)})


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The defaults are `realistic`. Lengths are in metres and bearings in degrees. A noise is a
    standard deviation: of a range or a wheel's speed, as a share of the true value."""

    max_turn_rate: float = _setting(6.0, 0.01, 1000)
    """Radians a second."""
    wheel_noise: float = _setting(0.05, 0, 1)
    target_range: float = _setting(3.0, 0.01, 100)
    target_range_noise: float = _setting(0.05, 0, 1)
    target_bearing_noise: float = _setting(3.0, 0, 180)
    rays: int = _setting(16, 1, 360)
    ray_range: float = _setting(2.0, 0.01, 100)
    ray_noise: float = _setting(0.05, 0, 1)
    neighbour_range: float = _setting(3.0, 0.01, 100)
    """Of the radio too."""
    neighbour_range_noise: float = _setting(0.05, 0, 1)
    neighbour_bearing_noise: float = _setting(3.0, 0, 180)
    message_loss: float = _setting(0.2, 0, 1)
    failures: float = _setting(0.2, 0, 1)
    """The share of robots, rounded down, that stop for good at random times after `settle`."""

    def __post_init__(self) -> None:
        for setting in fields(self):
            check = values.integer if setting.type is int else values.number
            value = check(setting.name, getattr(self, setting.name), *setting.metadata["limits"])
            object.__setattr__(self, setting.name, value)


ConditionsLike = Conditions | PathLike | None
NAMED = {"ideal": None, "realistic": Conditions()}


def load_conditions(conditions: ConditionsLike) -> Conditions | None:
    """`ideal` gives None. A file holds any of the settings; the rest stay `realistic`."""
    if conditions is None or isinstance(conditions, Conditions):
        return conditions
    if isinstance(conditions, str):
        if conditions.lower() in NAMED:
            return NAMED[conditions.lower()]
        if re.fullmatch(r"[\w-]{0,200}", conditions) and not Path(conditions).is_file():
            raise unknown("conditions or file", conditions, NAMED)
    with located(conditions):
        document = parse_toml(read_text(conditions, MAX_BYTES))
        if not document:
            raise InputError("the file is empty; for the default settings, say realistic")
        values.check_format(document, FORMAT)
        settings = values.table(document, [], ["format", *(f.name for f in fields(Conditions))])
        settings.pop("format", None)
        return Conditions(**settings)


def name_of(conditions: Conditions | None) -> str:
    return next((name for name, named in NAMED.items() if named == conditions), "custom")
