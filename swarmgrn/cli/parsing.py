"""Parsers for options that several commands share."""

import inspect
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import swarmgrn
from arenas.inputs import kinds
from arenas.inputs.errors import InputError, quote
from arenas.inputs.files import check_writable

Settings = list[str] | None


def parse_point(option: str, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        x, y = map(float, re.split(r"\s*,\s*|\s+", text.strip("()[] ")))
    except ValueError:
        raise InputError(f"{option} must be X,Y, as in 2.5,4, not {quote(text)}") from None
    return x, y


def check_arena_output(out: Path | None) -> None:
    if out:
        check_writable(out, kinds.ARENA)


def parse_settings(pairs: Settings, **named: Any) -> dict[str, Any]:
    """Parse NAME=VALUE pairs, and merge them with the settings that have their own options."""
    settings = {name: value for name, value in named.items() if value is not None}
    for pair in pairs or ():
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or not name:
            raise InputError(f"a setting is written NAME=VALUE, not {quote(pair)}")
        if name in settings:
            raise InputError(f"{name} is already given; leave it out of the settings")
        if name in ("name", *inspect.signature(swarmgrn.minimize).parameters):
            raise InputError(f"{name} is not a setting; --list shows them")
        settings[name] = _value(text)
    return settings


def _value(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.lower(), text)
