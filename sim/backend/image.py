"""Copying the memory that stages work in, with every address in it changed to suit the copy."""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from numba import types

from sim.backend.lanes import address_of
from sim.backend.records import Packed, RecordType
from sim.backend.structs import LaneStruct, StructType

LINE = 64  # bytes in a cache line


class Image:
    """All the arrays and records that some values refer to, less those of a `shared` image.

    The array that owns a piece of memory is copied once and whole, so views that overlap still do.
    Each keeps its offset within a cache line, so that a row of lanes stays in one.
    """

    def __init__(self, value: Any, shared: "Image | None" = None) -> None:
        self._shared = shared._found if shared else {}
        self._found: dict[int, Any] = {}  # holding an object also keeps its id from being reused
        self._owners: list[np.ndarray] = []
        self._pointers = [np.empty(0, np.int64)]  # the addresses of the words that hold addresses
        self._add(value)
        starts = np.array([address_of(owner) for owner in self._owners], np.int64)
        sizes = np.array([owner.nbytes for owner in self._owners], np.int64)
        order = starts.argsort()
        self._starts, self._sizes = starts[order], sizes[order]
        rooms = -(-(self._starts % LINE + self._sizes) // LINE) * LINE
        self._offsets = rooms.cumsum() - rooms + self._starts % LINE
        self.size = int(rooms.sum())

    def _add(self, value: Any) -> None:
        if isinstance(value, np.ndarray):
            while isinstance(value.base, np.ndarray):
                value = value.base
            if value.size and self._is_new(value):
                self._owners.append(value)
        elif isinstance(value, tuple | list):
            for field in value:
                self._add(field)
        elif isinstance(value, LaneStruct):
            self._add(value.array)
        elif isinstance(value, Packed) and self._is_new(value):
            self._pointers.append(value.address + 8 * _address_words(value._numba_type_))
            self._add((value.words, value.unpacked))

    def _is_new(self, value: Any) -> bool:
        if id(value) in self._found or id(value) in self._shared:
            return False
        self._found[id(value)] = value
        return True

    def offsets(self, addresses: Any) -> Any:
        """Where these addresses of this process fall in a copy, or -1 for those outside it."""
        owner = self._starts.searchsorted(addresses, "right") - 1
        within = addresses - self._starts[owner]
        return np.where(
            (owner >= 0) & (within < self._sizes[owner]), self._offsets[owner] + within, -1
        )

    def copy(self) -> tuple[np.ndarray, np.ndarray]:
        """The memory as int64 words, and the indices of the records' words that hold addresses."""
        words = np.zeros(self.size // 8, np.int64)
        first = words.ctypes.data
        for offset, start, size in np.column_stack(
            [self._offsets, self._starts, self._sizes]
        ).tolist():
            ctypes.memmove(first + offset, start, size)
        return words, self.offsets(np.concatenate(self._pointers)) // 8


@cache
def _address_words(record: RecordType) -> np.ndarray:
    found: list[int] = []
    for kind, first in record.fields.values():
        if isinstance(kind, RecordType):
            found += (first + _address_words(kind)).tolist()
        elif isinstance(kind, types.Array | StructType):
            found.append(first)
    return np.array(found, np.int64)
