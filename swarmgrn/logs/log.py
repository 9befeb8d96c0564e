"""A log's contents, in metres, seconds and radians, whatever file they came from."""

import re
from dataclasses import dataclass, field

import numpy as np

from arenas.inputs.errors import InputError, quote

TIME, X, Y, HEADING = range(4)  # The columns of `BodyLog.poses`.
LOST_MARKER_JUMP = 0.1  # A jump of this many metres to exactly (0, 0) is a lost marker.


@dataclass
class BodyLog:
    """All that was logged of one body. Every array is sorted by time, its first column."""

    name: str
    poses: np.ndarray  # rows (time, x, y, heading); a heading may be NaN
    commands: np.ndarray  # rows (time, linear, angular)
    glows: np.ndarray = field(default_factory=lambda: np.empty((0, 2)))  # rows (time, level)
    failed_at: float = np.inf

    def __post_init__(self) -> None:
        self.poses = _without_lost_markers(_in_order(self.poses, required=3, name=self.name))
        self.commands = _in_order(self.commands, required=3)
        self.glows = _in_order(self.glows, required=2)

    @property
    def times(self) -> np.ndarray:
        return self.poses[:, TIME]

    def shift(self, seconds: float) -> None:
        for rows in (self.poses, self.commands, self.glows):
            rows[:, TIME] += seconds
        self.failed_at += seconds


@dataclass
class Log:
    """A whole log. Its clock starts at the first pose, and bodies are sorted by name."""

    robots: list[BodyLog]
    targets: list[BodyLog]
    is_bag: bool = False

    def __post_init__(self) -> None:
        self.robots, self.targets = (
            sorted((each for each in tracks if len(each.poses)), key=_natural)
            for tracks in (self.robots, self.targets)
        )
        if not self.robots:
            raise InputError("it holds no robot's position")
        first = min(each.times[0] for each in self.bodies)
        for each in self.bodies:
            each.shift(-first)

    @property
    def bodies(self) -> list[BodyLog]:
        return [*self.robots, *self.targets]


def is_target(name: str) -> bool:
    return name.lower().startswith("target")


def _natural(track: BodyLog) -> list[str]:
    """Return a key that sorts robot2 before robot10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", track.name)]


def _in_order(rows: np.ndarray, required: int, name: str | None = None) -> np.ndarray:
    """Sort the rows by time, keeping one for each time whose first `required` columns are set.

    Given a body's `name`, it refuses a log that often has that body in two places at once.
    """
    rows = rows[np.isfinite(rows[:, :required]).all(axis=1)]
    rows = rows[np.argsort(rows[:, TIME], kind="stable")]
    steps = np.diff(rows[:, :required], axis=0, append=np.inf)
    repeated = steps[:, TIME] == 0
    clashes = repeated & steps.any(axis=1)
    if name is not None and clashes.sum() > 0.2 * len(rows):
        raise InputError(
            f"{quote(name)} is in two places at time {rows[clashes.argmax(), TIME]:g}, and at many "
            "others; give each body its own id, each run its own file, and times their decimals"
        )
    return rows[~repeated]


def _without_lost_markers(poses: np.ndarray) -> np.ndarray:
    """Drop the poses at exactly (0, 0) that motion capture gives for a body that it has lost."""
    at_zero = ~poses[:, [X, Y]].any(axis=1)
    if at_zero.all():
        return poses
    seen = poses[~at_zero]
    expected = np.interp(poses[:, TIME], seen[:, TIME], seen[:, X] + 1j * seen[:, Y])
    return poses[~at_zero | (abs(expected) < LOST_MARKER_JUMP)]
