"""What runs in a Dask worker: it keeps the jobs that it was sent, and performs their calls."""

import hashlib
import pickle
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from swarmgrn import __version__
from swarmgrn.shadowing import HELPER_PACKAGES

IDLE_SECONDS = 3600  # A job that is idle for this long is assumed to belong to a killed process.


class JobMissingError(Exception):
    """This worker joined, or restarted, after the job was sent round."""


class _KeptJob:
    def __init__(self, build: bytes) -> None:
        self.used = time.monotonic()
        self._build, self._lock = build, threading.Lock()
        self._function: Callable[..., Any] | None = None

    def function(self) -> Callable[..., Any]:
        with self._lock:
            self.used = time.monotonic()
            if self._function is None:
                self._function = _load(self._build)()
            return self._function


_jobs: dict[str, _KeptJob] = {}


@cache
def release() -> str:
    """Describe this install, with a source digest, since installs from git share a version."""
    home, digest = Path(__file__).parents[2], hashlib.sha256()
    paths = (
        path for name in ("swarmgrn", *HELPER_PACKAGES) for path in home.glob(f"{name}/**/*.py")
    )
    for path in sorted(paths, key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    python = "{}.{}".format(*sys.version_info)
    return f"{__version__} (source {digest.hexdigest()[:8]}) on Python {python}"


def has_job(key: str) -> bool:
    return key in _jobs


def keep_job(key: str, build: bytes) -> None:
    for idle in [k for k, job in _jobs.items() if time.monotonic() - job.used > IDLE_SECONDS]:
        drop_job(idle)
    _jobs.setdefault(key, _KeptJob(build))


def drop_job(key: str) -> None:
    _jobs.pop(key, None)


def perform(key: str, arguments: bytes) -> Any:
    if (job := _jobs.get(key)) is None:
        raise JobMissingError
    return job.function()(*_load(arguments))


def _load(sent: bytes) -> Any:
    return pickle.loads(sent)  # noqa: S301 - from the run's own client, as all Dask's tasks are
