"""The workers of a Dask scheduler. All that we ask of Dask goes through here."""

import asyncio
import pickle
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError
from swarmgrn.runs import remote

DEFAULT_PATIENCE = 15
POLL_SECONDS = 0.5


def patience() -> float:
    """How many seconds to wait for a scheduler, or for a worker when there is none."""
    import dask.config

    seconds = dask.config.get("swarmgrn.patience", DEFAULT_PATIENCE)
    return values.number("the Dask setting swarmgrn.patience", seconds, 0.1, 1e7)


class Cluster:
    """A Dask cluster. A lost scheduler or a lack of compatible workers raises ConnectionError."""

    def __init__(self, client: Any) -> None:
        if client.status != "running" or client.asynchronous:
            raise InputError("scheduler: the Client must be open, and not asynchronous")
        self._client, self._address = client, client.scheduler.address
        self._keys: list[str] = []
        self._threads, self._paused, self._counted = 0, 0, -float("inf")

    def new_job_key(self) -> str:
        self._keys.append(uuid.uuid4().hex)
        return self._keys[-1]

    def drop_jobs(self) -> None:
        with suppress(ConnectionError):
            for key in self._keys:
                self.ask(remote.drop_job, key)

    def threads(self) -> int:
        """Count the threads of the workers that are not stalled. The count is cached briefly."""
        if time.monotonic() - self._counted > POLL_SECONDS:
            with self._translating_errors():
                workers = self._client.sync(self._client.scheduler.identity)["workers"].values()
            able = [worker["nthreads"] for worker in workers if not _is_stalled(worker)]
            self._threads, self._paused = sum(able), len(workers) - len(able)
            self._counted = time.monotonic()
        return self._threads

    def wait_for_a_worker(self) -> None:
        began = time.monotonic()
        while not self.threads():
            if time.monotonic() - began > patience():
                raise ConnectionError(self._why_idle())
            time.sleep(POLL_SECONDS)

    def _why_idle(self) -> str:
        if self._paused:
            return (
                f"every worker of the scheduler at {self._address} has been paused for "
                f"{patience():g} s, for lack of memory; raise their --memory-limit, or run fewer"
            )
        return (
            f"the scheduler at {self._address} has had no worker for {patience():g} s; "
            f"start one with `dask worker {self._address}`"
        )

    def compatible_workers(self) -> list[str]:
        """Return the workers' addresses, after checking that all have our source and Python.

        Different source could change the results, and a different Python version crashes.
        """
        releases, ours = self.ask(remote.release), remote.release()
        for worker, theirs in releases.items():
            if theirs != ours:
                found = f"swarmgrn {theirs}" if isinstance(theirs, str) else "no working swarmgrn"
                cause = "" if isinstance(theirs, str) else f" ({theirs})"
                raise ConnectionError(
                    f"the worker at {worker} has {found}{cause}; every worker needs {ours}"
                )
        return list(releases)

    def ask(
        self, function: Callable[..., Any], *arguments: Any, workers: list[str] | None = None
    ) -> dict[str, Any]:
        """Call a function on each worker, and return its result or error, omitting dead ones."""
        with self._translating_errors():
            answers = self._client.run(
                pickle.loads,
                _pickled_call(function, *arguments),
                workers=workers,
                on_error="return",
            )
        return {worker: each for worker, each in answers.items() if not isinstance(each, OSError)}

    def submit(self, function: Callable[..., Any], calls: Sequence[tuple]) -> list[Any]:
        """A Dask task for each call. Dask runs one again, a few times, if its worker dies."""
        payloads = [_pickled_call(function, *arguments) for arguments in calls]
        with self._translating_errors():
            return self._client.map(pickle.loads, payloads, key="swarmgrn", pure=False)

    def retry(self, tasks: list[Any]) -> None:
        """Retry tasks under the same keys, so that Dask keeps counting the workers each killed."""
        with self._translating_errors():
            self._client.retry(tasks)

    def outcome(self, task: Any) -> Future:
        async def fetch() -> Any:
            return await task

        return asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)

    def explain(self, error: BaseException) -> BaseException:
        """Translate a call's error into plain words if the cluster caused it."""
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return ConnectionError(
                f"{error.allowed_failures + 1} workers died in the same task, perhaps for lack of "
                f"memory; see the log of the last, at {error.last_worker.address}"
            )
        return self._lost() if isinstance(error, CancelledError) else error

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        if self._client.status != "running":
            raise self._lost()
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._lost() from error
            raise

    def _lost(self) -> ConnectionError:
        return ConnectionError(f"the scheduler at {self._address} has gone, or dropped this run")


def _is_stalled(worker: dict[str, Any]) -> bool:
    """Dask pauses a worker that is short of memory. A task that is still running may free some."""
    is_busy = worker["metrics"].get("task_counts", {}).get("executing")
    return worker["status"] == "paused" and not is_busy


class _Call:
    def __init__(self, *call: Any) -> None:
        self._call = call

    def __reduce__(self) -> tuple:
        return self._call


def _pickled_call(function: Callable[..., Any], *arguments: Any) -> bytes:
    """Bytes that `pickle.loads` turns into the call's result.

    Dask passes them on unopened, so the scheduler needs no swarmgrn, and a worker that lacks it
    reports an error rather than dying of it.
    """
    return pickle.dumps(_Call(function, arguments))
