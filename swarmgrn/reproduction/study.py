"""What a study is: independent tasks, and a report on their results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MAX_RUNS = 1000


@dataclass(frozen=True)
class Request:
    """What the user asked for. An empty filter leaves the choice to the study."""

    quick: bool = False
    seed: int = 0
    runs: int | None = None
    algorithms: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    dimensions: tuple[int, ...] = ()
    data: str | None = None


@dataclass(frozen=True)
class StudyTable:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class StudyReport:
    folder: Path
    tables: Sequence[StudyTable]
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Study:
    """A paper's experiment, as three functions.

    `plan` lists the tasks, and refuses a bad request before any folder is made. `run` does one task
    in another process, and returns plain JSON data. `report(request, tasks, results, folder)`
    writes the `files`.

    A task is the unit of checkpointing, so it should take a few seconds at most.
    """

    description: str
    plan: Callable[[Request], Sequence[Any]]
    run: Callable[[Any], Any]
    report: Callable[[Request, Sequence[Any], list[Any], Path], StudyReport]
    files: Sequence[str]
    options: Sequence[str] = ()
    """The fields of a request that the study accepts, besides `quick` and `seed`."""
