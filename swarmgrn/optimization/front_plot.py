"""A picture of a front."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, check_writable
from evolve.selection.dominance import rescaled
from swarmgrn.drawing.charts import BLUE, VERMILION, chart, plain
from swarmgrn.optimization.result import Optimization

GREY = "#b4b4b4"
ABOVE: dict = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2}


def check_picture(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    check_writable(path)


def plot_front(result: Optimization, path: PathLike) -> None:
    check_picture(path)
    draw = {1: _best_point, 2: _scatter, 3: _scatter}.get(result.objectives.shape[1], _parallel)
    title = f"{result.algorithm} on {result.problem.name}, {result.evaluations:,} evaluations"
    with chart(path, (6.4, 5.2)) as figure:
        draw(figure, result, BLUE if result.feasible else VERMILION)
        figure.suptitle(plain(title))
        if result.notes:
            notes = "\n".join(textwrap.fill(note, 100) for note in result.notes)
            figure.supxlabel(plain(notes), fontsize=8)


def _scatter(figure: Figure, result: Optimization, colour: str) -> None:
    width = result.objectives.shape[1]
    solid = {"projection": "3d", "computed_zorder": False, "elev": 25, "azim": 45}
    axes = figure.add_subplot(**solid if width == 3 else {})
    true = result.problem.reference_front(1000 if width == 2 else 2000)
    if true is not None:
        size = 7 if width == 2 else 1.5
        axes.plot(*true.T, "o", color=GREY, markersize=size, markeredgewidth=0, label="true front")
    label = f"{len(result.objectives)} {'found' if result.feasible else 'least infeasible'}"
    axes.plot(*result.objectives.T, "o", color=colour, markersize=3, label=label)
    axes.set(**{f"{axis}label": f"f{k + 1}" for k, axis in enumerate("xyz"[:width])})
    axes.legend(**ABOVE)


def _parallel(figure: Figure, result: Optimization, colour: str) -> None:
    """A line for each point, across the objectives."""
    axes, front = figure.add_subplot(), result.objectives
    places = np.arange(front.shape[1])
    lines = [np.column_stack([places, row]) for row in rescaled(front)]
    axes.add_collection(LineCollection(lines, color=colour, alpha=0.4, linewidth=0.8))
    labels = [f"f{k + 1}\n{min(f):.3g}\nto {max(f):.3g}" for k, f in enumerate(front.T)]
    axes.set_xticks(places, labels, fontsize=8)
    axes.set_yticks([0, 1], ["least", "most"])
    axes.autoscale()


def _best_point(figure: Figure, result: Optimization, colour: str) -> None:
    """One objective has no front to draw, so show where the best point lies within its bounds."""
    axes, box = figure.add_subplot(), result.problem.bounds
    numbers, span = np.arange(1, len(box.lower) + 1), np.where(box.span > 0, box.span, 1)
    last = (result.population.variables - box.lower) / span
    others = axes.plot(numbers, last.T, ".", color=GREY)
    best = axes.plot(numbers, (result.variables[0] - box.lower) / span, "o", color=colour)
    names = [f"best: f1 = {result.objectives[0, 0]:.6g}", "last population"]
    axes.legend([best[0], others[0]], names, **ABOVE)
    axes.set(xlabel="variable", ylim=(-0.05, 1.05))
    axes.set_yticks([0, 1], ["lower\nbound", "upper\nbound"])
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
