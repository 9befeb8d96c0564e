"""Ctrl-C, or the SIGTERM that a batch system sends, ends a command promptly, with one message."""

import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

INTERRUPTED = 130
GRACE_SECONDS = 1.5
STOPS = (bytes([signal.SIGINT]), bytes([signal.SIGTERM]))
SHOW_CURSOR = "\n\x1b[?25h"  # A progress bar hides the cursor.


@contextmanager
def stopping_on_ctrl_c(message: Callable[[], str]) -> Iterator[None]:
    """On Ctrl-C, give the command GRACE_SECONDS to clean up, and then end the process.

    Python acts on Ctrl-C only between calls of compiled code, and an episode or a compilation can
    take long. So a thread listens for it too.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    listener, report_unraisable = _Listener(message), sys.unraisablehook
    # Python can only print a KeyboardInterrupt that strikes in a destructor or in LLVM's callbacks.
    sys.unraisablehook = lambda u: u.exc_type is KeyboardInterrupt or report_unraisable(u)
    # Stopping can also trip a library's thread, such as joblib's while it is queueing tasks.
    report_thread = threading.excepthook
    threading.excepthook = lambda failure: listener.heard or report_thread(failure)
    on_sigterm = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with listener.listening():
            yield
    except BaseException:  # Libraries may turn KeyboardInterrupt into any exception.
        if not listener.heard:
            raise
        print(message(), file=sys.stderr)
        sys.exit(INTERRUPTED)
    finally:
        signal.signal(signal.SIGTERM, on_sigterm)
        sys.unraisablehook, threading.excepthook = report_unraisable, report_thread


class _Listener:
    def __init__(self, message: Callable[[], str]) -> None:
        self.heard = False
        self._message, self._ended = message, threading.Event()

    @contextmanager
    def listening(self) -> Iterator[None]:
        receiver, sender = socket.socketpair()
        sender.setblocking(False)
        thread = threading.Thread(target=self._listen, args=(receiver,), daemon=True)
        thread.start()
        before = signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)
        try:
            yield
        finally:
            signal.set_wakeup_fd(before)
            self._ended.set()
            sender.shutdown(socket.SHUT_WR)
            thread.join()
            sender.close()
            receiver.close()

    def _listen(self, receiver: socket.socket) -> None:
        self.heard = any(number in STOPS for number in iter(lambda: receiver.recv(1), b""))
        if self.heard and not self._ended.wait(GRACE_SECONDS):
            # Remove half-written files. There are none if this module was never loaded.
            if files := sys.modules.get("arenas.inputs.files"):
                files.remove_unfinished()
            os.write(2, f"{SHOW_CURSOR if os.isatty(2) else ''}{self._message()}\n".encode())
            os._exit(INTERRUPTED)
