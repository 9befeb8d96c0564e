"""Plots of a comparison."""

import textwrap
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from arenas.inputs.files import PathLike
from sim.measures import PLAIN_NUMBER, Measure
from swarmgrn.design.comparison.comparison import Comparison, Estimate, plotted, swept
from swarmgrn.design.comparison.stresses import FACTORS, Stress
from swarmgrn.drawing.charts import chart, plain

MARKERS = "osD^vP*X"
PANELS = 3


def plot_summary(comparison: Comparison, path: PathLike) -> None:
    """A row of panels for the arenas of each mission. A score of many terms takes more rows."""
    names, missions = comparison.controllers, defaultdict(list)
    for arena in comparison.arenas:
        missions[tuple(plotted(comparison, arena))].append(arena)
    rows = [
        (measures[first : first + PANELS], arenas)
        for measures, arenas in missions.items()
        for first in range(0, len(measures), PANELS)
    ]
    heights = [len(arenas) * (0.25 + 0.11 * len(names)) for _, arenas in rows]
    columns = max(len(measures) for measures, _ in rows)
    with chart(path, (10, min(0.8 + 0.8 * len(rows) + sum(heights), 60))) as figure:
        grid = figure.subplots(
            len(rows), columns, sharey="row", squeeze=False, height_ratios=heights
        )
        for panels, (measures, arenas) in zip(grid, rows, strict=True):
            for axes, measure in zip(panels, measures, strict=False):
                _plot_measure(axes, comparison, arenas, measure)
            for axes in panels[len(measures) :]:
                axes.set_axis_off()
        _legend(figure, grid[0, 0].containers, names)


def _plot_measure(axes: Axes, comparison: Comparison, arenas: list[str], measure: Measure) -> None:
    names = comparison.controllers
    for k, name in enumerate(names):
        mean, low, high = _columns([comparison.estimate(name, a, measure.name) for a in arenas])
        rows = np.arange(len(arenas)) + 0.7 * ((k + 0.5) / len(names) - 0.5)
        axes.errorbar(mean, rows, xerr=np.abs([mean - low, high - mean]), fmt=MARKERS[k % 8], ms=5)
    axes.set(xlabel=_with_unit(measure), ylim=(len(arenas) - 0.5, -0.5))
    # Scores often differ only in a late decimal, which makes each label long.
    axes.locator_params(axis="x", nbins=3)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set_yticks(np.arange(len(arenas)), [_label(arena) for arena in arenas])
    axes.set_yticks(np.arange(len(arenas) - 1) + 0.5, minor=True)
    axes.grid(False, axis="y")
    axes.grid(True, "minor", "y")
    axes.tick_params(axis="y", which="both", length=0)


def plot_sweep(comparison: Comparison, path: PathLike) -> None:
    """A row of panels for each measure, with one for each kind of stress."""
    measures = swept(comparison)
    with chart(path, (10, 1.4 + 2.4 * len(measures))) as figure:
        grid = figure.subplots(len(measures), len(FACTORS), sharey="row", squeeze=False)
        for panels, measure in zip(grid, measures, strict=True):
            for axes, factor in zip(panels, FACTORS, strict=True):
                _plot_stress(axes, comparison, measure, factor)
            panels[0].set_ylabel(_with_unit(measure))
        _legend(figure, grid[0, 0].lines, comparison.controllers)


def _plot_stress(axes: Axes, comparison: Comparison, measure: Measure, factor: str) -> None:
    label, levels = FACTORS[factor]
    for k, name in enumerate(comparison.controllers):
        stresses = (Stress(factor, level) for level in levels)
        mean, low, high = _columns(
            [comparison.estimate(name, None, measure.name, s) for s in stresses]
        )
        (line,) = axes.plot(levels, mean, marker=MARKERS[k % 8], ms=4)
        axes.fill_between(levels, low, high, color=line.get_color(), alpha=0.2, lw=0)
    axes.set_xlabel(label)
    if not (measure.unit or measure.is_count):
        axes.set_ylim(-0.02, 1.02)


def _with_unit(measure: Measure) -> str:
    return (
        measure.name if measure.unit in ("", PLAIN_NUMBER) else f"{measure.name} ({measure.unit})"
    )


def _columns(estimates: list[Estimate | None]) -> np.ndarray:
    return np.transpose([estimate[:3] if estimate else [np.nan] * 3 for estimate in estimates])


def _legend(figure: Figure, handles: list, names: list[str]) -> None:
    figure.legend(handles, map(_label, names), loc="outside upper center", ncols=min(len(names), 6))


def _label(text: str) -> str:
    return plain(textwrap.fill(text[:90], 30))
