"""Sharing blocks of episodes among cores. Compiled code runs without Python's lock."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, starmap
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from arenas.inputs import values
from sim.backend.stages import Call, Plan

Item = TypeVar("Item")
Result = TypeVar("Result")

# Running a block empties the processor's caches, and Python is then half as quick. So a lone
# thread prepares several blocks in a row. Among others, it would keep them waiting.
PREPARED_AT_ONCE = 16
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
    looks: Sequence[int] = ()  # steps after which it may be asked whether it `is_over`
    is_over: Callable[[int], bool] = lambda step: False

    @property
    def is_large(self) -> bool:
        return self.robots > 100 or sum(each.nbytes for each in self.outputs) > 2**20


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

        def planned(item: Item) -> tuple[BlockRun, Plan]:
            run = prepare(item)
            return run, Plan(run.calls, run.robots)

        if self._pool:
            return self.map(lambda item: _run_through(*planned(item)), items)
        results: list[Any] = []
        ready: list[tuple[BlockRun, Plan]] = []
        for item in items:
            ready.append(planned(item))
            if len(ready) == PREPARED_AT_ONCE or ready[-1][0].is_large:
                results += starmap(_run_through, ready)
                ready.clear()
        return [*results, *starmap(_run_through, ready)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def _run_through(run: BlockRun, plan: Plan) -> Any:
    plan.run(0, skip=run.steering)
    for done, last in pairwise([0, *run.looks, run.steps]):
        if done and run.is_over(done):
            break
        plan.run(done + 1, last)
    return run.finish()
