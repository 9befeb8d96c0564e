"""A robust least-squares fit of the motors' model, with standard errors."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from swarmgrn.calibration.travel import DriveLog, MotorParameters

MAX_DELAY = 2.0  # seconds, as in the conditions
ROUNDS = 4  # Each round leaves out the windows in which a robot was pushed or held up, and refits.
OUTLIER = 4.0  # A window is left out if its residual is this many times the median.
STRETCH = 30  # The wheel noise is estimated over stretches of this many windows.
FINEST = 1e-5  # No log is taken to be more exact than this, in metres.
# The grid for the first guess.
_DELAYS = (0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0, 1.3, 1.6)
_RAMP_SECONDS = (0.01, 0.1, 0.3, 1.0, 3.0)  # The time from rest to the fastest command.
_SPEED_SHARES = (0.3, 0.5, 0.7, 0.85, 0.98)  # Top speeds, relative to the fastest command.


class FittedValue(NamedTuple):
    value: float
    error: float  # The standard error, which is infinite if the log says nothing.


class MotorFit:
    """A fit of the wheels' travel. Each wheel has a gain of its own, and all share `motors`."""

    def __init__(self, drives: Sequence[DriveLog], base: float, max_turn_rate: float) -> None:
        self.drives, self.base, self._max_turn_rate = drives, base, max_turn_rate
        self.fastest = max(float(np.abs(each.commanded(base)).max()) for each in drives)
        self._usable = np.concatenate([each.usable for each in drives])
        self._robot = np.repeat(range(len(drives)), [len(each.usable) for each in drives])
        self.kept = self._usable
        self.motors = self._rough_guess()
        for _ in range(ROUNDS):
            self._leave_out_outliers()
            errors = self._refine()
        self.errors = MotorParameters(*errors)

    def travel(self, motors: MotorParameters) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the measured travel, the modelled travel, and the gains that the model includes.

        The travels are arrays (wheel, window), and the gains (wheel, robot).
        """
        measured = np.hstack([each.measured(self.base, motors) for each in self.drives])
        model = np.hstack([d.modelled(self.base, self._max_turn_rate, motors) for d in self.drives])
        gains = (self._by_robot(measured * model) + 1e-12) / (self._by_robot(model**2) + 1e-12)
        return measured, model * gains[:, self._robot], gains

    def misfit(self, motors: MotorParameters) -> float:
        """Return the sum of squared residuals in the windows that are kept."""
        return float(np.sum(self._residuals(np.array(motors)) ** 2))

    def wheel_noise(self, time_step: float) -> FittedValue:
        """Estimate the noise as a median over stretches, since in some a robot may scrape a wall.

        Noise in a pose adds to one window what it takes from the next, so it cancels here.
        """
        measured, model, _ = self.travel(self.motors)
        residuals = (measured - model) * self.kept
        seconds = np.concatenate([np.diff(each.times) for each in self.drives])
        excess, weight = (
            np.bincount(np.arange(len(seconds)) // STRETCH, each.sum(axis=0))
            for each in (
                residuals * (residuals + 2 * np.roll(residuals, 1, axis=1)),
                model**2 * self.kept * np.minimum(time_step / seconds, 1),
            )
        )
        moving = weight > weight.mean() / 2
        if moving.sum() < 3:
            return FittedValue(0.0, np.inf)
        low, middle, high = np.quantile(excess[moving] / weight[moving], (0.25, 0.5, 0.75))
        variance, error = max(middle, 0), (high - low) / np.sqrt(moving.sum())
        return FittedValue(variance**0.5, (variance + error) ** 0.5 - variance**0.5)

    def variation(self) -> FittedValue:
        """Estimate the spread of the wheel gains about 1, less what fitting errors explain."""
        measured, model, gains = self.travel(self.motors)
        squares = self._by_robot(model**2) + 1e-18
        gain_variances = self._by_robot((model * (measured - model)) ** 2) / squares**2
        moved = (squares > 1e-4) & (gains > 0)
        if moved.sum() < 2:
            return FittedValue(0.0, np.inf)
        spread = np.mean(np.log(gains[moved]) ** 2)
        variance, error = (
            max(spread - gain_variances[moved].mean(), 0),
            spread * np.sqrt(2 / moved.sum()),
        )
        return FittedValue(variance**0.5, (variance + error) ** 0.5 - variance**0.5)

    def _by_robot(self, values: np.ndarray) -> np.ndarray:
        """Sum over the windows that are kept, giving (wheel, robot)."""
        return np.array([np.bincount(self._robot, row * self.kept) for row in values])

    def _residuals(self, parameters: np.ndarray) -> np.ndarray:
        measured, model, _ = self.travel(MotorParameters(*parameters))
        return (measured - model)[:, self.kept].ravel()

    def _rough_guess(self) -> MotorParameters:
        def distance(motors: MotorParameters) -> float:
            return np.abs(self._residuals(np.array(motors))).sum()

        best = MotorParameters(0.0, 0.0, self.fastest, 1.0)
        for _ in range(2):
            lags = product(_DELAYS, np.divide(_RAMP_SECONDS, best.max_speed))
            best = min((best._replace(delay=d, inertia=i) for d, i in lags), key=distance)
            speeds = np.multiply(_SPEED_SHARES, self.fastest)
            best = min((best._replace(max_speed=each) for each in speeds), key=distance)
        return best

    def _leave_out_outliers(self) -> None:
        measured, model, _ = self.travel(self.motors)
        misses, travels = np.abs(measured - model).max(axis=0), np.abs(model).max(axis=0)
        moving = self._usable & (travels >= np.quantile(travels[self._usable], 0.9) / 2)
        deviation = max(float(np.median(misses[moving])), FINEST)
        self.kept = self._usable & (misses <= OUTLIER * deviation)

    def _refine(self) -> np.ndarray:
        """Improve `motors` by least squares, and return their standard errors."""
        low = np.array([0, 0, 0.05 * self.fastest, 0.2])
        high = np.array([MAX_DELAY, 100 / self.fastest, self.fastest, 5])
        scale = np.array([0.1, 0.2 / self.fastest, 0.1 * self.fastest, 0.1])
        first = np.clip(self.motors, low, high)
        found = least_squares(
            self._residuals, first, bounds=(low, high), x_scale=scale, max_nfev=30
        )
        self.motors = MotorParameters(*found.x.tolist())
        deviation = max(float(np.sqrt(np.mean(found.fun**2))), FINEST)
        slopes = found.jac * scale / deviation
        return scale * np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes + 1e-6 * np.eye(4))))
