"""Sharing blocks of episodes among cores. Compiled code runs without Python's lock."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Self, TypeVar

import numpy as np

from arenas.inputs import values
from sim.backend.lanes import address_of
from sim.backend.stages import run_table
from sim.backend.templates import Filling, Piece, Workload

Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_WORKERS = 1024


def worker_count(count: int | None) -> int:
    """The number of threads: `count`, or by default one for each core."""
    if count is not None:
        return values.integer("workers", count, 1, MAX_WORKERS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """A pool of threads."""

    on_gpu = False
    max_bytes = 2**24  # of the blocks in memory at once, unless that would leave a thread idle

    def __init__(self, count: int | None = None) -> None:
        self.count = worker_count(count)
        self._pool = ThreadPoolExecutor(self.count) if self.count > 1 else None

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        return list(self._pool.map(function, items) if self._pool else map(function, items))

    def run(self, workloads: Sequence[Workload]) -> list[list[Any]]:
        """For each workload, what `finish` gives for each of its pieces."""
        results: list[list[Any]] = [[] for _ in workloads]
        for pieces in self._rounds(workloads):
            self._run_pieces(list(pieces.values()))
            for index, piece in pieces.items():
                results[index].append(piece.workload.finish(piece))
        return results

    def _rounds(self, workloads: Sequence[Workload]) -> Iterator[dict[int, Piece]]:
        """As many blocks at a time as memory allows, by the index of their workload."""
        held: dict[int, list[Filling]] = {}
        size = count = 0
        for index, workload in enumerate(workloads):
            for block in workload.blocks:
                held.setdefault(index, []).append(block)
                size, count = size + block.template.words.nbytes, count + 1
                if size > self.max_bytes and count % self.count == 0:
                    yield {k: Piece(workloads[k], own) for k, own in held.items()}
                    held, size, count = {}, 0, 0
        if held:
            yield {k: Piece(workloads[k], own) for k, own in held.items()}

    def _run_pieces(self, pieces: list[Piece]) -> None:
        """All blocks run to their next pause, so that Python judges a whole piece at a time."""
        for piece in pieces:
            for block in piece.blocks:
                block.template.linked  # noqa: B018 - compiled here, where Ctrl-C is heard
        running, pause = {piece: list(range(len(piece.blocks))) for piece in pieces}, 0
        while running:
            stretches = deque((piece, k, pause) for piece, own in running.items() for k in own)
            self._share_out(stretches)
            running = {
                piece: _unfinished(piece, pause)
                for piece, own in running.items()
                if own and pause < len(piece.workload.pauses)
            }
            pause += 1

    def _share_out(self, stretches: deque[tuple[Piece, int, int]]) -> None:
        """Each thread, this one included, takes the next stretch until none is left."""

        def take() -> tuple[Piece, int, int] | None:
            with suppress(IndexError):
                return stretches.popleft()
            return None

        def work() -> None:
            for stretch in iter(take, None):
                _run_stretch(*stretch)

        others = range(min(self.count, len(stretches)) - 1)
        helpers = [self._pool.submit(work) for _ in others] if self._pool else []
        try:
            work()
        finally:
            stretches.clear()  # after Ctrl-C, the other threads stop at the end of their blocks
        for helper in helpers:
            helper.result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def _run_stretch(piece: Piece, block: int, pause: int) -> None:
    """Run one block from the pause before this one, or from its start."""
    workload, template = piece.workload, piece.blocks[block].template
    if pause == 0:
        piece.fill(block, template.linked, address_of(piece.words))
    done, last = (-1, *workload.pauses, workload.steps)[pause : pause + 2]
    run_table(
        template.table(piece.memory(block)), template.steering, workload.robots, done + 1, last
    )


def _unfinished(piece: Piece, pause: int) -> list[int]:
    """The blocks that hold an episode which goes on after this pause."""
    over = piece.workload.over(piece, piece.workload.pauses[pause])
    firsts = [block.episodes.start - piece.episodes.start for block in piece.blocks]
    return np.flatnonzero(~np.logical_and.reduceat(over, firsts)).tolist()
