"""Checking a command's several output files before any work goes into them."""

from collections.abc import Mapping
from pathlib import Path

from arenas.inputs import kinds
from arenas.inputs.errors import InputError
from arenas.inputs.files import check_writable
from swarmgrn.drawing.outputs import PICTURES, check_output

Outputs = Mapping[str, Path | None]
"""Output paths, keyed by the option that names each."""


def check_outputs(tables: Outputs, pictures: Outputs, arenas: Outputs | None = None) -> None:
    owners: dict[Path, str] = {}
    for option, path in {**tables, **pictures, **(arenas or {})}.items():
        if path is None:
            continue
        if owners.setdefault(path.resolve(), option) != option:
            raise InputError(f"{path}: {owners[path.resolve()]} and {option} need a file each")
        if option in pictures:
            check_output(path, PICTURES)
        else:
            check_writable(path, kinds.TABLE if option in tables else kinds.ARENA)
