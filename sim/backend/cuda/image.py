"""Many blocks' arrays in one buffer, with every address in them changed to suit the card."""

import ctypes
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numba import types

from sim.backend.records import Packed, RecordType
from sim.backend.structs import LaneStruct, StructType

_LINE = 64  # bytes. An array keeps its place in a line, so that a row of lanes stays in one.


class Image:
    """Whatever owns an array's memory is copied once and whole, so arrays that overlap still do,
    and blocks share their scenario's tables."""

    def __init__(self) -> None:
        self.size = _LINE  # at least what `pack` needs
        self._owners: dict[int, np.ndarray] = {}
        self._outputs: dict[int, np.ndarray] = {}
        self._records: dict[int, Packed] = {}
        self._pointers: list[np.ndarray] = []  # the addresses of the words that hold addresses

    def add(self, value: Any) -> None:
        """An argument of a stage, with all that it points to."""
        if isinstance(value, np.ndarray):
            if id(owner := _owner(value)) not in self._owners:
                self._owners[id(owner)] = owner
                self.size += owner.nbytes + 2 * _LINE
        elif isinstance(value, tuple):
            for field in value:
                self.add(field)
        elif isinstance(value, LaneStruct):
            self.add(value.array)
        elif isinstance(value, Packed) and id(value) not in self._records:
            self._records[id(value)] = value
            self.add_words(value._words, _address_words(value._numba_type_))
            self.add(value.unpacked)

    def add_words(self, words: np.ndarray, addresses: Sequence[int] | np.ndarray) -> None:
        """A row of int64, of which those at `addresses` point into arrays of the image."""
        self.add(words)
        self._pointers.append(words.ctypes.data + 8 * np.asarray(addresses, np.int64))

    def add_output(self, array: np.ndarray) -> None:
        self.add(array)
        self._outputs[id(_owner(array))] = _owner(array)

    def pack(self, base: int) -> np.ndarray:
        """The bytes to put at `base` on the card. The first `output_size` hold the outputs."""
        owners = list((self._outputs | self._owners).values())
        starts = np.array([owner.ctypes.data for owner in owners])
        sizes = np.array([owner.nbytes for owner in owners])
        rooms = (sizes // _LINE + 2) * _LINE
        places = rooms.cumsum() - rooms + starts % _LINE
        self._spans = np.column_stack([places, starts, sizes]).tolist()
        self.output_size = int(rooms[: len(self._outputs)].sum())
        order = starts.argsort()
        self._starts, self._shifts = starts[order], (places - starts)[order]

        data = np.zeros(self.size, np.uint8)
        first = data.ctypes.data
        for place, start, size in self._spans:
            ctypes.memmove(first + place, start, size)
        words = data[: self.size // 8 * 8].view(np.int64)
        pointers = self.place_of(np.concatenate(self._pointers)) // 8
        words[pointers] = base + self.place_of(words[pointers])
        return data

    def place_of(self, addresses: Any) -> Any:
        """Where in the packed bytes these addresses of this process are."""
        return addresses + self._shifts[self._starts.searchsorted(addresses, "right") - 1]

    def unpack(self, data: np.ndarray) -> None:
        """Fill the outputs from the first `output_size` bytes, as the card left them."""
        assert data.nbytes >= self.output_size
        for place, start, size in self._spans[: len(self._outputs)]:
            ctypes.memmove(start, data.ctypes.data + place, size)


def _owner(array: np.ndarray) -> np.ndarray:
    while isinstance(array.base, np.ndarray):
        array = array.base
    return array


@cache
def _address_words(record: RecordType) -> np.ndarray:
    found: list[int] = []
    for kind, first in record.fields.values():
        if isinstance(kind, RecordType):
            found += (first + _address_words(kind)).tolist()
        elif isinstance(kind, types.Array | StructType):
            found.append(first)
    return np.array(found, np.int64)
