"""What the diagrams of networks and of circuits share."""

from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib.axes import Axes

from arenas.inputs.files import PathLike
from arenas.inputs.values import Point
from swarmgrn.drawing.charts import BLUE, COLOURS, GREEN, VERMILION, chart

INK, FAINT, PALE = "#1F2937", "#8A94A3", "#E8F1F8"
# For each effect of a wire: its words in the key, its colour and the marker at its end.
EFFECTS = {
    "activates": ("activates", GREEN, ">"),
    "represses": ("represses", VERMILION, "|"),
    "both": ("does either", COLOURS[4], "D"),
    "steers": ("gives the direction", BLUE, "o"),
}
MAX_PIXELS = 6000


@contextmanager
def diagram(path: PathLike, xlim: Point, ylim: Point) -> Iterator[Axes]:
    """Axes in inches, saved when the block ends. A very large diagram is shrunk."""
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
