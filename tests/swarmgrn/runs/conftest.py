import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

import swarmgrn

CHECKOUT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def files_of():
    return lambda folder: {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory, files_of):
    """The settings of a short evolution, and the files that it leaves."""
    folder = tmp_path_factory.mktemp("unbroken")
    settings = {"evaluations": 2400, "population": 20, "seed": 3}
    swarmgrn.evolve("tunnel", out=folder, workers=1, **settings)
    return settings, files_of(folder)


@pytest.fixture(scope="session")
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.005)

    return wait


@pytest.fixture
def python(tmp_path):
    """Starts Python in a process group of its own, as a shell does."""
    if os.name != "posix":
        pytest.skip("needs POSIX signals")
    started = []

    def start(*words):
        # A handler, unlike an inherited "ignore", does not outlive exec.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        process = subprocess.Popen(
            [sys.executable, *map(str, words)],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(CHECKOUT)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        signal.signal(signal.SIGINT, before)
        started.append(process)
        return process

    yield start
    for process in started:
        if process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.communicate()
