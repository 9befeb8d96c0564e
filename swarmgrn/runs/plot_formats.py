"""PDF or SVG copies of the plots that a run saves under fixed names."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from arenas.inputs.errors import unknown

FORMATS = ("pdf", "svg", "png")

_COPIES: ContextVar[tuple[str, ...]] = ContextVar("copies", default=())


@contextmanager
def plot_formats(*formats: str) -> Iterator[None]:
    """Within this block, each plot that is saved as a PNG is saved beside it in these formats too.

    Args:
        *formats: "pdf", "svg" or both. They may share one text, as in "pdf,svg".
    """
    names = [word.lstrip(".") for word in " ".join(formats).lower().replace(",", " ").split()]
    for name in names:
        if name not in FORMATS:
            raise unknown("plot format", name, FORMATS)
    token = _COPIES.set(tuple(name for name in FORMATS if name in names and name != "png"))
    try:
        yield
    finally:
        _COPIES.reset(token)


def with_copies(names: Iterable[str]) -> Iterator[str]:
    """Yield the file names, following each PNG with the names of its copies."""
    for name in names:
        yield name
        if name.lower().endswith(".png"):
            yield from (f"{name[:-3]}{suffix}" for suffix in _COPIES.get())
