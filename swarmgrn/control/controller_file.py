"""The controller file: JSON with a `format`, and the keys of one kind of controller."""

import json
import re
from collections.abc import Mapping
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike, read_text, write_text
from arenas.inputs.syntax import parse_json
from swarmgrn.control.kinds import KINDS, Storable, kind_of

FORMAT = 3  # format 2 has no circuits and no state machines
MAX_BYTES = 1_000_000


def save_network(
    network: Storable, path: PathLike, *, notes: Mapping[str, Any] | None = None
) -> None:
    """Write a controller file.

    Args:
        network: A network, a circuit or a rival, with any gains that it carries.
        path: The JSON file to write.
        notes: Plain data for people to read: where it came from, how it scored.
    """
    document = {**document_of(network), **({"notes": notes} if notes else {})}
    write_text(path, json.dumps(document, indent=2) + "\n")


def document_of(controller: Storable) -> dict[str, Any]:
    """Return a controller's JSON document, in the oldest format that can hold it."""
    return kind_of(controller).document(controller)


def read_controller(path: PathLike) -> Storable:
    """A controller file, or a text file that spells a circuit or a state machine."""
    with located(path):
        text = read_text(path, MAX_BYTES)
        if spelt := spelt_by(re.sub(r"(?m)^```.*", "", text), path):
            return spelt
        if text.strip() and "{" not in text and "[" not in text[:2]:
            raise InputError(
                "not a controller; it must be JSON, a circuit that begins with a line such as "
                "'ahead = 1', or AutoMoDe's line with --nstates. A comment begins with #"
            )
        return controller_of(parse_json(text))


def spelt_by(text: str, source: object) -> Storable | None:
    if text.lstrip().startswith("{"):
        return None
    return next(filter(None, (kind.read_text(text, source) for kind in KINDS)), None)


def controller_of(document: Any) -> Storable:
    values.check_format(document, FORMAT)
    keys = set(map(str.lower, document)) if isinstance(document, dict) else set()
    return next((kind for kind in KINDS if kind.key in keys), KINDS[0]).read(document)
