"""From a log of commands and poses to a conditions file."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import tomli_w

from arenas.inputs.errors import InputError, located, quote
from arenas.inputs.files import PathLike, check_writable, write_text
from arenas.inputs.guard import guarding_inputs
from arenas.parts import Robots, Task
from sim.robots.conditions import FORMAT, Conditions, ConditionsLike, listed, load_conditions
from swarmgrn.calibration.fitting import FittedValue, MotorFit
from swarmgrn.calibration.plot import plot_fit
from swarmgrn.calibration.travel import DriveLog
from swarmgrn.drawing.outputs import PICTURES, check_output
from swarmgrn.logs.log import HEADING, Log
from swarmgrn.logs.reading import read_log

MIN_POSES = 20
MIN_ROBOTS = 3  # With fewer, the variation between robots is not estimated.
MAX_SPEED = 20.0  # No wheeled robot exceeds this in m/s, or twice this in rad/s.
POOR_FIT = 0.5  # The fit is refused if it leaves this fraction of the wheels' travel unexplained.
LIMIT_EVIDENCE = 1.02  # A limit counts as seen only if the misfit is this much worse without it.


class _Criterion(NamedTuple):
    """A parameter is settled if its standard error is within either tolerance."""

    relative_error: float
    absolute_error: float
    highest: float  # The highest value that conditions allow.
    advice: str  # What to log in order to settle it.


_STEPS = "log sudden commands of several sizes"
_CRITERIA = {
    "delay": _Criterion(0.1, 0.015, 2.0, _STEPS),
    "max_acceleration": _Criterion(0.125, 0.0, 1e4, f"{_STEPS}, at a higher rate"),
    "max_speed": _Criterion(0.05, 0.0, 1e3, "log commands both below and beyond the top speed"),
    "wheel_noise": _Criterion(0.25, 0.005, 1.0, "log a longer drive, or steadier poses"),
    "variation": _Criterion(0.5, 0.005, 0.5, f"log {MIN_ROBOTS} robots or more"),
}


@dataclass(frozen=True)
class Calibration:
    """A robot's conditions, fitted to a log.

    Attributes:
        conditions: The base conditions, with each parameter that the log settled.
        errors: The standard error of `delay`, `max_acceleration`, `max_speed`, `wheel_noise` and
            `variation`. It is None for one that the log did not settle.
    """

    conditions: Conditions
    errors: dict[str, float | None]

    @property
    def unsettled(self) -> list[str]:
        """The parameters that the log could not settle."""
        return [name for name, error in self.errors.items() if error is None]

    def remark(self, name: str) -> str:
        """Say how precise a parameter's estimate is, or what to log in order to settle it.

        Args:
            name: A key of `errors`.
        """
        if (error := self.errors[name]) is None:
            return f"not settled by this log: {_CRITERIA[name].advice}"
        return f"fitted, with a standard error of {error:.2g}"


@guarding_inputs()
def calibrate(
    log: PathLike,
    conditions: ConditionsLike = "realistic",
    *,
    out: PathLike | None = None,
    plot: PathLike | None = None,
    units: str = "",
    topics: str = "",
) -> Calibration:
    """Fit a robot's delay, acceleration, top speed, wheel noise and variation to a log.

    Args:
        log: A CSV file with `time,id,x,y,heading,linear,angular`, where each row has a pose and
            the command that was then sent; or a ROS bag with poses and `cmd_vel`.
        conditions: The robot to start from. It gives the wheel base, and all that is not fitted.
        out: A TOML file for the fitted conditions.
        plot: A picture of the fit: `.png`, `.svg` or `.pdf`.
        units: The log's units, if not metres, seconds and radians, as in "mm,deg,mm/s".
        topics: A bag's topics to read, as in "/mocap/*,*/cmd_vel".
    """
    if (robot := load_conditions(conditions)) is None:
        raise InputError("no real robot is ideal: set conditions to realistic, a preset or a file")
    if out is not None:
        check_writable(out)
    if plot is not None:
        check_output(plot, PICTURES)
    read = read_log(log, units, topics)
    with located(log):
        base = robot.wheel_base or 2 * (robot.radius or Robots.radius)
        fit = MotorFit(_drives(read), base, robot.max_turn_rate)
        for anomaly in _anomalies(fit):
            warnings.warn(f"{log}: {anomaly}", stacklevel=1)
    found = _settle(fit, robot)
    if out is not None:
        write_text(out, _toml(found))
    if plot is not None:
        plot_fit(fit, plot)
    return found


def _drives(log: Log) -> list[DriveLog]:
    """Select the robots that were commanded to move, and check that their units are plausible."""
    drives = [
        DriveLog.of(each)
        for each in log.robots
        if np.isfinite(each.poses[:, HEADING]).sum() >= MIN_POSES and each.commands[:, 1:].any()
    ]
    drives = [each for each in drives if each.usable.sum() >= MIN_POSES // 2]
    if not drives:
        raise InputError(
            f"no robot has {MIN_POSES} poses with headings, and commands that move it; a table "
            "needs the columns time, id, x, y, heading, linear and angular, and a bag cmd_vel"
        )
    seen = np.hstack([np.abs([d.ahead + 1j * d.aside, d.turn]) / np.diff(d.times) for d in drives])
    sent = np.abs(np.concatenate([each.commands[:, 1:] for each in drives]))
    seen, sent = np.quantile(seen, 0.95, axis=1), np.quantile(sent, 0.95, axis=0)
    for what, rate, limit, advice in (
        ("the robots move at {:.3g} m/s", seen[0], min(MAX_SPEED, 5 * sent[0] + 0.5), "mm or cm"),
        ("linear reaches {:.3g} m/s", sent[0], MAX_SPEED, "mm/s or cm/s"),
        ("angular reaches {:.3g} rad/s", sent[1], min(2 * MAX_SPEED, 20 * seen[1] + 5), "deg/s"),
    ):
        if rate > limit:
            raise InputError(f"{what.format(rate)}, which is unlikely; try --units {advice}")
    return drives


def _anomalies(fit: MotorFit) -> list[str]:
    """Refuse a poor fit, and list what the log shows that no key of the conditions explains."""
    measured, model, gains = fit.travel(fit.motors)
    left_over = np.linalg.norm((measured - model)[:, fit.kept])
    if left_over >= POOR_FIT * np.linalg.norm(measured[:, fit.kept]) or np.median(gains) <= 0:
        raise InputError(
            "the commands do not explain the motion; check that poses and commands share a clock, "
            "that heading is anticlockwise from the x axis, and that y is to the left of x"
        )
    anomalies = []
    for each in fit.drives:
        skew = math.degrees(math.atan2(each.aside @ each.ahead, each.ahead @ each.ahead))
        if abs(skew) > 10:
            anomalies.append(f"{quote(each.name)} moves {skew:+.0f} degrees off its logged heading")
    if abs((gain := np.median(gains)) - 1) > 0.1:
        anomalies.append(
            f"wheels give {gain:.2f} of the speed that is asked; variation includes that"
        )
    if abs(fit.motors.turning - 1) > max(0.05, 3 * fit.errors.turning):
        anomalies.append(
            f"robots turn {fit.motors.turning:.2f} times as fast as their wheels imply; "
            f"is their driver's wheel base right, and is it {fit.base:g} m?"
        )
    return anomalies


def _estimates(fit: MotorFit) -> dict[str, FittedValue]:
    motors, errors = fit.motors, fit.errors
    unknown, worse = FittedValue(math.inf, math.inf), LIMIT_EVIDENCE * fit.misfit(motors) + 1e-9
    ramps = motors.inertia > 0 and fit.misfit(motors._replace(inertia=0.0)) > worse
    saturates = fit.misfit(motors._replace(max_speed=fit.fastest)) > worse
    return {
        "delay": FittedValue(motors.delay, errors.delay),
        "max_acceleration": (
            FittedValue(1 / motors.inertia, errors.inertia / motors.inertia**2)
            if ramps
            else unknown
        ),
        "max_speed": FittedValue(motors.max_speed, errors.max_speed) if saturates else unknown,
        "wheel_noise": fit.wheel_noise(Task.time_step),
        "variation": fit.variation() if len(fit.drives) >= MIN_ROBOTS else unknown,
    }


def _settle(fit: MotorFit, robot: Conditions) -> Calibration:
    """Put each estimate that is precise enough into the conditions."""
    changes: dict[str, float | None] = {}
    errors: dict[str, float | None] = {}
    for name, (value, error) in _estimates(fit).items():
        relative_error, absolute_error, highest, _ = _CRITERIA[name]
        is_settled = math.isfinite(error) and error <= max(relative_error * value, absolute_error)
        errors[name] = float(error) if is_settled else None
        if is_settled:
            changes[name] = min(float(f"{round(value, 4):.3g}"), highest)
    # An unsettled limit keeps its base value, unless the robots clearly exceeded that.
    if errors["max_speed"] is None and (robot.max_speed or math.inf) < 0.95 * fit.motors.max_speed:
        changes["max_speed"] = float(f"{fit.motors.max_speed:.3g}")
    base_inertia = 1 / (robot.max_acceleration or math.inf)
    highest_inertia = fit.motors.inertia + 2 * fit.errors.inertia
    if errors["max_acceleration"] is None and highest_inertia < base_inertia / 2:
        changes["max_acceleration"] = None
    return Calibration(replace(robot, **changes), errors)  # type: ignore[arg-type]


def _toml(found: Calibration) -> str:
    keys = {name: value for name, value in listed(found.conditions).items() if value is not None}
    if sizes := keys.get("arena"):
        keys["arena"] = {name: value for name, value in sizes.items() if value is not None}
    remarks = "".join(f"# {name}: {found.remark(name)}\n" for name in found.errors)
    return f"# Made by swarmgrn calibrate.\n{remarks}{tomli_w.dumps({'format': FORMAT} | keys)}"
