"""The recent frames that trails need, and interpolation between steps."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sim.frames import Frame

SAMPLE_SECONDS = 0.2


@dataclass(frozen=True)
class Moment:
    frame: Frame
    """Its time, positions and headings may lie between two steps."""
    robot_trails: np.ndarray
    """(robot, sample, xy), up to the present."""
    target_trails: np.ndarray
    nearest_step: Frame
    """The nearest real frame, which supplies the sensor readings."""


class FrameHistory:
    """Recent frames, added in order. A target's trail lasts twice as long as a robot's."""

    def __init__(self, first: Frame, time_step: float, trail_seconds: float = 3) -> None:
        self._length = round(trail_seconds / SAMPLE_SECONDS)
        self._stride = max(1, round(SAMPLE_SECONDS / time_step))
        self._samples: deque[tuple[float, np.ndarray, np.ndarray]] = deque(maxlen=2 * self._length)
        self.latest = first
        self.add(first)

    @property
    def span(self) -> int:
        """The number of steps that it remembers."""
        return self._stride * 2 * self._length

    def keeps(self, step: int) -> bool:
        """Whether trails pass through this step."""
        return step % self._stride == 0

    def add(self, frame: Frame) -> None:
        self._previous, self.latest = self.latest, frame
        if self.keeps(frame.step):
            self._samples.append((frame.time, frame.robots, frame.targets))

    def catch_up(self, frames: Iterator[Frame], time: float) -> None:
        """Add frames until one reaches `time`."""
        while self.latest.time < time - 1e-6:
            self.add(next(frames))

    def moment(self, time: float) -> Moment:
        """Interpolate a moment between the last two frames."""
        before, after = self._previous, self.latest
        share = min(max((time - before.time) / max(after.time - before.time, 1e-9), 0), 1)
        nearest = after if share >= 0.5 else before
        frame = replace(
            nearest,
            time=before.time + share * (after.time - before.time),
            robots=before.robots + share * (after.robots - before.robots),
            targets=before.targets + share * (after.targets - before.targets),
            movers=before.movers + share * (after.movers - before.movers),
            headings=_interpolated_headings(before.headings, after.headings, share),
        )
        past = [sample for sample in self._samples if sample[0] < frame.time]
        robots = [*(sample[1] for sample in past[-self._length :]), frame.robots]
        targets = [*(sample[2] for sample in past), frame.targets]
        return Moment(frame, np.stack(robots, axis=1), np.stack(targets, axis=1), nearest)


def _interpolated_headings(
    before: np.ndarray | None, after: np.ndarray | None, share: float
) -> np.ndarray | None:
    if before is None or after is None:
        return None
    return before + share * ((after - before + np.pi) % (2 * np.pi) - np.pi)
