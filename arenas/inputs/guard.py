"""The check that every writer goes through: no output replaces an input, or another kind of file.

The shared readers and writers in `files` call it. A reader that opens a file for itself calls
`note_input`. A public function that reads files and has an `out` is decorated with
`@guarding_inputs()`.
"""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from arenas.inputs.errors import InputError
from arenas.inputs.kinds import kind_of

PathLike = str | os.PathLike[str]

_READ, _CLAIMED, _WRITTEN = "read", "claimed", "written"
_CLASH = "is both an input and an output, and would be lost; give the output another name"

_uses: ContextVar[dict[object, str] | None] = ContextVar("uses", default=None)


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Treat the block as one command, which may not overwrite a file that it reads.

    A nested block is part of the outer command.
    """
    outer = _uses.get()
    token = _uses.set({} if outer is None else outer)
    try:
        yield
    finally:
        _uses.reset(token)


@contextmanager
def unguarded() -> Iterator[None]:
    """Suspend the guard, for reading a file that is meant to be changed and saved."""
    token = _uses.set(None)
    try:
        yield
    finally:
        _uses.reset(token)


def note_input(path: PathLike) -> None:
    """Record a file as an input before reading it. The caller adds the file's name to any error."""
    if _first_use(path, _READ) == _CLAIMED:
        raise InputError(_CLASH)


def note_written(path: Path) -> None:
    """Record a file as this command's own output, which it may read back and write again."""
    if (uses := _uses.get()) is not None:
        uses[_identity(path)] = _WRITTEN


def check_replaceable(path: Path, kind: str | None = None) -> None:
    """Refuse to replace an input, or a file of another kind than `kind`, if that is given."""
    if _first_use(path, _CLAIMED) == _READ:
        raise InputError(f"{path}: {_CLASH}")
    if kind and path.is_file() and path.stat().st_size and (held := kind_of(path)) != kind:
        noun = kind.partition(" ")[2]
        raise InputError(
            f"{path}: exists and is no {noun}, but {held}; give another name, or delete it"
        )


def _first_use(path: PathLike, use: str) -> str | None:
    uses, identity = _uses.get(), _identity(path)
    return uses.setdefault(identity, use) if uses is not None and identity else None


def _identity(path: PathLike) -> object:
    """Identify a file under any link or spelling. Returns None if it is not a regular file."""
    with suppress(OSError, ValueError):
        status = Path(path).stat()
        if stat.S_ISREG(status.st_mode):
            # Some network drives have no inode numbers, and any disk may reuse a deleted file's.
            file_id = status.st_ino or os.path.normcase(Path(path).resolve())
            return status.st_dev, file_id, status.st_mtime_ns
    return None
