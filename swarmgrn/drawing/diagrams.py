"""What the diagrams of networks and of circuits share."""

from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from arenas.inputs.errors import InputError, quote
from arenas.inputs.files import PathLike
from arenas.inputs.values import Point
from swarmgrn.drawing.charts import BLUE, COLOURS, GREEN, VERMILION, chart

INK, FAINT, PALE = "#1F2937", "#8A94A3", "#E8F1F8"
THINNEST, USUAL, THICKEST = 0.5, 1.5, 4.0  # Wire widths, in points.
# For each effect of a wire: its label in the legend, its colour and the marker at its end.
EFFECTS = {
    "activates": ("activates", GREEN, ">"),
    "represses": ("represses", VERMILION, "|"),
    "both": ("does either", COLOURS[4], "D"),
    "steers": ("gives the direction", BLUE, "o"),
}
MAX_PIXELS = 6000


@contextmanager
def diagram(path: PathLike, xlim: Point, ylim: Point) -> Iterator[Axes]:
    """Yield axes in inches, and save them when the block ends. A very large diagram is shrunk."""
    size = abs(xlim[1] - xlim[0]), abs(ylim[1] - ylim[0])
    with chart(path, size) as figure:
        figure.set_layout_engine("none")
        axes = figure.add_axes((0, 0, 1, 1), xlim=xlim, ylim=ylim)
        axes.set_axis_off()
        if (shrink := MAX_PIXELS / (figure.dpi * max(size))) < 1:
            figure.set_size_inches(size[0] * shrink, size[1] * shrink)
        yield axes
        if shrink < 1:
            for text in axes.texts:
                text.set_fontsize(text.get_fontproperties().get_size() * shrink)


def draw_wire(
    axes: Axes, points: list[Point], colour: str, width: float, dashed: bool = False
) -> None:
    """Draw a wire as a chain of cubic Bezier curves."""
    curve = Path(points, [Path.MOVETO] + [Path.CURVE4] * (len(points) - 1))
    style = "--" if dashed else "-"
    axes.add_artist(PathPatch(curve, fill=False, edgecolor=colour, lw=width, ls=style, zorder=0))


def legend_handles(effects: Container[str]) -> list[Line2D]:
    return [
        Line2D([], [], color=colour, marker=marker, mew=2, label=label)
        for effect, (label, colour, marker) in EFFECTS.items()
        if effect in effects
    ]


def wire_widths(weights: Sequence[float] | None, count: int, parts: str) -> np.ndarray:
    """Map weights to wire widths. `parts` names what is weighted, for error messages."""
    if weights is None:
        return np.full(count, USUAL)
    try:
        sizes = abs(np.array(weights, float).reshape(count))
    except (TypeError, ValueError):
        sizes = np.array([np.nan])
    if not np.isfinite(sizes).all():
        raise InputError(
            f"weights must be a number for each of the {count} {parts}, not {quote(weights)}"
        )
    return THINNEST + (THICKEST - THINNEST) * sizes / sizes.max(initial=1e-12)
