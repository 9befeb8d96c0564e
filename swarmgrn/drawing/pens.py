"""The drawing interface that a `Canvas` (pixels) and a `VectorPen` (PDF and SVG) share."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from matplotlib.path import Path

from swarmgrn.drawing.palette import Colour
from swarmgrn.drawing.themes import Theme

Runs = np.ndarray | Sequence[np.ndarray]
"""Several lines or rings: an array (run, point, xy), or a list of arrays (point, xy)."""


class Pen(Protocol):
    """Coordinates and sizes are a camera's pixels, with y down."""

    theme: Theme

    def fill(self, rings: Runs, colour: Colour, alpha: float = 1.0) -> None:
        """Fill rings. One that is wound opposite to the ring round it makes a hole."""

    def stroke(
        self,
        lines: Runs,
        colour: Colour,
        width: float = 1.0,
        alpha: float = 1.0,
        dashes: Sequence[float] | None = None,
    ) -> None: ...

    def thin_lines(self, lines: np.ndarray, colour: Colour, width: float, alpha: float) -> None:
        """Draw thin lines, which may be very many."""

    def text(
        self, text: str, size: float, colour: Colour, *, center: Sequence[float]
    ) -> object: ...


def path_of(runs: Runs) -> Path:
    if isinstance(runs, np.ndarray):
        points, starts = runs.reshape(-1, 2), np.arange(len(runs)) * runs.shape[1]
    else:
        points, starts = np.concatenate(runs), np.cumsum([0, *map(len, runs[:-1])])
    codes = np.full(len(points), Path.LINETO)
    codes[starts] = Path.MOVETO
    path = Path(points, codes)
    path.should_simplify = False
    return path
