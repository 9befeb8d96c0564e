"""A checksum of a user's functions, by which a resumed run notices that one was edited."""

import uuid
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_METHODS = ("__call__", "evaluate", "_evaluate", "_score", "func", "formula")
_DEPTH = 8


def fingerprint(functions: Iterable[Any], *, with_state: bool = False) -> int:
    """Compute a checksum of some functions.

    It covers their code, the functions of their own module that they call, and the numbers and
    text that they read: defaults, closures, globals and a partial's arguments.

    `with_state` adds lists, arrays and objects. Leave it off for an objective, which may keep a
    log or a cache in them.
    """
    functions = list(functions)
    bodies = (
        getattr(getattr(function, name, None), "__code__", getattr(function, "__code__", None))
        for function in functions
        for name in _METHODS
    )
    read = [value for each in functions for value in _values(each, with_state, set(), _DEPTH)]
    return zlib.crc32(repr([*map(_contents, bodies), *read]).encode())


def _contents(item: Any) -> Any:
    if isinstance(item, CodeType):
        return item.co_code, item.co_names, [_contents(each) for each in item.co_consts]
    return sorted(map(repr, item)) if isinstance(item, frozenset) else item


def _values(item: Any, with_state: bool, seen: set[int], depth: int) -> Iterator[Any]:
    """Yield all that `item` holds or reads, but for the code of the outermost function."""
    if isinstance(item, str | int | float | np.generic):
        if depth < _DEPTH:
            yield item
        return
    if item is None or id(item) in seen or isinstance(item, type | ModuleType):
        return
    seen.add(id(item))
    parts: Iterable[Any] = ()
    if not depth:
        if with_state:
            yield _pickled(item)
    elif isinstance(item, FunctionType):
        if depth < _DEPTH:
            yield _contents(item.__code__)
        parts = _read_by(item)
    elif isinstance(item, MethodType):
        parts = (*_read_by(item.__func__), item.__self__)
    elif isinstance(item, partial):
        parts = (item.func, *item.args, *item.keywords, *item.keywords.values())
    elif isinstance(item, tuple) or (with_state and isinstance(item, list)):
        parts = item
    elif with_state and isinstance(item, dict):
        parts = (*item, *item.values())
    elif (
        with_state
        and hasattr(item, "__dict__")
        and type(item).__reduce_ex__ is object.__reduce_ex__
    ):
        methods = (each for each in vars(type(item)).values() if isinstance(each, FunctionType))
        parts = (vars(item), *methods)
    elif with_state:
        yield _pickled(item)
    for part in parts:
        yield from _values(part, with_state, seen, depth - 1)


def _read_by(function: Any) -> Iterator[Any]:
    if not isinstance(function, FunctionType):
        return
    yield from (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values())
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # The variable has no value yet.
            yield cell.cell_contents
    for name in _names(function.__code__):
        value = function.__globals__.get(name)
        if not callable(value) or getattr(value, "__module__", None) == function.__module__:
            yield value


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _pickled(item: Any) -> str:
    import joblib  # It is slow to load.

    try:
        return joblib.hash(item)
    except Exception:  # Nothing shows that it is the same, so it counts as changed.
        return uuid.uuid4().hex
