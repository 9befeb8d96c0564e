"""Slow work, kept off the window's thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Stopped(Exception):
    """Raised inside a job to end it early."""


class Jobs:
    """A window's background threads. On exit, it tells every job to stop and waits for them."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(max_workers=8)
        self._stops: list[threading.Event] = []

    def __enter__(self) -> "Jobs":
        return self

    def __exit__(self, *error: object) -> None:
        for stop in self._stops:
            stop.set()
        self._pool.shutdown(cancel_futures=True)

    def start(self, work: Callable[..., Value], *arguments: Any, **options: Any) -> Future[Value]:
        return self._pool.submit(work, *arguments, **options)

    def new_stop(self) -> threading.Event:
        self._stops.append(threading.Event())
        return self._stops[-1]


class Latest(Generic[Key, Value]):
    """Computes a result for the latest value of a changing key, one job at a time."""

    def __init__(self, jobs: Jobs, work: Callable[[Key], Value]) -> None:
        self._jobs, self._work = jobs, work
        self._key: Key | None = None
        self._job: Future[Value] | None = None

    def poll(self, key: Key) -> tuple[Key, Value] | None:
        """Return a finished job's key and result, once. A job's error is raised here."""
        if self._job is None and key != self._key:
            self._key, self._job = key, self._jobs.start(self._work, key)
        if self._job is None or self._key is None or not self._job.done():
            return None
        job, self._job = self._job, None
        return self._key, job.result()
