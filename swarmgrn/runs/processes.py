"""Worker processes on this machine that end with their parent, and leave Ctrl-C to it."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, closing, contextmanager
from multiprocessing import resource_tracker
from typing import Any

import joblib

POLL_SECONDS = 0.2


def in_processes(
    function: Callable[[Any], Any], tasks: Sequence[Any], count: int
) -> Iterator[tuple[int, Any]]:
    """Yield (index, result) for each task, as they finish."""
    calls = (joblib.delayed(_numbered)(function, *each) for each in enumerate(tasks))
    options = {"batch_size": 1, "return_as": "generator_unordered", "max_nbytes": None}
    pool = joblib.Parallel(count, initializer=_exit_with_parent, initargs=(os.getpid(),), **options)
    with pool, warnings.catch_warnings(), ExitStack() as started:
        # joblib warns that stopping early cancels tasks.
        warnings.filterwarnings("ignore", module="joblib")
        with _sigint_blocked():
            results = started.enter_context(closing(pool(calls)))
        try:
            yield from results
        except BrokenExecutor:
            raise ChildProcessError("a worker process died, perhaps for lack of memory") from None


def _numbered(function: Callable[[Any], Any], index: int, task: Any) -> tuple[int, Any]:
    return index, function(task)


@contextmanager
def _sigint_blocked() -> Iterator[None]:
    """Block SIGINT. Child processes inherit this, so none prints a traceback while loading."""
    if os.name != "posix":
        yield
        return
    resource_tracker.ensure_running()  # Started later, it would unblock the signal.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _exit_with_parent(parent: int) -> None:
    def exit_once_orphaned() -> None:
        while os.getppid() == parent:
            time.sleep(POLL_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=exit_once_orphaned, daemon=True).start()
