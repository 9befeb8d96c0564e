"""Parsers for options that several commands share. Imports are delayed to keep `--help` fast."""

import inspect
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

Settings = list[str] | None


def parse_point(option: str, text: str | None) -> tuple[float, float] | None:
    from arenas.inputs.errors import InputError, quote

    if text is None:
        return None
    try:
        x, y = map(float, re.split(r"\s*,\s*|\s+", text.strip("()[] ")))
    except ValueError:
        raise InputError(f"{option} must be X,Y, as in 2.5,4, not {quote(text)}") from None
    return x, y


def check_arena_output(out: Path | None) -> None:
    from arenas.inputs import kinds
    from arenas.inputs.files import check_writable

    if out:
        check_writable(out, kinds.ARENA)


def parse_settings(pairs: Settings, **named: Any) -> dict[str, Any]:
    """Parse NAME=VALUE pairs, and merge them with the settings that have their own options."""
    from arenas.inputs.errors import InputError, quote
    from swarmgrn import minimize

    settings = {name: value for name, value in named.items() if value is not None}
    for pair in pairs or ():
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or not name:
            raise InputError(f"a setting is written NAME=VALUE, not {quote(pair)}")
        if name in settings:
            raise InputError(f"{name} is already given; leave it out of the settings")
        if name in ("name", *inspect.signature(minimize).parameters):
            raise InputError(f"{name} is not a setting; --list shows them")
        settings[name] = _value(text)
    return settings


def _value(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.lower(), text)
