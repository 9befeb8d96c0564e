"""A run's folder: one process at a time, never overwritten unasked, resumed only as it began."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, check_writable
from arenas.inputs.guard import check_replaceable
from evolve.checkpoints import Journal
from swarmgrn.runs.locking import LOCK, folder_lock
from swarmgrn.runs.plot_formats import with_copies
from swarmgrn.runs.settings import (
    SETTINGS,
    check_same,
    new_document,
    read_any_format,
    read_settings,
    write_settings,
)

CHECKPOINT = "checkpoint.txt"
REPEATS = "evolve --runs"  # This command keeps a run of its own in each folder seed-N.

# Release 0.1 did not list a run's files. These are implied, and "results" lists only the others.
_IMPLICIT_RESULTS = {
    "evolve": (
        *("best.json", "front.csv", "progress.csv"),
        *("front.png", "progress.png", "tree.png", "wiring.png"),
    ),
    "tune": ("best.json",),
    "compare": (
        *("episodes.csv", "summary.csv", "sweep.csv"),
        *("summary.md", "summary.png", "sweep.png"),
    ),
    "reproduce": ("runs.csv", "comparison.csv", "fronts.png"),
}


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
    added: Mapping[str, Any] | None = None,
) -> Iterator[Journal]:
    """Claim `folder` for a run. Load the run's inputs first, so that none is replaced.

    Args:
        folder: Made if it is missing.
        settings: Plain data: the "command", and everything that the results depend on.
        results: The names of the files that the run will write.
        resume: Go on with the run that is there, if there is one.
        overwrite: Remove the run that is there, with all its results.
        added: The settings that format 1 lacked, each with the value that its runs had in effect.
            Those runs resume with that value, and any other value makes a run of format 2. New
            keys of the conditions and the arenas need no mention.
    """
    if resume and overwrite:
        raise InputError("choose resume or overwrite, not both")
    folder, results = Path(folder), list(with_copies(results))
    check_writable(folder / SETTINGS)
    folder.mkdir(parents=True, exist_ok=True)
    with folder_lock(folder):
        for name in (CHECKPOINT, *results):
            check_replaceable(folder / name)
        if resume and (folder / SETTINGS).exists():
            check_same(folder / SETTINGS, settings, added or {})
            add_result(folder, *results)
        else:
            _clear(folder, settings.get("command"), results, overwrite)
            write_settings(
                folder / SETTINGS, _listing(new_document(settings, added or {}), results)
            )
        for leftover in folder.glob(f".{'[0-9a-f]' * 32}.part*"):
            leftover.unlink()
        with Journal(folder / CHECKPOINT) as journal:
            yield journal


def add_result(folder: Path, *names: str) -> None:
    """Count more files among the results of the run in `folder`, so that they go when it does."""
    document = read_settings(folder / SETTINGS)
    if (longer := _listing(document, names)) != document:
        write_settings(folder / SETTINGS, longer)


def _listing(document: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    more = [name for name in names if name not in _results_of(document)]
    return document | {"results": [*_listed(document), *more]} if more else document


def _results_of(document: dict[str, Any]) -> list[str]:
    return [*_IMPLICIT_RESULTS.get(str(document.get("command")), ()), *_listed(document)]


def _listed(document: dict[str, Any]) -> list[str]:
    """Return the listed results that are plain names, so that nothing outside is ever removed."""
    names = document.get("results")
    texts = map(str, names if isinstance(names, list) else ())
    return [name for name in texts if name.isprintable() and Path(name).name == name]


def _clear(folder: Path, command: str | None, results: list[str], overwrite: bool) -> None:
    """Remove an earlier run, or refuse to. Every file is checked before the first is removed."""
    present = _files_of_run(folder, results)
    has_seeds = REPEATS in (command, _earlier_settings(folder / SETTINGS).get("command"))
    seeds = [
        path.parent
        for path in sorted(folder.glob(f"seed-*/{SETTINGS}"))
        if has_seeds and re.fullmatch(r"seed-\d+", path.parent.name)
    ]
    present += [path for each in seeds for path in _files_of_run(each, [])]
    for path in present:
        check_replaceable(path)
    if present and not overwrite:
        first = present[0].relative_to(folder)
        found = "a run; pass --resume to finish it," if str(first) == SETTINGS else f"{first}; pass"
        raise InputError(
            f"{folder}: already holds {found} --overwrite to replace it, or choose another folder"
        )
    with ExitStack() as locks:
        for each in seeds:
            locks.enter_context(folder_lock(each))
        # The settings go last: until then, what is left belongs to the run that they describe.
        for path in reversed(present):
            path.unlink()
    for each in seeds:
        (each / LOCK).unlink(missing_ok=True)
        with suppress(OSError):  # It stays if it holds files of the user's own.
            each.rmdir()


def _files_of_run(folder: Path, results: list[str]) -> list[Path]:
    names = dict.fromkeys(
        [SETTINGS, CHECKPOINT, *results, *_results_of(_earlier_settings(folder / SETTINGS))]
    )
    return [folder / name for name in names if (folder / name).is_file()]


def _earlier_settings(path: Path) -> dict[str, Any]:
    try:
        document = read_any_format(path)
    except InputError:  # There is no run, or its settings are damaged.
        return {}
    if not isinstance(document, dict) or "format" not in document:
        raise InputError(f"{path}: is not the settings of a run; choose another folder")
    return document
