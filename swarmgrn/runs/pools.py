"""Scoring batches of candidates on this machine's cores or GPU, or on a cluster's workers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from arenas.inputs.errors import InputError
from sim.backend.devices import CPU, DEVICES, open_workers
from sim.backend.lanes import WIDTH
from sim.backend.workers import Workers
from sim.scenario import Scenario
from swarmgrn.runs.cluster import Cluster
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.jobs import Job

Pool = Workers | Cluster
Scorer = Callable[..., np.ndarray]
"""A scorer takes arrays with a row for each candidate, then `Workers`, and returns a row of scores
for each.

A row's score must not depend on the other rows.
"""


@contextmanager
def open_pool(workers: int | None, scheduler: Any = None, device: str = CPU) -> Iterator[Pool]:
    with open_workers(workers, device) as local, connected(scheduler) as cluster:
        yield cluster or local


def check_device(device: str, scheduler: Any) -> None:
    """Check that the device is usable. Commands call this before they start any work."""
    if device != CPU and device in tuple(DEVICES) and scheduler is not None:
        raise InputError(f"a scheduler's workers use their CPUs: give it or the device {device}")
    with open_workers(1, device):
        pass


def share(
    pool: Pool, build: Callable[[], Scorer], scenarios: Sequence[Scenario]
) -> Callable[..., np.ndarray]:
    """Build a scorer and bind it to the pool, so that it takes only the arrays.

    On a cluster, `build` is sent once to each worker and called once there.
    """
    if isinstance(pool, Workers):
        scorer = build()
        return lambda *arrays: scorer(*arrays, pool)
    block = max(len(scenario.blocks_of(WIDTH)[0]) for scenario in scenarios)
    return partial(_score_remotely, Job(pool, partial(_prepare, build, scenarios)), block)


def _prepare(build: Callable[[], Scorer], scenarios: Sequence[Scenario]) -> Scorer:
    for scenario in scenarios:
        scenario.world  # noqa: B018 - built once, here, rather than by each of a worker's threads
    return build()


def _score_remotely(job: Job, block: int, *arrays: np.ndarray) -> np.ndarray:
    shares = deal(len(arrays[0]), block, job.cluster.threads())
    calls = [(*(array[rows] for array in arrays), Workers(1)) for rows in shares]
    scores = dict(job.map(calls))
    dealt = np.concatenate([scores[thread] for thread in range(len(shares))])
    return dealt[np.argsort(np.concatenate(shares))]


def deal(rows: int, block: int, threads: int) -> list[np.ndarray]:
    """Divide the rows among threads in whole blocks, so that only the last block has idle lanes.

    Blocks are assigned round-robin, which balances the work when a batch is sorted by cost.
    """
    thread_of = np.arange(rows) // block % max(threads, 1)
    return [np.flatnonzero(thread_of == thread) for thread in range(thread_of.max() + 1)]
