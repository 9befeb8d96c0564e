"""The declarations of a translated program: its types, constants, tables and memory."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sim.backend.structs import LaneStruct
from swarmgrn.exports.c99.data import Data
from swarmgrn.exports.c99.expressions import field_kinds, member_name
from swarmgrn.exports.c99.sources import remarks_in
from swarmgrn.exports.c99.text import INDENT, comment, remarked, wrapped
from swarmgrn.exports.c99.values import Number, NumberKind, Precedence, kind_of, literal


def type_definition(name: str, cls: Any) -> str:
    is_lane_struct = issubclass(cls, LaneStruct)
    kinds = dict.fromkeys(cls.names, NumberKind.FLOAT) if is_lane_struct else field_kinds(cls)
    remarks = {k: v for base in cls.__mro__ for k, v in remarks_in(base).items()}
    docstring = vars(cls).get("__doc__") or ""
    lines = [
        *comment("" if docstring.startswith(f"{cls.__name__}(") else docstring),
        "typedef struct {",
    ]
    for field, kind in kinds.items():
        lines += remarked(f"{kind.c_type} {member_name(field)};", remarks.get(field), INDENT)
    return "\n".join([*lines, f"}} {name};"])


def macro(name: str, number: Number) -> str:
    return f"#define {name} {number.bracketed(Precedence.ATOM)}"


def constant(name: str, number: Number, remark: str | None) -> str:
    if number.kind is NumberKind.FLOAT:
        return "\n".join(remarked(f"static const float {name} = {number.text};", remark))
    return "\n".join(remarked(f"enum {{ {name} = {number.text} }};", remark))


def table(name: str, numbers: np.ndarray) -> str:
    rows = numbers if numbers.size else np.zeros([n or 1 for n in numbers.shape], numbers.dtype)
    opening = f"static const {_array(name, rows)} = "
    if rows.ndim < 2:
        return "\n".join(wrapped(f"{opening}{_braced(rows)};"))
    lines = (line for row in rows for line in wrapped(f"{INDENT}{_braced(row)},"))
    return "\n".join([opening + "{", *lines, "};"])


def memory_members(data: Data, slots: dict[str, int]) -> Iterator[str]:
    """Yield the members of `swarmgrn_memory`.

    `slots` maps each macro that limits sightings in C to the simulator's limit. A scratch array
    with a row for each sighting must grow with that macro.
    """
    for name, thing in data.kept().items():
        if isinstance(thing, LaneStruct):
            yield f"{INDENT}{data.type_name(type(thing))} {name};"
        else:
            yield f"{INDENT}{_array(name, data.without_lanes(thing)[0])};"
    for name in [name for name in data.memory if name not in data.kept()]:
        numbers = data.without_lanes(data.memory[name])[0]
        rows = own = str(max([1, *numbers.shape[:1]]))
        for limit in (limit for limit, count in slots.items() if (count,) == numbers.shape[:1]):
            rows = f"({limit} > {rows} ? {limit} : {rows})"
        member = _array(name, numbers).replace(f"[{own}]", f"[{rows}]", 1)
        yield from remarked(f"{member};", "scratch", INDENT)


def scratch(data: Data, name: str, struct: LaneStruct) -> str:
    numbers = data.without_lanes(struct)[0]
    return (
        f"{data.type_name(type(struct))} {name} = {_braced(numbers) if numbers.any() else '{0}'};"
    )


def initial_values(data: Data) -> Iterator[str]:
    """Yield assignments for whatever in the memory does not start as zero."""
    for name, thing in data.kept().items():
        numbers = np.asarray(data.without_lanes(thing)[0])
        for index in map(tuple, np.argwhere(numbers)):
            is_struct = isinstance(thing, LaneStruct)
            parts = (f".{member_name(thing.names[k])}" if is_struct else f"[{k}]" for k in index)  # type: ignore[union-attr]
            yield f"memory->{name}{''.join(parts)} = {literal(numbers[index]).text};"


def summing(data: Data) -> Iterator[str]:
    """Yield statements that add every float of the memory to `sum`."""
    for name, thing in data.kept().items():
        if isinstance(thing, LaneStruct):
            yield f"sum += {' + '.join(f'memory->{name}.{member_name(n)}' for n in thing.names)};"
        elif thing.dtype.kind == "f":
            shape = data.without_lanes(thing)[0].shape
            loops = (f"for (int k{k} = 0; k{k} < {n}; k{k}++) " for k, n in enumerate(shape))
            indices = (f"[k{k}]" for k in range(len(shape)))
            yield f"{''.join(loops)}sum += memory->{name}{''.join(indices)};"


def _array(name: str, numbers: np.ndarray) -> str:
    lengths = "".join(f"[{length or 1}]" for length in numbers.shape)
    return f"{kind_of(numbers.dtype.type(0)).c_type} {name}{lengths}"


def _braced(numbers: np.ndarray) -> str:
    if not numbers.ndim:
        return literal(numbers[()]).text
    return f"{{{', '.join(map(_braced, numbers))}}}"
