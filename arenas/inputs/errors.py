"""The error that bad input raises, and the helpers that word it."""

import difflib
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, expression or option that cannot be used. Reads "file: place: cause"."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quote(value: object) -> str:
    """Quote a user's value for a message, shortened and free of control characters."""
    shortener = reprlib.Repr()
    shortener.maxstring = 80
    try:
        return shortener.repr(value)
    except ValueError:  # an integer with more digits than Python will print
        return "a huge number"


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`, with the likeliest one."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(str(name).lower()[:80], by_lower, n=1)
    hint = f"did you mean {by_lower[close[0]]!r}?" if close else f"use {either(by_lower.values())}"
    return InputError(f"unknown {kind} {quote(name)}; {hint}")


def either(choices: Iterable[str]) -> str:
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last
