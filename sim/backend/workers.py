"""Sharing blocks of episodes among cores. Compiled code runs without Python's lock."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

from arenas.inputs import values

Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_WORKERS = 1024


def worker_count(count: int | None) -> int:
    """One for each core, unless `count` says otherwise."""
    if count is not None:
        return values.integer("workers", count, 1, MAX_WORKERS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """A pool of threads."""

    def __init__(self, count: int | None = None) -> None:
        self.count = worker_count(count)
        self._pool = ThreadPoolExecutor(self.count) if self.count > 1 else None

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        return list(self._pool.map(function, items) if self._pool else map(function, items))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
