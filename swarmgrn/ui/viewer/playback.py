"""Playing a recording: where it is, how fast it goes, and whether it runs."""

import math

from sim.missions.catalog import mission_for
from swarmgrn.drawing.history import FrameHistory, Moment
from swarmgrn.episodes.recording import Recording

SPEEDS = (0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32, 64)


class Playback:
    def __init__(self, recording: Recording, speed: float) -> None:
        self.recording, self.speed = recording, speed
        self.time_step = recording.setting.arena.task.time_step
        self.duration = (len(recording) - 1) * self.time_step
        self.time, self.playing = 0.0, True
        self._trail = mission_for(recording.setting.arena).look.trail_seconds
        self._history = FrameHistory(recording[0], self.time_step, self._trail)

    def toggle(self) -> None:
        """Play or pause. Playing from the end starts again."""
        self.playing = not self.playing
        if self.playing and self.time >= self.duration:
            self.seek(0)

    def seek(self, time: float) -> None:
        self.time = min(max(time, 0), self.duration)

    def step(self, steps: int) -> None:
        self.playing = False
        self.seek((round(self.time / self.time_step) + steps) * self.time_step)

    def faster(self) -> None:
        self.speed = next((speed for speed in SPEEDS if speed > self.speed), self.speed)

    def slower(self) -> None:
        self.speed = next((speed for speed in SPEEDS[::-1] if speed < self.speed), self.speed)

    def update(self, seconds: float) -> None:
        if self.playing:
            self.seek(self.time + seconds * self.speed)
            self.playing = self.time < self.duration

    def moment(self) -> Moment:
        step = min(math.ceil(self.time / self.time_step - 1e-6), len(self.recording) - 1)
        held, span = self._history.latest.step, self._history.span
        if not held <= step <= held + span:
            held = max(step - span, 0)
            self._history = FrameHistory(self.recording[held], self.time_step, self._trail)
        for each in range(held + 1, step + 1):
            if each >= step - 1 or self._history.keeps(each):
                self._history.add(self.recording[each])
        return self._history.moment(self.time)
