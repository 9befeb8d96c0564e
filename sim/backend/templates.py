"""Templates: a block is bound once in Python, and compiled code makes every further copy of it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from sim.backend.compiling import kernel
from sim.backend.image import LINE, Image
from sim.backend.lanes import WIDTH, address_of
from sim.backend.stages import ADDRESS, ROW_WORDS, Call, address_words, table_of


class Template:
    """The memory of a block that has not yet run, together with the table of its calls.

    The first `steering` calls are left out of step 0. Each of `inputs` is an array (..., lane) of
    32-bit numbers, which a copy fills with its own episodes' values. Arrays of the `shared` image
    are never written, so copies point to them where they are.
    """

    def __init__(
        self,
        calls: Sequence[Call],
        steering: int,
        inputs: Mapping[Any, np.ndarray],
        outputs: Sequence[np.ndarray],
        shared: Image,
    ) -> None:
        table = table_of(calls)
        image = Image([table, outputs, [call.arguments for call in calls]], shared)
        self.shared, self.steering, self.parts = shared, steering, [call.part() for call in calls]
        self.words, pointers = image.copy()
        self.table_at = int(image.offsets(address_of(table))) // 8
        pointers = np.append(pointers, self.table_at + address_words(calls))
        offsets = image.offsets(self.words[pointers])
        # A pointer into the block's own memory is kept as an offset, to which a copy adds its base.
        self.own_pointers, self.shared_pointers = pointers[offsets >= 0], pointers[offsets < 0]
        self.words[self.own_pointers] = offsets[offsets >= 0]

        self.inputs: dict[Any, tuple[int, int]] = {}  # the first number's index, and its rows
        for name, array in inputs.items():
            offset = int(image.offsets(address_of(array)))
            assert array.flags.c_contiguous
            assert offset >= 0 or not array.size, f"no stage is given the input {name}"
            self.inputs[name] = offset // 4, array.size // WIDTH
        self.outputs = [(int(image.offsets(address_of(a))), a.shape, a.dtype) for a in outputs]

    def table(self, words: np.ndarray) -> np.ndarray:
        """The table of calls within a copy of `self.words`."""
        return words[self.table_at : self.table_at + len(self.parts) * ROW_WORDS].reshape(
            -1, ROW_WORDS
        )

    @cached_property
    def linked(self) -> np.ndarray:
        """The words, with the address of each stage's code for this processor."""
        self.table(self.words)[:, ADDRESS] = [part.address() for part in self.parts]
        return self.words


class Filling(NamedTuple):
    """One block of a workload."""

    template: Template
    episodes: range
    values: np.ndarray  # (episode, column): the bits of every input, as uint32
    columns: np.ndarray  # a row for each input: its first column of `values`, its index, its rows


class Workload(NamedTuple):
    """Whole episodes of one scenario, ready to run wherever the workers are."""

    blocks: Iterable[Filling]
    robots: int
    steps: int
    finish: Callable[["Piece"], Any]
    pauses: Sequence[int] = ()  # steps after which a CPU asks which episodes are `over`
    over: Callable[["Piece", int], Any] = lambda piece, step: None


class Piece:
    """Consecutive blocks of a workload, which are in memory together."""

    def __init__(self, workload: Workload, blocks: list[Filling]) -> None:
        self.workload, self.blocks = workload, blocks
        self.episodes = slice(blocks[0].episodes.start, blocks[-1].episodes.stop)
        self.bounds = [0, *accumulate(len(block.template.words) for block in blocks)]
        room = np.empty(self.bounds[-1] + LINE // 8, np.int64)
        self.words = room[-address_of(room) % LINE // 8 :][: self.bounds[-1]]

    def memory(self, block: int) -> np.ndarray:
        return self.words[self.bounds[block] : self.bounds[block + 1]]

    def fill(self, block: int, words: np.ndarray, base: int) -> None:
        """Copy these words of the block's template, for a piece that will run at address `base`."""
        template, _, values, columns = self.blocks[block]
        memory, base = self.memory(block), base + 8 * self.bounds[block]
        _fill(memory, memory.view(np.uint32), words, template.own_pointers, base, columns, values)

    def output(self, index: int) -> list[np.ndarray]:
        """A view of one output for each block, as (..., episode)."""
        views = []
        for first, (template, episodes, *_) in zip(self.bounds, self.blocks, strict=False):
            offset, shape, kind = template.outputs[index]
            view: np.ndarray = np.ndarray(shape, kind, self.words, 8 * first + offset)
            views.append(view[..., : len(episodes)])
        return views


@kernel
def _fill(
    memory: np.ndarray,
    numbers: np.ndarray,
    words: np.ndarray,
    pointers: np.ndarray,
    base: int,
    columns: np.ndarray,
    values: np.ndarray,
) -> None:
    """`numbers` is `memory` in 32-bit pieces. Spare lanes repeat the last episode."""
    for k in range(len(words)):
        memory[k] = words[k]
    for pointer in pointers:
        memory[pointer] += base
    for lane in range(WIDTH):
        own = values[min(lane, len(values) - 1)]
        for k in range(len(columns)):
            for row in range(columns[k, 2]):
                numbers[columns[k, 1] + row * WIDTH + lane] = own[columns[k, 0] + row]
