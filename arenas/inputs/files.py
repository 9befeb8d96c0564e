"""Reading text as people save it, and writing files whole or not at all."""

import csv
import io
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from arenas.inputs import kinds
from arenas.inputs.errors import InputError
from arenas.inputs.guard import PathLike as PathLike
from arenas.inputs.guard import check_replaceable, note_input, note_written
from arenas.inputs.syntax import parse_json
from arenas.inputs.text import decode

_unfinished: set[Path] = set()


def read_text(path: PathLike, max_bytes: int) -> str:
    """The text of a UTF-8, UTF-16 or Windows-1252 file, with plain newlines and spaces."""
    note_input(path)
    try:
        with Path(path).open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if len(data) > max_bytes:
        raise InputError(f"larger than the limit of {max_bytes:,} bytes")
    text = decode(data)
    if "\0" in text:
        raise InputError("not a text file")
    return text


def read_json(path: PathLike, max_bytes: int) -> Any:
    return parse_json(read_text(path, max_bytes))


def check_writable(path: PathLike, kind: str | None = None) -> None:
    """Refuse an output path now, rather than after the work that would fill it.

    `kind`, from `kinds`, is what will be written. Without it, a file of another kind is refused
    only later, by `replacing`.
    """
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give a file name")
    folder = next((parent for parent in path.absolute().parents if parent.exists()), None)
    if folder is None:
        raise InputError(f"{path}: there is no drive {path.absolute().anchor}")
    is_stream = path.exists() and not path.is_file()
    if not is_stream and not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{path}: cannot write inside {folder}")
    check_replaceable(path, kind)


@contextmanager
def replacing(path: PathLike, kind: str | None = None) -> Iterator[Path]:
    """Yield a temporary path, which replaces `path` only if the block succeeds."""
    check_writable(path, kind)
    path = Path(path)
    if path.exists() and not path.is_file():  # A pipe or device must not be replaced.
        yield path
        return
    destination = path.resolve()
    destination.parent.mkdir(parents=True, exist_ok=True)
    scratch = destination.with_name(f".{uuid.uuid4().hex}.part{path.suffix}")
    _unfinished.add(scratch)
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        check_replaceable(path, kind or kinds.kind_of(scratch))
        scratch.replace(destination)
        note_written(destination)
    except OSError as error:
        # A full disk's error names no file.
        if error.errno and error.filename in (None, str(scratch)):
            error.filename = str(destination)
        raise
    finally:
        scratch.unlink(missing_ok=True)
        _unfinished.discard(scratch)


def remove_unfinished() -> None:
    """Delete the unfinished temporary files, before the process exits without unwinding."""
    for scratch in _unfinished.copy():
        with suppress(OSError):
            scratch.unlink()


def write_text(path: PathLike, text: str, kind: str | None = None) -> None:
    """Write text atomically. Characters that UTF-8 cannot encode are written as escapes."""
    with replacing(path, kind) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a CSV file. Text that a spreadsheet would run as a formula gets an apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(_escape_formula, row) for row in (header, *rows))
    write_text(path, text.getvalue(), kinds.TABLE)


def _escape_formula(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell
