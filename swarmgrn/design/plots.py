"""Plots of an evolution."""

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from arenas.inputs.files import PathLike
from swarmgrn.design.outcome import Evolution
from swarmgrn.drawing.charts import BLUE, ORANGE, chart, plain

FITNESS = "fitness (lower is better)"


def plot_front(evolution: Evolution, path: PathLike) -> None:
    """Fitness against nodes, and beside that against each further objective."""
    header, rows = evolution.table()
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    fitness, chosen = columns.pop("fitness"), evolution.front.index(evolution.chosen)
    del columns["expression"]
    with chart(path, (2.4 + 4 * len(columns) ** 0.8, 4.2)) as figure:
        panels = figure.subplots(ncols=len(columns), sharey=True, squeeze=False)[0]
        style: Any = {"drawstyle": "steps-post"} if len(columns) == 1 else {"linestyle": ""}
        for axes, (name, column) in zip(panels, columns.items(), strict=True):
            axes.plot(column, fitness, marker="o", color=BLUE, label="front", **style)
            ring: Any = {"ms": 15, "mfc": "none", "mew": 2, "color": ORANGE}
            axes.plot(column[chosen], fitness[chosen], "o", label="chosen", **ring)
            axes.set_xlabel(plain(name))
        first, nodes = panels[0], columns["nodes"]
        first.set(title="Fitness against complexity", ylabel=FITNESS, yscale=_scale(fitness))
        first.set_xlim(min(nodes) - 1, max(nodes) + 1)
        first.xaxis.set_major_locator(MaxNLocator(integer=True))
        first.legend()


def plot_bands(evaluations: np.ndarray, quartiles: np.ndarray, label: str, path: PathLike) -> None:
    """`quartiles` has three rows: the lower, the median and the upper."""
    with chart(path) as figure:
        axes, (low, median, high) = figure.subplots(), quartiles
        axes.fill_between(evaluations, low, high, color=BLUE, alpha=0.25, lw=0, label="middle half")
        axes.plot(evaluations, median, color=BLUE, label="median of the runs")
        axes.set(xlabel="evaluations", ylabel=label, yscale=_scale(tuple(median)))
        axes.set_xlim(left=0)
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.legend()


def plot_progress(evolution: Evolution, path: PathLike) -> None:
    last = (evolution.evaluations, evolution.history[-1][1])
    evaluations, fitness = zip(*evolution.history, last, strict=True)
    with chart(path) as figure:
        axes = figure.subplots()
        axes.plot(evaluations, fitness, drawstyle="steps-post", color=BLUE)
        axes.set(
            title="The best fitness so far",
            xlabel="evaluations",
            ylabel=FITNESS,
            yscale=_scale(fitness),
        )
        axes.set_xlim(left=0)
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def _scale(fitness: tuple[float, ...]) -> str:
    return "log" if max(fitness) > 10 * min(fitness) > 0 else "linear"
