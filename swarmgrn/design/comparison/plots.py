"""Plots of a comparison."""

import textwrap
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from arenas.inputs.files import PathLike
from sim.missions.reports import measure_named
from swarmgrn.design.comparison.comparison import Comparison, Estimate
from swarmgrn.design.comparison.stresses import FACTORS, Stress
from swarmgrn.drawing.charts import chart, plain

MARKERS = "osD^vP*X"
PANELS = 3


def plot_summary(comparison: Comparison, path: PathLike) -> None:
    """A row of panels for the arenas of each mission."""
    names, missions = comparison.controllers, defaultdict(list)
    for arena in comparison.arenas:
        plotted = [name for name in comparison.measures(arena) if not measure_named(name).is_count]
        missions[tuple(plotted[:PANELS])].append(arena)
    heights = [len(arenas) * (0.25 + 0.11 * len(names)) for arenas in missions.values()]
    with chart(path, (10, min(0.8 + 0.8 * len(missions) + sum(heights), 60))) as figure:
        grid = figure.subplots(
            len(missions), PANELS, sharey="row", squeeze=False, height_ratios=heights
        )
        for panels, (measures, arenas) in zip(grid, missions.items(), strict=True):
            for axes, measure in zip(panels, measures, strict=False):
                _plot_measure(axes, comparison, arenas, measure)
        _legend(figure, grid[0, 0].containers, names)


def _plot_measure(axes: Axes, comparison: Comparison, arenas: list[str], measure: str) -> None:
    names, unit = comparison.controllers, measure_named(measure).unit
    for k, name in enumerate(names):
        mean, low, high = _columns([comparison.estimate(name, a, measure) for a in arenas])
        rows = np.arange(len(arenas)) + 0.7 * ((k + 0.5) / len(names) - 0.5)
        axes.errorbar(mean, rows, xerr=np.abs([mean - low, high - mean]), fmt=MARKERS[k % 8], ms=5)
    axes.set(xlabel=f"{measure} ({unit})" if unit else measure, ylim=(len(arenas) - 0.5, -0.5))
    # Scores often differ only in a late decimal, which makes each label long.
    axes.locator_params(axis="x", nbins=3)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set_yticks(np.arange(len(arenas)), [_label(arena) for arena in arenas])
    axes.set_yticks(np.arange(len(arenas) - 1) + 0.5, minor=True)
    axes.grid(False, axis="y")
    axes.grid(True, "minor", "y")
    axes.tick_params(axis="y", which="both", length=0)


def plot_sweep(comparison: Comparison, path: PathLike) -> None:
    success = comparison.measures()[0]
    with chart(path, (10, 3.8)) as figure:
        panels = figure.subplots(1, len(FACTORS), sharey=True)
        for axes, (factor, (label, levels)) in zip(panels, FACTORS.items(), strict=True):
            for k, name in enumerate(comparison.controllers):
                estimates = [
                    comparison.estimate(name, None, success, Stress(factor, x)) for x in levels
                ]
                mean, low, high = _columns(estimates)
                (line,) = axes.plot(levels, mean, marker=MARKERS[k % 8], ms=4)
                axes.fill_between(levels, low, high, color=line.get_color(), alpha=0.2, lw=0)
            axes.set(xlabel=label, ylim=(-0.02, 1.02))
        panels[0].set_ylabel(success)
        _legend(figure, panels[0].lines, comparison.controllers)


def _columns(estimates: list[Estimate | None]) -> np.ndarray:
    return np.transpose([estimate[:3] if estimate else [np.nan] * 3 for estimate in estimates])


def _legend(figure: Figure, handles: list, names: list[str]) -> None:
    figure.legend(handles, map(_label, names), loc="outside upper center", ncols=min(len(names), 6))


def _label(text: str) -> str:
    return plain(textwrap.fill(text[:90], 30))
