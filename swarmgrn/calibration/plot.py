"""A picture of a fit."""

import numpy as np

from arenas.inputs.files import PathLike
from swarmgrn.calibration.fitting import MotorFit
from swarmgrn.drawing.charts import BLUE, ORANGE, chart, plain

SECONDS_SHOWN = 20


def plot_fit(fit: MotorFit, path: PathLike) -> None:
    """Plot the first robot's speeds in its busiest stretch, and every window of every robot."""
    measured, model, _ = fit.travel(fit.motors)
    seconds = np.concatenate([np.diff(each.times) for each in fit.drives])
    drive = fit.drives[0]
    middles, own = (drive.times[1:] + drive.times[:-1]) / 2, slice(len(drive.usable))
    changes = np.cumsum(np.abs(np.diff(model[:, own] / seconds[own], prepend=0)).sum(axis=0))
    gained = np.interp(middles + SECONDS_SHOWN, middles, changes) - changes
    start = middles[gained.argmax()]
    shown = (middles >= start) & (middles <= start + SECONDS_SHOWN)
    held = np.searchsorted(drive.commands[:, 0], [start, start + SECONDS_SHOWN])
    commands = drive.commands[max(held[0] - 1, 0) : held[1] + 1]

    def speeds(travel: np.ndarray) -> np.ndarray:
        left, right = travel[:, own][:, shown] / seconds[own][shown]
        return np.array([(left + right) / 2, (right - left) / fit.base * fit.motors.turning])

    with chart(path, (10, 4.8)) as figure:
        panels = figure.subplot_mosaic("ac;bc", width_ratios=(2, 1))
        for k, label in enumerate(("speed, m/s", "turn rate, rad/s")):
            axes = panels["ab"[k]]
            axes.step(
                *commands[:, [0, k + 1]].T, where="post", color="0.6", lw=1, label="commanded"
            )
            axes.plot(middles[shown], speeds(measured)[k], ".", ms=4, color=BLUE, label="measured")
            axes.plot(middles[shown], speeds(model)[k], color=ORANGE, lw=1.3, label="fitted")
            axes.set(ylabel=label, xlim=middles[shown][[0, -1]] + (-0.1, 0.1))
        panels["a"].set_title(plain(f"Robot {drive.name[:40]}"))
        panels["a"].legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 0.98))
        panels["b"].set_xlabel("time, s")
        every = len(seconds) // 5000 + 1
        for windows, colour, label in ((fit.kept, BLUE, "fitted"), (~fit.kept, "0.7", "left out")):
            x, y = ((each / seconds)[:, windows][:, ::every].ravel() for each in (model, measured))
            panels["c"].plot(x, y, ".", ms=2, alpha=0.5, color=colour, label=label, rasterized=True)
        panels["c"].axline((0, 0), slope=1, color=ORANGE, lw=1)
        panels["c"].set(title="All wheels", xlabel="fitted, m/s", ylabel="measured, m/s")
        panels["c"].legend(markerscale=4, loc="upper left")
