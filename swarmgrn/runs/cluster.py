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

PATIENCE = 15
POLL_SECONDS = 0.5


def patience() -> float:
    """How many seconds to wait for a scheduler, or for a worker when there is none."""
    import dask.config

    seconds = dask.config.get("swarmgrn.patience", PATIENCE)
    return values.number("the Dask setting swarmgrn.patience", seconds, 0.1, 1e7)


class Cluster:
    """A lost scheduler, a lack of workers or an unfit one raises ConnectionError."""

    def __init__(self, client: Any) -> None:
        if client.status != "running" or client.asynchronous:
            raise InputError("scheduler: the Client must be open, and not asynchronous")
        self._client, self._address = client, client.scheduler.address
        self._keys: list[str] = []
        self._threads, self._counted = 0, -float("inf")

    def new_job_key(self) -> str:
        self._keys.append(uuid.uuid4().hex)
        return self._keys[-1]

    def drop_jobs(self) -> None:
        with suppress(ConnectionError):
            for key in self._keys:
                self.ask(remote.drop_job, key)

    def threads(self) -> int:
        """Of all the workers, a moment ago."""
        if time.monotonic() - self._counted > POLL_SECONDS:
            with self._reaching():
                self._threads = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return self._threads

    def wait_for_a_worker(self) -> None:
        began = time.monotonic()
        while not self.threads():
            if time.monotonic() - began > patience():
                raise ConnectionError(
                    f"the scheduler at {self._address} has had no worker for {patience():g} s; "
                    f"start one with `dask worker {self._address}`"
                )
            time.sleep(POLL_SECONDS)

    def fit_workers(self) -> list[str]:
        """Their addresses. Any other code than ours could change the results."""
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
        """Each worker's answer or error. Those that have just died are left out."""
        with self._reaching():
            answers = self._client.run(
                pickle.loads, _sealed(function, *arguments), workers=workers, on_error="return"
            )
        return {worker: each for worker, each in answers.items() if not isinstance(each, OSError)}

    def submit(self, function: Callable[..., Any], calls: Sequence[tuple]) -> list[Future]:
        """Dask runs a call again, elsewhere, if its worker dies."""

        async def fetch(future: Any) -> Any:
            return await future

        sealed = [_sealed(function, *arguments) for arguments in calls]
        with self._reaching():
            futures = self._client.map(pickle.loads, sealed, key="swarmgrn", pure=False)
        loop = self._client.loop.asyncio_loop
        return [asyncio.run_coroutine_threadsafe(fetch(future), loop) for future in futures]

    def explain(self, error: BaseException) -> BaseException:
        """A call's error, in plain words if the cluster caused it."""
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return ConnectionError("one worker after another died in the same task; see their logs")
        return self._lost() if isinstance(error, CancelledError) else error

    @contextmanager
    def _reaching(self) -> Iterator[None]:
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


class _Call:
    def __init__(self, *call: Any) -> None:
        self._call = call

    def __reduce__(self) -> tuple:
        return self._call


def _sealed(function: Callable[..., Any], *arguments: Any) -> bytes:
    """Bytes that `pickle.loads` turns into the call's result.

    Dask passes them on unopened, so the scheduler needs no swarmgrn, and a worker that lacks it
    reports an error rather than dying of it.
    """
    return pickle.dumps(_Call(function, arguments))
