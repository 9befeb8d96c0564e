"""One process at a time in a run's folder."""

import errno
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from arenas.inputs.errors import InputError

LOCK, MARKER = ".lock", ".running"


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Lock a folder. The system releases the lock when the process dies, so it is never stale.

    Some NFS and Lustre mounts have no locks. A marker file is used there instead, and a killed
    process leaves it behind.
    """
    refusal = f"{folder}: another process is running in this folder"
    lock: filelock.BaseFileLock = filelock.FileLock(folder / LOCK)
    if not _has_locks(folder):
        lock = filelock.SoftFileLock(folder / MARKER)
        refusal += (
            ", or one was killed; this file system has no locks to tell which. "
            f"If none is running, delete {folder / MARKER} and try again"
        )
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(refusal) from None
    try:
        yield
    finally:
        lock.release()


def _has_locks(folder: Path) -> bool:
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)
    return True
