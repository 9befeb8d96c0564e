"""The controller file: JSON with a `format`, and a network's `expression` or else a `baseline`
and its `parameters`; and any `gains`."""

import json
from collections.abc import Mapping
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote
from arenas.inputs.files import PathLike, read_json, write_text
from swarmgrn.control.rivals.baseline import Baseline, bounds_of
from swarmgrn.networks.expression import parse_network
from swarmgrn.networks.gains import Gains
from swarmgrn.networks.network import Network

FORMAT = 2  # format 1 has no gains, and only p1, p2 and the built-in motifs
MAX_BYTES = 1_000_000


def save_network(
    network: Network | Baseline, path: PathLike, *, notes: Mapping[str, Any] | None = None
) -> None:
    """Write a controller file.

    Args:
        network: A network or a rival, with any gains that it carries.
        path: The JSON file to write.
        notes: Plain data for people to read: where it came from, how it scored.
    """
    document = {**document_of(network), **({"notes": notes} if notes else {})}
    write_text(path, json.dumps(document, indent=2) + "\n")


def document_of(controller: Network | Baseline) -> dict[str, Any]:
    """In the oldest format that can hold it."""
    gains = {"gains": dict(controller.gains)} if controller.gains else {}
    if isinstance(controller, Network):
        newest = 1 if controller.is_classic else FORMAT
        return {"format": newest, "expression": str(controller.with_gains({})), **gains}
    named = dict(zip(bounds_of(controller.kind), controller.parameters, strict=True))
    newest = FORMAT if gains else 1
    return {"format": newest, "baseline": controller.kind, "parameters": named, **gains}


def read_controller(path: PathLike) -> Network | Baseline:
    with located(path):
        return controller_of(read_json(path, MAX_BYTES))


def controller_of(document: Any) -> Network | Baseline:
    values.check_format(document, FORMAT)
    is_rival = isinstance(document, dict) and "baseline" in map(str.lower, document)
    required = ["baseline", "parameters"] if is_rival else ["expression"]
    keys = values.table(document, ["format", *required], ["gains", "notes"])
    with located("gains"):
        gains = Gains(keys.get("gains"))
    if is_rival:
        return _baseline(keys, gains)
    if not isinstance(keys["expression"], str):
        raise InputError(f"expression must be text, not {quote(keys['expression'])}")
    network = parse_network(keys["expression"])
    return network.with_gains({**network.gains, **gains})


def _baseline(keys: dict[str, Any], gains: Gains) -> Baseline:
    kind = str(keys["baseline"]).lower()
    names = bounds_of(kind)
    with located("parameters"):
        named = values.table(keys["parameters"], names)
        return Baseline(kind, tuple(named[name] for name in names), gains)
