"""A multilayer perceptron, in NumPy and as a compiled controller."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from arenas.inputs.errors import InputError, located, unknown
from sim.backend import lanes
from sim.backend.lane_math import sigmoid
from sim.backend.lanes import broadcast, load, maximum, minimum, store
from sim.backend.stages import Call, stage
from sim.block import Block
from sim.controller import CompiledController, Genomes
from sim.scenario import Scenario
from swarmgrn.control.policies.bridge import Bridge, PolicyLayout

ACTIVATIONS: dict[str, Any] = {"tanh": np.tanh, "relu": lambda x: np.maximum(x, 0)}
MAX_WEIGHTS, MAX_LAYERS, LARGEST = 500_000, 16, 1e6


class Scaling(NamedTuple):
    """An input is (observation - mean) / deviation, kept within `clip` of zero."""

    mean: np.ndarray
    deviation: np.ndarray
    clip: float

    def apply(self, observations: np.ndarray) -> np.ndarray:
        return ((observations - self.mean) / self.deviation).clip(-self.clip, self.clip)


class Perceptron:
    """Each layer is (weights, biases), with weights as (output, input). The last is linear."""

    def __init__(
        self, layers: Any, activation: str, layout: PolicyLayout, scaling: Scaling | None = None
    ) -> None:
        if not isinstance(activation, str) or activation not in ACTIVATIONS:
            raise unknown("activation", activation, ACTIVATIONS)
        if not 1 <= len(layers) <= MAX_LAYERS:
            raise InputError(f"a policy has from 1 to {MAX_LAYERS} layers, not {len(layers):,}")
        self.activation, self.scaling = activation, scaling
        self.layers: list[tuple[np.ndarray, np.ndarray]] = []
        width = len(layout.observations)
        for number, layer in enumerate(layers, 1):
            with located(f"layer {number}"):
                if not isinstance(layer, list | tuple) or len(layer) != 2:
                    raise InputError("expected a pair (weights, biases)")
                biases = numbers("biases", layer[1], (None,))
                self.layers.append((numbers("weights", layer[0], (len(biases), width)), biases))
                width = len(biases)
        if width != len(layout.actions):
            raise InputError(
                f"the last layer has {width} outputs, for {len(layout.actions)} actions"
            )
        if (count := sum(weights.size for weights, _ in self.layers)) > MAX_WEIGHTS:
            raise InputError(f"the policy has {count:,} weights; the limit is {MAX_WEIGHTS:,}")
        self.tables = self._tables()

    def __call__(self, observations: np.ndarray) -> np.ndarray:
        levels = self.scaling.apply(observations) if self.scaling else observations
        for weights, biases in self.layers[:-1]:
            levels = ACTIVATIONS[self.activation](levels @ weights.T + biases)
        weights, biases = self.layers[-1]
        return (levels @ weights.T + biases).clip(-1, 1)

    def _tables(self) -> "_Tables":
        inputs = self.layers[0][0].shape[1]
        scaling = self.scaling or Scaling(np.zeros(inputs), np.ones(inputs), LARGEST)
        return _Tables(
            np.concatenate([np.column_stack(layer).ravel() for layer in self.layers]),
            np.array([inputs, *(len(biases) for _, biases in self.layers)]),
            np.array([scaling.mean, 1 / scaling.deviation], np.float32),
            float(scaling.clip),
            self.activation == "relu",
        )


def numbers(name: str, given: Any, shape: tuple[int | None, ...]) -> np.ndarray:
    """Check an array, and convert it to float32. None in `shape` allows any length but zero."""
    try:
        array = np.asarray(given)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, in rows of one length") from None
    if array.dtype.kind not in "iuf" or not (np.abs(array) <= LARGEST).all():
        raise InputError(f"{name} must be numbers from {-LARGEST:,.0f} to {LARGEST:,.0f}")
    if array.ndim != len(shape) or not array.size:
        raise InputError(f"{name} must be a list of {'rows of ' * (len(shape) - 1)}numbers")
    if None not in shape and array.shape != shape:
        raise InputError(f"{name} must have the shape {shape}, not {array.shape}")
    return array.astype(np.float32)


class _Tables(NamedTuple):
    weights: np.ndarray  # for each unit in turn, its weights and then its bias
    widths: np.ndarray  # of the input, and of each layer
    scaling: np.ndarray  # ([mean, 1 / deviation], input)
    clip: float
    rectifies: bool


class _Space(NamedTuple):
    observations: np.ndarray
    actions: np.ndarray
    levels: np.ndarray  # (unit, lane): the inputs, then each layer


@dataclass(frozen=True)
class PerceptronController(CompiledController):
    """A compiled perceptron. Unlike a matrix product, its result does not depend on the batch."""

    layout: PolicyLayout
    perceptron: Perceptron

    def steering(self, block: Block) -> list[Call]:
        bridge, tables = Bridge(block, self.layout), self.perceptron.tables
        space = _Space(bridge.observations, bridge.actions, lanes.zeros(tables.widths.sum()))
        return [*bridge.observing, _evaluate(tables, space), *bridge.acting]

    def genomes(self, scenario: Scenario, blocks: Sequence[range]) -> Genomes:
        """Every lane has the same weights, so all blocks share one template."""
        return Genomes(self, [()] * len(blocks), {})


@stage
def _evaluate(tables: _Tables, space: _Space) -> None:
    weights, widths, levels = tables.weights, tables.widths, space.levels
    for robot in range(len(space.observations)):
        for k in range(widths[0]):
            mean, scale = tables.scaling[0, k], tables.scaling[1, k]
            value = (load(space.observations, (robot, k)) - mean) * scale
            store(levels, k, minimum(maximum(value, -tables.clip), tables.clip))
        first = at = 0
        for layer in range(1, len(widths)):
            inputs = widths[layer - 1]
            for unit in range(widths[layer]):
                # Two sums, so that one addition need not wait for the last.
                even, odd = broadcast(weights[at + inputs]), broadcast(0.0)
                for k in range(0, inputs - 1, 2):
                    even += weights[np.uint64(at + k)] * load(levels, first + k)
                    odd += weights[np.uint64(at + k + 1)] * load(levels, first + k + 1)
                if inputs % 2:
                    even += weights[at + inputs - 1] * load(levels, first + inputs - 1)
                drive, at = even + odd, at + inputs + 1
                if layer == len(widths) - 1:
                    store(space.actions, (robot, unit), drive)
                elif tables.rectifies:
                    store(levels, first + inputs + unit, maximum(drive, 0.0))
                else:
                    store(levels, first + inputs + unit, 2.0 * sigmoid(2.0 * drive) - 1.0)
            first += inputs
