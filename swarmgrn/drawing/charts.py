"""One style for every plot. No window opens, and a user's text is never read as mathematics."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure
from matplotlib.text import Text

from arenas.inputs.files import PathLike, replacing
from arenas.inputs.kinds import PICTURE
from swarmgrn.drawing import fonts
from swarmgrn.runs.plot_formats import with_copies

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
    "pdf.fonttype": 42,  # Many journals refuse the default, Type 3.
    "svg.hashsalt": "swarmgrn",  # With this and no date, the same plot gives the same file.
}
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@contextmanager
def chart(path: PathLike, size: tuple[float, float] = (6.4, 4.2)) -> Iterator[Figure]:
    """Yield a figure to draw on, and save it when the block ends. `size` is in inches."""
    with matplotlib.rc_context(_STYLE), fonts.no_glyph_warnings():
        figure = Figure(size, dpi=150, layout="constrained")
        yield figure
        for text in figure.findobj(Text):
            if fallbacks := fonts.families_for(text.get_text())[1:]:
                text.set_fontfamily([*text.get_fontfamily(), *fallbacks])
        for name in with_copies([Path(path).name]):
            _save(figure, Path(path).with_name(name))


def _save(figure: Figure, path: Path) -> None:
    # It is rendered in memory, since Matplotlib's PDF writer reports a full disk obscurely.
    kind, data = path.suffix[1:].lower() or "png", io.BytesIO()
    figure.savefig(data, format=kind, dpi=figure.dpi, metadata=_UNDATED.get(kind))
    with replacing(path, PICTURE) as scratch:
        scratch.write_bytes(data.getvalue())


def plain(text: str) -> str:
    """Escape a label so that it is shown literally."""
    # A file name may not be valid Unicode.
    text = text.encode("utf-8", "backslashreplace").decode()
    return fonts.isolated(text.replace("$", r"\$"))
