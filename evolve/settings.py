"""Checks on an algorithm's settings."""

import difflib
import inspect
import math
from collections.abc import Callable, Collection, Mapping
from numbers import Integral, Real
from typing import Any, get_args


class SettingError(ValueError):
    """A setting that an algorithm cannot work with."""


def whole(name: str, value: int, low: int, high: float = math.inf) -> int:
    # This is a fast path, since every ask() comes here.
    if type(value) is int and low <= value <= high:
        return value
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise SettingError(f"{name} must be a whole number, not {value!r}")
    real(name, value, low, high)
    return int(value)


def real(name: str, value: float, low: float, high: float = math.inf) -> float:
    if not isinstance(value, Real) or not low <= value <= high or value == math.inf:
        limits = f"at least {low:,}" if high == math.inf else f"from {low:,} to {high:,}"
        raise SettingError(f"{name} must be {limits}, not {value!r}")
    return value


def flag(name: str, value: bool) -> bool:
    if value not in (True, False):
        raise SettingError(f"{name} must be true or false, not {value!r}")
    return bool(value)


def one_of(kind: str, name: object, choices: Collection[str]) -> str:
    """Return the choice that matches `name`, ignoring case, hyphens and underscores."""
    by_letters = {_letters(choice): choice for choice in choices}
    if isinstance(name, str) and _letters(name) in by_letters:
        return by_letters[_letters(name)]
    shown = str(name)[:80]
    close = difflib.get_close_matches(shown.lower(), choices, n=1)
    listed = f"use one of {', '.join(choices)}" if choices else "there are none"
    hint = f"did you mean {close[0]!r}?" if close else listed
    raise SettingError(f"unknown {kind} {shown!r}; {hint}")


def _letters(name: str) -> str:
    return "".join(letter for letter in name.lower() if letter not in "-_/ ")


def setting_names(factory: Callable[..., Any]) -> list[str]:
    """List a factory's keyword-only parameters, including those of `**settings: Unpack[...]`."""
    names: list[str] = []
    for parameter in inspect.signature(factory).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY:
            names.append(parameter.name)
        elif parameter.kind is parameter.VAR_KEYWORD:
            for shared in get_args(parameter.annotation):
                names.extend(shared.__annotations__)
    return names


def configured(
    owner: str, factory: Callable[..., Any], settings: Mapping[str, Any]
) -> dict[str, Any]:
    """Match `settings` to the factory's parameter names, and refuse any unknown setting."""
    names = setting_names(factory)
    return {one_of(f"{owner} setting", name, names): value for name, value in settings.items()}
