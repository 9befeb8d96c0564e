"""Deferring Ctrl-C while an algorithm updates its state, so that the state stays consistent."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class Shield:
    """Inside `with shield`, a first Ctrl-C is deferred to the end of the block. A second is not."""

    def __init__(self) -> None:
        self._up = self._heard = False

    def __enter__(self) -> None:
        self._up = True

    def __exit__(self, *_: object) -> None:
        heard, self._up, self._heard = self._heard, False, False
        if heard:
            raise KeyboardInterrupt

    @contextmanager
    def installed(self) -> Iterator[None]:
        """Install the signal handlers that the shield needs, unless the program has its own."""
        stops = signal.SIGINT, signal.SIGTERM  # the command line treats the two alike
        in_main = threading.current_thread() is threading.main_thread()
        ours = [s for s in stops if in_main and signal.getsignal(s) is signal.default_int_handler]
        for stop in ours:
            signal.signal(stop, self._hear)
        try:
            yield
        finally:
            for stop in ours:
                signal.signal(stop, signal.default_int_handler)

    def _hear(self, _: int, __: FrameType | None) -> None:
        if self._heard or not self._up:
            raise KeyboardInterrupt
        self._heard = True
