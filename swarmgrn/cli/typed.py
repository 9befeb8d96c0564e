"""Reading numbers and names as people type them, for every command at once."""

import inspect
import os
import re
from collections.abc import Callable, Iterator
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any, get_args, get_origin

from arenas.inputs.errors import InputError, located, quote

MAX_DIGITS = 30

_GROUPED = r"[+-]?[1-9]\d{{0,2}}(?:{mark}\d{{3}})+"
_SPACES = r"[ '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}]"


def read_as_typed(command: Any) -> None:
    """Make a Typer command and its subcommands parse numbers and names with the readers below."""
    for subcommand in getattr(command, "commands", {}).values():
        read_as_typed(subcommand)
    declared = inspect.signature(command.callback).parameters if command.callback else {}
    readers: dict[type, Callable[[str], object]] = {int: whole, float: decimal, str: name}
    for parameter in command.params:
        if parameter.name in declared:
            types = set(_types_in(declared[parameter.name].annotation)) - {type(None)}
            if len(types) == 1 and (read := readers.get(types.pop())):
                parameter.process_value = _reading(read, parameter)


def whole(text: str) -> int:
    """Parse a whole number written as 20000, 20,000, 20 000, 20_000 or 2e4."""
    plain = _plain(text)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}\.\d{3}", plain):
        grouped = plain.replace(".", "")
        raise InputError(f"is the point in {quote(text)} a decimal point? If not, write {grouped}")
    if re.fullmatch(_GROUPED.format(mark=","), plain):
        plain = plain.replace(",", "")
    try:
        value = Decimal(_with_point(plain))
    except InvalidOperation:
        value = Decimal("NaN")
    if not value.is_finite() or value != value.to_integral_value():
        raise InputError(f"must be a whole number, not {quote(text)}")
    if value.adjusted() >= MAX_DIGITS:
        raise InputError(f"{quote(text)} is too large")
    return int(value)


def decimal(text: str) -> float:
    """Parse a number written as 0.5, 0,5 or 1,234.5."""
    plain = _plain(text)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", plain):
        either = f"{plain.replace(',', '')} or {float(plain.replace(',', '.')):g}"
        raise InputError(f"the comma in {quote(text)} could mean two things; write {either}")
    try:
        return float(_with_point(plain))
    except ValueError:
        raise InputError(f"must be a number, with no unit, not {quote(text)}") from None


def name(text: str) -> str:
    """Strip the spaces that pasting leaves around a name, unless a file has that exact name."""
    return text if os.path.exists(text) else text.strip()  # noqa: PTH110 - Path's may raise


def _plain(text: str) -> str:
    plain = text.strip().replace("\N{MINUS SIGN}", "-")
    is_spaced = re.fullmatch(_GROUPED.format(mark=_SPACES) + r"(?:[.,]\d*)?", plain)
    return re.sub(_SPACES, "", plain) if is_spaced else plain


def _with_point(text: str) -> str:
    """Remove thousands separators, and turn a decimal comma into a point."""
    for group, point in (",.", ".,"):
        pattern = _GROUPED.format(mark=f"[{group}]") + rf"(?:[{point}]\d*|[{group}]\d{{3}})"
        if re.fullmatch(pattern, text):
            return text.replace(group, "").replace(point, ".")
    return text.replace(",", ".")


def _types_in(annotation: Any) -> Iterator[Any]:
    parts = get_args(annotation)
    if not parts:
        yield annotation
    for part in parts[:1] if get_origin(annotation) is Annotated else parts:
        yield from _types_in(part)


def _reading(read: Callable[[str], object], parameter: Any) -> Callable[[Any, Any], Any]:
    process = parameter.process_value

    def each(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(map(each, value))
        return read(value) if isinstance(value, str) else value

    def read_then_process(context: Any, value: Any) -> Any:
        with located(parameter.opts[0]):
            value = each(value)
        return process(context, value)

    return read_then_process
