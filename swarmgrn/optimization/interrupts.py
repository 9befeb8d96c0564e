"""Deferring Ctrl-C while an algorithm updates its state, so that the state stays consistent."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class InterruptShield:
    """Inside `with shield`, a first Ctrl-C is deferred to the end of the block. A second is not."""

    def __init__(self) -> None:
        self._active = self._pending = False

    def __enter__(self) -> None:
        self._active = True

    def __exit__(self, *_: object) -> None:
        pending, self._active, self._pending = self._pending, False, False
        if pending:
            raise KeyboardInterrupt

    @contextmanager
    def installed(self) -> Iterator[None]:
        """Install the signal handlers that the shield needs, unless the program has its own."""
        stops = signal.SIGINT, signal.SIGTERM  # The command line treats the two alike.
        in_main = threading.current_thread() is threading.main_thread()
        ours = [s for s in stops if in_main and signal.getsignal(s) is signal.default_int_handler]
        for stop in ours:
            signal.signal(stop, self._handle)
        try:
            yield
        finally:
            for stop in ours:
                signal.signal(stop, signal.default_int_handler)

    def _handle(self, _: int, __: FrameType | None) -> None:
        if self._pending or not self._active:
            raise KeyboardInterrupt
        self._pending = True
