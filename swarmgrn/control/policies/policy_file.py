"""The policy file: JSON with the names of what is observed and done, and a perceptron's weights."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote, unknown
from arenas.inputs.files import PathLike, read_json, read_text, write_text
from arenas.inputs.syntax import parse_json
from swarmgrn.control.policies.bridge import PolicyLayout
from swarmgrn.control.policies.perceptron import LARGEST, Perceptron, Scaling, numbers

FORMAT = 1
KIND = "mlp"
MAX_BYTES = 16_000_000
MAX_OBSERVATIONS = 2000


def is_policy_file(path: Path) -> bool:
    """Test whether a file is a policy. One with broken JSON counts, to get a policy's errors."""
    text = ""
    try:
        text = read_text(path, MAX_BYTES) if path.is_file() else ""
        document = parse_json(text)
    except (InputError, OSError):
        return '"policy"' in text.lower()
    keys = map(str.lower, document) if isinstance(document, dict) else ()
    return not {"policy", "observations", "actions"}.isdisjoint(keys)


def document_of(layout: PolicyLayout, perceptron: Perceptron) -> dict[str, Any]:
    network: dict[str, Any] = {"activation": perceptron.activation}
    if scaling := perceptron.scaling:
        mean, deviation = _plain(scaling.mean), _plain(scaling.deviation)
        network["scaling"] = {"mean": mean, "deviation": deviation, "clip": scaling.clip}
    network["layers"] = [{"weights": _plain(w), "biases": _plain(b)} for w, b in perceptron.layers]
    names = {"observations": layout.observations, "actions": layout.actions}
    return {"format": FORMAT, "policy": KIND, **names, "network": network}


def _plain(array: np.ndarray) -> Any:
    """The shortest decimals that read back as the same float32."""
    return array.astype(str).astype(float).tolist()


def write_policy(
    path: PathLike, layout: PolicyLayout, perceptron: Perceptron, notes: Mapping[str, Any] | None
) -> None:
    document = document_of(layout, perceptron) | ({"notes": notes} if notes else {})
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


def read_policy(path: PathLike) -> tuple[PolicyLayout, Perceptron]:
    with located(path):
        document = read_json(path, MAX_BYTES)
        values.check_format(document, FORMAT)
        if isinstance(document, dict) and "policy" not in map(str.lower, document):
            raise InputError(f'the key \'policy\' is missing; add "policy": "{KIND}"')
        required = ["format", "policy", "observations", "actions", "network"]
        keys = values.table(document, required, ["notes"])
        if str(keys["policy"]).strip().lower() != KIND:
            raise unknown("policy", keys["policy"], [KIND])
        layout = PolicyLayout.named(_names(keys, "observations"), _names(keys, "actions"))
        with located("network"):
            return layout, _perceptron(keys["network"], layout)


def _names(keys: dict[str, Any], key: str) -> list[str]:
    names = keys[key]
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{key} must be a list of names, not {quote(names)}")
    if len(names) > MAX_OBSERVATIONS:
        raise InputError(f"{key} has {len(names):,} names; the limit is {MAX_OBSERVATIONS:,}")
    return names


def _perceptron(table: Any, layout: PolicyLayout) -> Perceptron:
    keys = values.table(table, ["activation", "layers"], ["scaling"])
    if not isinstance(keys["layers"], list):
        raise InputError(f"layers must be a list, not {quote(keys['layers'])}")
    layers = []
    for number, layer in enumerate(keys["layers"], 1):
        with located(f"layer {number}"):
            parts = values.table(layer, ["weights", "biases"])
            layers.append((parts["weights"], parts["biases"]))
    with located("scaling"):
        scaling = _scaling(keys["scaling"], layout) if "scaling" in keys else None
    return Perceptron(layers, keys["activation"], layout, scaling)


def _scaling(table: Any, layout: PolicyLayout) -> Scaling:
    keys, shape = values.table(table, ["mean", "deviation", "clip"]), (len(layout.observations),)
    mean, deviation = (numbers(name, keys[name], shape) for name in ("mean", "deviation"))
    if deviation.min() < 1 / LARGEST:
        raise InputError(f"every deviation must be at least {1 / LARGEST:g}")
    return Scaling(mean, deviation, values.number("clip", keys["clip"], 0, LARGEST))
