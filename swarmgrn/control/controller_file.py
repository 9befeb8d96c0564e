"""The controller file: JSON with a `format`, and a network's `expression` or else a `baseline`
and its `parameters`."""

import json
from collections.abc import Mapping
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote
from arenas.inputs.files import PathLike, read_json, write_text
from swarmgrn.control.rivals.baseline import Baseline, bounds_of
from swarmgrn.networks.expression import parse_network
from swarmgrn.networks.network import Network

FORMAT = 1
MAX_BYTES = 1_000_000


def save_network(
    network: Network | Baseline, path: PathLike, *, notes: Mapping[str, Any] | None = None
) -> None:
    """Write a network, or a baseline. `notes` are for people: where it came from, how it scored."""
    document = {"format": FORMAT, **document_of(network), **({"notes": notes} if notes else {})}
    write_text(path, json.dumps(document, indent=2) + "\n")


def document_of(controller: Network | Baseline) -> dict[str, Any]:
    if isinstance(controller, Network):
        return {"expression": str(controller)}
    named = dict(zip(bounds_of(controller.kind), controller.parameters, strict=True))
    return {"baseline": controller.kind, "parameters": named}


def read_controller(path: PathLike) -> Network | Baseline:
    with located(path):
        document = read_json(path, MAX_BYTES)
        values.check_format(document, FORMAT)
        if isinstance(document, dict) and "baseline" in map(str.lower, document):
            return _baseline(
                values.table(document, ["format", "baseline", "parameters"], ["notes"])
            )
        expression = values.table(document, ["format", "expression"], ["notes"])["expression"]
        if not isinstance(expression, str):
            raise InputError(f"expression must be text, not {quote(expression)}")
        return parse_network(expression)


def _baseline(keys: dict[str, Any]) -> Baseline:
    kind = str(keys["baseline"]).lower()
    names = bounds_of(kind)
    with located("parameters"):
        named = values.table(keys["parameters"], names)
        return Baseline(kind, tuple(named[name] for name in names))
