"""A search's run folder. Every score is journalled, and a resumed search replays those first."""

import zlib
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any

import numpy as np

from evolve.checkpoints import Journal
from evolve.population import Scores
from evolve.problem import BoundedProblem
from evolve.settings import SettingError
from swarmgrn.optimization.adapters import variables_of
from swarmgrn.optimization.scoring import Failed, Piece, Pieces, Scoring, rows_in
from swarmgrn.runs.fingerprint import fingerprint

FRONT_FILE, HISTORY_FILE = "front.csv", "history.csv"


class JournalledScoring:
    """Scoring that replays a journal, and then records what `live` computes.

    The first record is a checksum of the objective's code. Each later one is a piece: its number of
    rows, their checksum, and their scores if they have any.
    """

    def __init__(self, live: Scoring, journal: Journal, functions: Iterable[Any]) -> None:
        self._live, self._journal = live, journal
        code = [fingerprint(functions)]
        self.code_changed = (journal.replay() or journal.append(code)) != code
        self._next, self._is_checked = journal.replay(), not self.code_changed

    @property
    def replaying(self) -> bool:
        return self._next is not None

    def pieces(self, rows: np.ndarray) -> Pieces:
        while len(rows) and self._next is not None:
            count, checksum, *scores = self._next
            if checksum != zlib.crc32(rows[:count].tobytes()):
                raise self._journal.mismatch()
            if scores and not self._is_checked:
                self._check_counts(rows[:1], scores[0][0], scores[2][0])
            yield Scores._unchecked(*map(np.array, scores)) if scores else Failed(count)
            rows, self._next = rows[count:], self._journal.replay()
        if not len(rows):
            return
        with closing(self._live.pieces(rows)) as pieces:
            for piece in pieces:
                count = rows_in(piece)
                self._journal.append([count, zlib.crc32(rows[:count].tobytes()), *_listed(piece)])
                rows = rows[count:]
                yield piece

    def _check_counts(self, row: np.ndarray, objectives: list, breaches: list) -> None:
        """Call edited code once, in case it has gained or lost an objective or a constraint."""
        (now,) = self._live.pieces(row)
        if isinstance(now, Failed):
            return
        self._is_checked = True
        for name, old, new in (
            ("objectives", len(objectives), now.objectives.shape[1]),
            ("constraints and equalities", len(breaches), now.breaches.shape[1]),
        ):
            if old != new:
                raise SettingError(
                    f"{self._journal.path.parent}: cannot resume with another problem: the number "
                    f"of {name} was {old}, and is now {new}; overwrite it, or choose another folder"
                )


def _listed(piece: Piece) -> list[list]:
    if isinstance(piece, Failed):
        return []
    return [piece.objectives.tolist(), piece.violation.tolist(), piece.breaches.tolist()]


def describe(problem: BoundedProblem, **choices: Any) -> dict[str, Any]:
    """Return everything that determines a search, as plain data."""
    variables = variables_of(problem)
    bounds: Any = np.column_stack([problem.bounds.lower, problem.bounds.upper])
    if variables:
        bounds = dict(zip(variables.names, variables.declared, strict=True))
    known = {"problem": problem.name, "bounds": bounds, **choices}
    return _plain({"command": "minimize", "equality_tolerance": problem.equality_tolerance} | known)


def _plain(value: Any, depth: int = 8) -> Any:
    """Convert to JSON data. An object becomes its attributes, as its repr may hold an address."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if callable(value) or not depth:
        return getattr(value, "__name__", type(value).__name__)
    if isinstance(value, Mapping):
        return {str(key): _plain(each, depth - 1) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each, depth - 1) for each in value]
    return {"kind": type(value).__name__} | _plain(getattr(value, "__dict__", {}), min(depth, 3))
