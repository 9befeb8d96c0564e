"""Checkpoints as a journal of results.

A search is fixed by its seed and the scores that it is told. To resume, it starts again and is
told the journalled scores, so no algorithm has to save any state.
"""

import json
import os
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Self

import numpy as np

from evolve.population import Scores
from evolve.problem import Problem
from evolve.settings import SettingError

FORMAT = 1
SYNC_SECONDS = 1.0


class Journal:
    """A file of JSON lines, each preceded by its CRC-32. The first line holds the format.

    A record is a list. Anything after the last valid line is dropped, and so computed again. The
    stages of a job share one journal: each continues reading where the previous one stopped.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._position = 0  # The number of bytes replayed or appended so far.
        self._synced = time.monotonic()
        self._file = self._open()
        try:
            self._begin()
        except BaseException:
            self._file.close()
            raise

    def replay(self) -> list[Any] | None:
        """The next record that an earlier process left, or None after the last."""
        line = self._next_line()
        if _is_valid(line):
            self._position += len(line)
            return _record(line)
        return None

    def append(self, record: Any) -> Any:
        """Write a record, and return it as `replay` would, after a round trip through JSON."""
        text = json.dumps(record, separators=(",", ":")).encode()
        line = _checksum(text) + text + b"\n"
        with self._named_in_errors():
            if self._file.seek(0, os.SEEK_END) > self._position:
                self._file.truncate(self._position)
            unwritten = memoryview(line)
            while unwritten:  # A write can be partial when the disk is nearly full.
                unwritten = unwritten[self._file.write(unwritten) :]
            if time.monotonic() - self._synced > SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        self._position += len(line)
        return json.loads(text)

    def sort_last(self, count: int) -> None:
        """Sort the last `count` records by first item, so that arrival order leaves no trace."""
        with self.path.open("rb") as file:
            lines, rest = file.read(self._position).splitlines(keepends=True), file.read()
        first = len(lines) - count
        ordered = lines[:first] + sorted(lines[first:], key=lambda line: _record(line)[0])
        if ordered == lines:
            return
        scratch = self.path.with_name(f".{'0' * 32}.part{self.path.suffix}")
        with self._named_in_errors(), scratch.open("wb") as file:
            file.writelines([*ordered, rest])
            file.flush()
            os.fsync(file.fileno())
        self._file.close()
        scratch.replace(self.path)
        self._file = self._open()

    def mismatch(self) -> SettingError:
        """Return the error for a resumed search that proposes other candidates than it did."""
        return SettingError(
            f"{self.path}: cannot resume: the candidates differ from those in the checkpoint; "
            "use the package versions that began the run"
        )

    def _open(self) -> BinaryIO:
        return self.path.open("a+b", buffering=0)

    def _begin(self) -> None:
        header = self._next_line()
        if not header.endswith(b"\n"):
            self.append({"format": FORMAT})
        elif self.replay() != {"format": FORMAT}:
            raise SettingError(
                f"{self.path}: not a checkpoint of format {FORMAT}, which this release reads; "
                "delete it to start the run afresh"
            )

    def _next_line(self) -> bytes:
        with self.path.open("rb") as file:
            file.seek(self._position)
            return file.readline()

    @contextmanager
    def _named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()


def _checksum(text: bytes) -> bytes:
    return b"%08x " % zlib.crc32(text)


def _is_valid(line: bytes) -> bool:
    return line.endswith(b"\n") and line[:9] == _checksum(line[9:].rstrip(b"\r\n"))


def _record(line: bytes) -> Any:
    return json.loads(line[9:])


class JournalledProblem:
    """A problem that replays scores from a journal, then evaluates `problem` and records them."""

    def __init__(self, problem: Problem, journal: Journal) -> None:
        self._problem, self._journal = problem, journal

    def evaluate(self, variables: np.ndarray) -> Scores:
        asked = zlib.crc32(variables.tobytes())
        record = self._journal.replay()
        if record is None:
            scores = self._problem.evaluate(variables)
            self._journal.append([asked, scores.objectives.T.tolist(), scores.violation.tolist()])
            return scores
        if record[0] != asked:
            raise self._journal.mismatch()
        return Scores(np.transpose(record[1]), record[2])
