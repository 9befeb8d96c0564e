"""Sharing blocks of episodes among cores. Compiled code runs without Python's lock."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from arenas.inputs import values
from sim.backend.stages import Call, Plan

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


class BlockRun(NamedTuple):
    """One block's whole episodes, ready to run wherever the workers are."""

    calls: list[Call]
    steering: int  # how many of the first calls are left out of step 0
    robots: int
    steps: int
    outputs: list[np.ndarray]  # all that `finish` reads of what the calls write
    finish: Callable[[], Any]


class Workers:
    """A pool of threads."""

    on_card = False

    def __init__(self, count: int | None = None) -> None:
        self.count = worker_count(count)
        self._pool = ThreadPoolExecutor(self.count) if self.count > 1 else None

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        return list(self._pool.map(function, items) if self._pool else map(function, items))

    def run(self, prepare: Callable[[Item], BlockRun], items: Iterable[Item]) -> list[Any]:
        """What each item's run gives when it has finished."""

        def run_one(item: Item) -> Any:
            run = prepare(item)
            plan = Plan(run.calls, run.robots)
            plan.run(0, skip=run.steering)
            plan.run(1, run.steps)
            return run.finish()

        return self.map(run_one, items)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
