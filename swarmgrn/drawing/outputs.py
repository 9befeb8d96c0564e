"""Checking the name of a picture or video before any work goes into it."""

from collections.abc import Sequence
from pathlib import Path

from arenas.inputs.errors import InputError, either
from arenas.inputs.files import PathLike, check_writable

PICTURES = (".png", ".svg", ".pdf")
VIDEOS = (".mp4", ".gif")


def check_output(path: PathLike, suffixes: Sequence[str]) -> str:
    """Gives the path's suffix, in lower case."""
    check_writable(path)
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"{path}: the name must end in {either(suffixes)}")
    return suffix
