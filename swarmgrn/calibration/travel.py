"""How far each wheel rolled, by a robot's poses and by the motors' model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim.backend.compiling import kernel
from swarmgrn.logs.log import HEADING, TIME, BodyLog, X, Y

WINDOW = 0.1  # A faster log is thinned to this many seconds, so that motion outweighs pose noise.
LONGEST_WINDOW = 4  # A window this many times the median is a gap in the log.


class MotorParameters(NamedTuple):
    """The parameters that all the robots share."""

    delay: float
    inertia: float  # 1 / max_acceleration, which is 0 where there is no limit
    max_speed: float
    turning: float  # How much a robot turns, as a multiple of what its wheel base implies.


@dataclass(frozen=True)
class DriveLog:
    """One robot's log, cut into windows between poses."""

    name: str
    times: np.ndarray  # The windows' boundaries.
    ahead: np.ndarray  # The metres driven in each window.
    aside: np.ndarray  # The metres moved to the left, which wheels cannot cause.
    turn: np.ndarray  # The radians turned.
    usable: np.ndarray  # It is false for a gap, and where no command is known.
    commands: np.ndarray  # rows (time, linear, angular)

    @classmethod
    def of(cls, track: BodyLog) -> "DriveLog":
        poses = track.poses[np.isfinite(track.poses[:, HEADING])]
        poses = poses[:: max(round(WINDOW / np.median(np.diff(poses[:, TIME]))), 1)]
        times, lengths = poses[:, TIME], np.diff(poses[:, TIME])
        turn = np.diff(np.unwrap(poses[:, HEADING]))
        chord = np.diff(poses[:, X] + 1j * poses[:, Y])
        arc = chord * np.exp(-1j * (poses[:-1, HEADING] + turn / 2)) / np.sinc(turn / (2 * np.pi))
        usable = lengths < LONGEST_WINDOW * np.median(lengths)
        usable &= (times[:-1] >= track.commands[0, TIME]) & (times[1:] < track.failed_at)
        return cls(track.name, times, arc.real, arc.imag, turn, usable, track.commands)

    def measured(self, base: float, motors: MotorParameters) -> np.ndarray:
        """Return the metres that each wheel rolled, as ([left, right], window)."""
        return self.ahead + np.outer((-1, 1), self.turn * base / (2 * motors.turning))

    def commanded(self, base: float) -> np.ndarray:
        """Return the commanded speeds at the rim, as ([left, right], command)."""
        return self.commands[:, 1] + np.outer((-1, 1), self.commands[:, 2] * base / 2)

    def modelled(self, base: float, max_turn_rate: float, motors: MotorParameters) -> np.ndarray:
        """As `measured`, for wheels that follow the commands as the simulator's do."""
        left, right = self.commanded(base).clip(-motors.max_speed, motors.max_speed)
        half = np.clip((right - left) / 2, -max_turn_rate * base / 2, max_turn_rate * base / 2)
        sent, at = self.commands[:, TIME] + motors.delay, self.times.copy()
        rolled = np.empty((2, len(at)))
        for row, side in zip(rolled, (-1, 1), strict=True):
            _roll(sent, (left + right) / 2 + side * half, float(motors.inertia), at, row)
        return np.diff(rolled)


@kernel
def _roll(
    sent: np.ndarray, commands: np.ndarray, inertia: float, at: np.ndarray, rolled: np.ndarray
) -> None:
    """Fill in how far a wheel that ramps towards each command has rolled by each time in `at`."""
    now = min(sent[0], at[0])
    distance = speed = wanted = 0.0
    taken = done = 0
    while done < len(at):
        is_command = taken < len(sent) and sent[taken] < at[done]
        until = sent[taken] if is_command else at[done]
        needed = abs(wanted - speed) * inertia
        ramping = min(needed, until - now)
        reached = wanted if ramping == needed else speed + (wanted - speed) * ramping / needed
        distance += (speed + reached) / 2 * ramping + reached * (until - now - ramping)
        speed, now = reached, until
        if is_command:
            wanted, taken = commands[taken], taken + 1
        else:
            rolled[done], done = distance, done + 1
