"""One look for every plot. No window opens, and a user's text is never read as mathematics."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

from arenas.inputs.files import PathLike, replacing

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000", "#999999")
BLUE, ORANGE, GREEN, VERMILION = COLOURS[:4]

_STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "grid.alpha": 0.3,
    "legend.frameon": False,
}


@contextmanager
def chart(path: PathLike, size: tuple[float, float] = (6.4, 4.2)) -> Iterator[Figure]:
    """A figure to draw on, saved when the block ends. `size` is in inches."""
    with matplotlib.rc_context(_STYLE):
        figure = Figure(size, dpi=150, layout="constrained")
        yield figure
        with replacing(path) as scratch:
            figure.savefig(scratch)


def plain(text: str) -> str:
    """A label that shows as it is written."""
    return text.replace("$", r"\$")
