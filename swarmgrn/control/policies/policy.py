"""The public class for a trained policy."""

import hashlib
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from arenas.inputs.errors import InputError, located, quote
from arenas.inputs.files import PathLike
from sim.controller import Controller
from swarmgrn.control.policies.bridge import PolicyLayout
from swarmgrn.control.policies.linking import FunctionController, checked_numbers
from swarmgrn.control.policies.perceptron import Perceptron, PerceptronController
from swarmgrn.control.policies.policy_file import document_of, read_policy, write_policy
from swarmgrn.control.policies.stable_baselines import actor_of


class Policy:
    """A learned policy that every robot shares, as a controller. It is given the observations of
    the environment that it was trained in, by name, and refuses robots that lack any of them.

    Args:
        model: A Stable-Baselines3 model; or a function from observations, with a row for each
            robot, to rows of actions; or a perceptron's layers as pairs (weights, biases), with
            the weights as (output, input) and the last layer linear.
        env: The environment that it was trained in, or one made with the same options. The
            scaling of a `VecNormalize` round it is kept.
        name: For captions and tables.
        activation: "tanh" or "relu", between layers that are given as weights.

    Attributes:
        observation_names: What it observes, in order.
        action_names: What it gives back, in order.
    """

    def __init__(
        self, model: Any, env: Any, *, name: str = "policy", activation: str = "tanh"
    ) -> None:
        self._layout = layout = _layout_of(env)
        self.observation_names, self.action_names = layout.observations, layout.actions
        self.__name__ = str(name)
        self._actor: Callable[[np.ndarray], Any]
        if hasattr(model, "predict") and hasattr(model, "observation_space"):
            self._actor = actor_of(model, env, layout)
        elif isinstance(model, list | tuple):
            self._actor = Perceptron(model, activation, layout)
        elif callable(model):
            self._actor = model
        else:
            raise InputError(
                "a policy is made of a Stable-Baselines3 model, a function or a list of layers, "
                f"not {quote(model)}"
            )

    def __call__(self, observations: ArrayLike) -> np.ndarray:
        """The actions for observations of any shape (..., observation)."""
        seen, size = np.asarray(observations, np.float32), len(self.observation_names)
        if seen.shape[-1:] != (size,):
            raise InputError(f"the policy observes {size} numbers, not the shape {seen.shape}")
        rows = seen.reshape(-1, size)
        actions, shape = self._actor(rows), (len(rows), len(self.action_names))
        with located(self.__name__):
            return checked_numbers("actions", actions, [shape]).reshape(*seen.shape[:-1], shape[1])

    def __repr__(self) -> str:
        return f"<Policy {self.__name__!r} of {len(self.observation_names)} observations>"

    def save(self, path: PathLike, *, notes: Mapping[str, Any] | None = None) -> None:
        """Write a policy file, which any command takes as a controller. It needs no PyTorch.

        Args:
            path: The JSON file to write.
            notes: Plain data for people to read: how it was trained, how it scored.
        """
        if not isinstance(self._actor, Perceptron):
            raise InputError(
                "only a perceptron of tanh or ReLU units can be saved: give Policy its layers, or "
                "a model of PPO or A2C with an MlpPolicy"
            )
        write_policy(path, self._layout, self._actor, notes)

    @property
    def parameters(self) -> tuple[str, ...]:
        """A digest of any weights, by which a resumed run knows that it has the same policy."""
        if not isinstance(self._actor, Perceptron):
            return ()
        text = json.dumps(document_of(self._layout, self._actor))
        return (hashlib.sha256(text.encode()).hexdigest(),)


class _Names(NamedTuple):
    observation_names: tuple[str, ...]
    action_names: tuple[str, ...]


def _layout_of(env: Any) -> PolicyLayout:
    for holder in (env, getattr(env, "unwrapped", env)):
        if hasattr(holder, "observation_names"):
            return PolicyLayout.named(holder.observation_names, holder.action_names)
    raise InputError(f"env must come from parallel_env, batch_env or sb3_env, not {quote(env)}")


def load_policy(path: Path) -> Policy:
    layout, perceptron = read_policy(path)
    return Policy(perceptron, _Names(layout.observations, layout.actions), name=path.stem)


def policy_controller(policy: Policy) -> Controller:
    if isinstance(policy._actor, Perceptron):
        return PerceptronController(policy._layout, policy._actor)
    return FunctionController(policy._layout, policy)
