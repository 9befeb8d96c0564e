"""A picture of a front."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from arenas.inputs.files import PathLike
from evolve.selection.dominance import rescaled
from swarmgrn.drawing.charts import BLUE, VERMILION, chart, plain
from swarmgrn.drawing.outputs import PICTURES, check_output

GREY = "#b4b4b4"
ABOVE: dict = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2}
MAX_NAMES_SHOWN = 16


class Front(NamedTuple):
    title: str
    notes: Sequence[str]
    objectives: np.ndarray
    maximized: Sequence[bool]
    feasible: bool

    @property
    def colour(self) -> str:
        return BLUE if self.feasible else VERMILION

    def label(self, k: int) -> str:
        return f"f{k + 1} (maximised)" if any(self.maximized[k : k + 1]) else f"f{k + 1}"


def plot_front(path: PathLike, front: Front, true: np.ndarray | None) -> None:
    with _titled(path, front) as figure:
        if front.objectives.shape[1] <= 3:
            _scatter(figure, front, true)
        else:
            _parallel(figure, front)


def plot_best_point(
    path: PathLike, front: Front, names: Sequence[str], best: np.ndarray, last: np.ndarray
) -> None:
    """One objective has no front to draw, so show where the best point lies within its bounds.

    `best` and the rows of `last`, the last population, are scaled to [0, 1] between the bounds.
    """
    with _titled(path, front) as figure:
        axes, numbers = figure.add_subplot(), np.arange(1, len(names) + 1)
        others = axes.plot(numbers, last.T, ".", color=GREY)
        marks = axes.plot(numbers, best, "o", color=front.colour)
        labels = [f"best: {front.label(0)} = {front.objectives[0, 0]:.6g}", "last population"]
        axes.legend([marks[0], others[0]], labels, **ABOVE)
        axes.set(xlabel="variable", ylim=(-0.05, 1.05))
        axes.set_yticks([0, 1], ["lower\nbound", "upper\nbound"])
        if len(names) <= MAX_NAMES_SHOWN:
            slant = 30 if len(names) * max(map(len, names)) > 56 else 0
            axes.set_xticks(numbers, map(plain, names), rotation=slant)
        else:
            axes.locator_params(axis="x", integer=True)


@contextmanager
def _titled(path: PathLike, front: Front) -> Iterator[Figure]:
    check_output(path, PICTURES)
    with chart(path, (6.4, 5.2)) as figure:
        yield figure
        figure.suptitle(plain(front.title))
        if front.notes:
            notes = "\n".join(textwrap.fill(note, 100) for note in front.notes)
            figure.supxlabel(plain(notes), fontsize=8)


def _scatter(figure: Figure, front: Front, true: np.ndarray | None) -> None:
    count, width = front.objectives.shape
    solid = {"projection": "3d", "computed_zorder": False, "elev": 25, "azim": 45}
    axes = figure.add_subplot(**solid if width == 3 else {})
    if true is not None:
        size = 7 if width == 2 else 1.5
        axes.plot(*true.T, "o", color=GREY, markersize=size, markeredgewidth=0, label="true front")
    label = f"{count} {'found' if front.feasible else 'least infeasible'}"
    axes.plot(*front.objectives.T, "o", color=front.colour, markersize=3, label=label)
    axes.set(**{f"{axis}label": front.label(k) for k, axis in enumerate("xyz"[:width])})
    axes.legend(**ABOVE)


def _parallel(figure: Figure, front: Front) -> None:
    """Draw a parallel-coordinates plot, with a line for each point."""
    axes, values = figure.add_subplot(), front.objectives
    columns = np.arange(values.shape[1])
    lines = [np.column_stack([columns, row]) for row in rescaled(values)]
    axes.add_collection(LineCollection(lines, color=front.colour, alpha=0.4, linewidth=0.8))
    labels = [f"{front.label(k)}\n{min(f):.3g}\nto {max(f):.3g}" for k, f in enumerate(values.T)]
    axes.set_xticks(columns, labels, fontsize=8)
    axes.set_yticks([0, 1], ["least", "most"])
    axes.autoscale()
