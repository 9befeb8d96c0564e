"""A pen that draws vectors, on Matplotlib's axes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch

from swarmgrn.drawing.charts import plain
from swarmgrn.drawing.palette import Colour
from swarmgrn.drawing.pens import Runs, path_of
from swarmgrn.drawing.themes import Theme

PIXELS_PER_POINT = 10  # This is fine enough for polygons to pass for circles.


class VectorPen:
    """A vector pen. `size` is the size of the axes on the page, in tenths of a point."""

    def __init__(self, axes: Axes, size: tuple[int, int], theme: Theme) -> None:
        self.theme, self._axes = theme, axes
        axes.set(xlim=(0, size[0]), ylim=(size[1], 0), xticks=[], yticks=[])

    def fill(self, rings: Runs, colour: Colour, alpha: float = 1.0) -> None:
        if len(rings):
            self._axes.add_artist(
                PathPatch(path_of(rings), facecolor=rgba(colour, alpha), linewidth=0, snap=False)
            )

    def stroke(
        self,
        lines: Runs,
        colour: Colour,
        width: float = 1.0,
        alpha: float = 1.0,
        dashes: Sequence[float] | None = None,
    ) -> None:
        if len(lines):
            patch = PathPatch(path_of(lines), fill=False, joinstyle="round", snap=False)
            patch.set(edgecolor=rgba(colour, alpha), linewidth=width / PIXELS_PER_POINT)
            if dashes:  # Matplotlib measures dashes in line widths.
                patch.set_linestyle((0, [dash / width for dash in dashes]))
            self._axes.add_artist(patch)

    def thin_lines(self, lines: np.ndarray, colour: Colour, width: float, alpha: float) -> None:
        self.stroke(lines, colour, width, alpha)

    def text(self, text: str, size: float, colour: Colour, *, center: Sequence[float]) -> None:
        label = self._axes.text(center[0], center[1], plain(text), ha="center", va="center")
        label.set(size=size / PIXELS_PER_POINT, color=rgba(colour), clip_on=True)


def rgba(colour: Colour, alpha: float = 1.0) -> tuple[float, float, float, float]:
    return colour[0] / 255, colour[1] / 255, colour[2] / 255, alpha
