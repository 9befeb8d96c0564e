"""Checking the name of a picture or video before any work goes into it."""

from collections.abc import Sequence
from pathlib import Path

from arenas.inputs.errors import InputError, either
from arenas.inputs.files import PathLike, check_writable
from arenas.inputs.kinds import PICTURE, VIDEO

PICTURES = (".png", ".svg", ".pdf")
VIDEOS = (".mp4", ".gif")


def check_output(path: PathLike, suffixes: Sequence[str]) -> str:
    """Check an output's name, and return its suffix in lower case."""
    suffix = Path(path).suffix.lower()
    check_writable(path, PICTURE if suffix in PICTURES else VIDEO if suffix in VIDEOS else None)
    if suffix not in suffixes:
        raise InputError(f"{path}: the name must end in {either(suffixes)}")
    return suffix
