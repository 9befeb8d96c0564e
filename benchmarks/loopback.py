"""A Dask scheduler and its workers as real processes, which listen on 127.0.0.1 alone."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Self

from distributed import Client

# Even with no dashboard, Dask serves a few pages, by default on every interface.
PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
CHECKOUT = Path(__file__).resolve().parent.parent
START_SECONDS = 120


class LoopbackCluster:
    """A cluster whose processes keep their files and logs in `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._processes = folder, list[subprocess.Popen]()

    def __enter__(self) -> Self:
        contact, began = self._folder / "scheduler.json", time.monotonic()
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", contact.name)
        try:
            while not (contact.exists() and contact.read_text().endswith("}")):
                if self.scheduler.poll() is not None or time.monotonic() - began > START_SECONDS:
                    raise RuntimeError(f"the scheduler did not start; see {self._folder}")
                time.sleep(0.05)
            self.address = json.loads(contact.read_text())["address"]
            self.client = Client(self.address, set_as_default=False)
        except BaseException:
            self._stop_all()
            raise
        return self

    def add_workers(self, count: int, source: Path = CHECKOUT) -> list[subprocess.Popen]:
        """Start workers that have one thread each and import swarmgrn from `source`."""
        present = len(self.client.nthreads())
        options = ("--nthreads", "1", "--no-nanny", "--local-directory", ".")
        added = [self._start("worker", self.address, *options, source=source) for _ in range(count)]
        self.client.wait_for_workers(present + count, timeout=START_SECONDS)
        return added

    def _start(self, *words: str, source: Path = CHECKOUT) -> subprocess.Popen:
        with (self._folder / f"{words[0]}-{len(self._processes)}.log").open("w") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *PRIVATE],
                cwd=self._folder,
                env=os.environ | {"PYTHONPATH": str(source)},
                stdout=log,
                stderr=log,
            )
        self._processes.append(process)
        return process

    def _stop_all(self) -> None:
        for process in self._processes:
            process.kill()
            process.wait()

    def __exit__(self, *_: object) -> None:
        try:
            self.client.close()
        finally:
            self._stop_all()
