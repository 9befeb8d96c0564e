"""The three ways in which a sweep makes the conditions worse."""

from dataclasses import fields, replace
from typing import Any, NamedTuple

from sim.robots.conditions import Conditions


class Stress(NamedTuple):
    factor: str
    level: float


UNSTRESSED = Stress("", 0.0)
FACTORS = {
    "noise": ("every noise, as a multiple of its setting", (0, 1, 2, 3, 4, 6)),
    "message_loss": ("share of messages lost", (0, 0.2, 0.5, 0.7, 0.85, 1)),
    "failures": ("share of robots that fail", (0, 0.2, 0.35, 0.5, 0.65, 0.8)),
}


def stresses() -> list[Stress]:
    return [Stress(name, float(level)) for name, (_, levels) in FACTORS.items() for level in levels]


def stressed(base: Conditions, stress: Stress) -> Conditions:
    changes: dict[str, Any] = {}
    for setting in fields(base):
        if stress.factor == "noise" and setting.name.endswith("noise"):
            most = setting.metadata["check"].keywords["high"]
            changes[setting.name] = min(getattr(base, setting.name) * stress.level, most)
        elif setting.name == stress.factor:
            changes[setting.name] = stress.level
    return replace(base, **changes)
