"""A picture of how a search converged."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from arenas.inputs.files import PathLike
from evolve.selection.dominance import rescaled
from swarmgrn.drawing.charts import VERMILION, chart
from swarmgrn.drawing.outputs import PICTURES, check_output

LOG_BEYOND = 100  # A curve gets a log scale if its maximum is this many times its minimum.


def plot_convergence(
    path: PathLike,
    evaluations: np.ndarray,
    best: np.ndarray,
    violation: np.ndarray,
    hypervolume: np.ndarray | None,
) -> None:
    """A panel for the objectives once a point is feasible, and one for any violation."""
    check_output(path, PICTURES)
    feasible = violation == 0
    count = int(feasible.any()) + int(not feasible.all())
    with chart(path, (6.4, 2.4 + 1.5 * count)) as figure:
        panels = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
        if hypervolume is not None and feasible.any():
            _curve(panels[0], evaluations, hypervolume)
            panels[0].set_ylabel("hypervolume, scaled to the last front")
        elif feasible.any():
            _best_values(panels[0], evaluations[feasible], best[feasible])
        if not feasible.all():
            _curve(panels[-1], evaluations[~feasible], violation[~feasible], color=VERMILION)
            panels[-1].set(ylabel="least violation", yscale=_scale(violation[~feasible]))
        panels[-1].set(xlabel="evaluations", xlim=(0, 1.02 * evaluations[-1]))
        panels[-1].locator_params(axis="x", integer=True, nbins=6)
        panels[-1].xaxis.set_major_formatter("{x:,.0f}")


def _best_values(axes: Axes, evaluations: np.ndarray, best: np.ndarray) -> None:
    if best.shape[1] > 1:
        for k, values in enumerate(rescaled(best).T):
            _curve(axes, evaluations, values, label=f"f{k + 1}")
        axes.set_ylabel("best values, each scaled to its range")
        axes.legend(ncols=3, fontsize=8)
        return
    _curve(axes, evaluations, best[:, 0])
    axes.set_ylabel("best f1")
    axes.set_title(f"f1 = {best[-1, 0]:.6g} at the end")
    axes.set_yscale(_scale(best))


def _scale(values: np.ndarray) -> str:
    return "log" if 0 < values.min() < values.max() / LOG_BEYOND else "linear"


def _curve(axes: Axes, evaluations: np.ndarray, values: np.ndarray, **style: Any) -> None:
    axes.plot(evaluations, values, ".-", markersize=3, **style)
