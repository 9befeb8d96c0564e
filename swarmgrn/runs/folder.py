"""A run's folder: one process at a time, never overwritten unasked, resumed only as it began."""

import json
import platform
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib import metadata
from itertools import zip_longest
from pathlib import Path
from typing import Any

import filelock

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote
from arenas.inputs.files import PathLike, check_writable, read_json, write_text
from evolve.checkpoints import Journal
from swarmgrn import __version__

FORMAT = 1
SETTINGS, CHECKPOINT, LOCK = "settings.json", "checkpoint.txt", ".lock"
MAX_SETTINGS_BYTES = 200_000_000
PACKAGES = ("numpy", "scipy", "numba", "shapely", "deap", "moocore")


def check_folder_given(folder: PathLike | None, resume: bool, overwrite: bool) -> None:
    if folder is None and (resume or overwrite):
        raise InputError("resume and overwrite need a folder: pass out")


@contextmanager
def open_run(
    folder: PathLike,
    settings: Mapping[str, Any],
    results: Iterable[str],
    *,
    resume: bool = False,
    overwrite: bool = False,
) -> Iterator[Journal]:
    """Claim `folder` for a run that will write the files named in `results`.

    `settings` is plain data, and holds everything that the results depend on.
    """
    if resume and overwrite:
        raise InputError("choose resume or overwrite, not both")
    folder, settings = Path(folder), json.loads(json.dumps(settings))
    check_writable(folder / SETTINGS)
    folder.mkdir(parents=True, exist_ok=True)
    with _alone_in(folder):
        if resume and (folder / SETTINGS).exists():
            _check_same(folder / SETTINGS, settings)
        else:
            _clear(folder, [SETTINGS, CHECKPOINT, *results], overwrite)
            document = {"format": FORMAT, **settings, "versions": _versions()}
            write_text(folder / SETTINGS, json.dumps(document, indent=2) + "\n")
        for leftover in folder.glob(f".{'[0-9a-f]' * 32}.part*"):
            leftover.unlink()
        with Journal(folder / CHECKPOINT) as journal:
            yield journal


def read_settings(path: Path) -> dict[str, Any]:
    with located(path):
        document = read_json(path, MAX_SETTINGS_BYTES)
        if not isinstance(document, dict) or "format" not in document:
            raise InputError("not the settings of a run")
        values.check_format(document, FORMAT)
        return document


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """The system drops the lock when its process dies, so none is ever stale."""
    lock = filelock.FileLock(folder / LOCK)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(f"{folder}: another process is running in this folder") from None
    try:
        yield
    finally:
        lock.release()


def _clear(folder: Path, names: list[str], overwrite: bool) -> None:
    present = [folder / name for name in names if (folder / name).exists()]
    if present and not overwrite:
        holds_run = present[0].name == SETTINGS
        found = "a run; pass --resume to finish it," if holds_run else f"{present[0].name}; pass"
        raise InputError(
            f"{folder}: already holds {found} --overwrite to replace it, or choose another folder"
        )
    # The settings go last: until then, what is left still belongs to the run that they describe.
    for path in reversed(present):
        path.unlink()


def _check_same(path: Path, settings: dict[str, Any]) -> None:
    began = read_settings(path)
    # Another release may go on with the run: the checkpoint notices if the search then strays.
    began.pop("versions", None)
    del began["format"]
    if began.get("command") != settings.get("command"):
        raise InputError(f"{path}: cannot resume, since another command began this run")
    if began != settings:
        raise InputError(
            f"{path}: cannot resume with other settings: {_difference('', began, settings)}"
        )


def _difference(place: str, was: Any, now: Any) -> str:
    """The first one, down to the line of an arena's text."""
    parts: Iterable[tuple[str, Any, Any]] = ()
    if isinstance(was, dict) and isinstance(now, dict):
        parts = ((f"{place}.{key}", was.get(key), now.get(key)) for key in was | now)
    elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        parts = ((place, *pair) for pair in zip(was, now, strict=True))
    elif isinstance(was, str) and isinstance(now, str) and "\n" in was:
        lines = zip_longest(was.splitlines(), now.splitlines(), fillvalue="")
        parts = ((f"a line of {place.lstrip('.')}", *pair) for pair in lines)
    for part in parts:
        if part[1] != part[2]:
            return _difference(*part)
    return f"{place.lstrip('.')} was {quote(was)}, and is now {quote(now)}"


def _versions() -> dict[str, str]:
    own = {"swarmgrn": __version__, "python": platform.python_version()}
    return own | {name: metadata.version(name) for name in PACKAGES}
