"""Taking a policy out of a Stable-Baselines3 model, with no import of that or of PyTorch."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from arenas.inputs.errors import InputError
from swarmgrn.control.policies.bridge import PolicyLayout
from swarmgrn.control.policies.perceptron import LARGEST, Perceptron, Scaling


def actor_of(model: Any, env: Any, layout: PolicyLayout) -> Callable[[np.ndarray], Any]:
    """Convert a model to a perceptron if one is equivalent; otherwise use its `predict`."""
    wanted = (len(layout.observations),), (len(layout.actions),)
    if (shapes := (model.observation_space.shape, model.action_space.shape)) != wanted:
        raise InputError(
            f"the model's observations and actions have the shapes {shapes[0]} and {shapes[1]}, "
            f"but this environment's have {wanted[0]} and {wanted[1]}"
        )
    scaling = _scaling(model, env)
    predict = partial(_predict, model, scaling)
    with suppress(AttributeError, InputError):  # some other kind of network
        perceptron = _perceptron(model.policy, layout, scaling)
        probes = np.random.default_rng(0).normal(size=(64, *wanted[0])).astype(np.float32)
        probes = probes * scaling.deviation + scaling.mean if scaling else probes
        if np.allclose(perceptron(probes), predict(probes), rtol=0, atol=1e-4):
            return perceptron
    return predict


def _scaling(model: Any, env: Any) -> Scaling | None:
    """Find the scaling of a `VecNormalize` among the wrappers of `env`, or else the model's."""
    while env is not None and "clip_obs" not in getattr(env, "__dict__", ()):
        env = getattr(env, "venv", None)
    normaliser = env or getattr(model, "get_vec_normalize_env", lambda: None)()
    if normaliser is None or not normaliser.norm_obs:
        return None
    mean, deviation = normaliser.obs_rms.mean, np.sqrt(normaliser.obs_rms.var + normaliser.epsilon)
    clip = min(float(normaliser.clip_obs), LARGEST)
    return Scaling(mean.astype(np.float32), deviation.astype(np.float32), clip)


def _predict(model: Any, scaling: Scaling | None, observations: np.ndarray) -> np.ndarray:
    scaled = scaling.apply(observations) if scaling else observations
    return model.predict(scaled, deterministic=True)[0]


def _perceptron(policy: Any, layout: PolicyLayout, scaling: Scaling | None) -> Perceptron:
    modules = [*policy.mlp_extractor.policy_net, policy.action_net]
    layers = [
        (module.weight.detach().cpu().numpy(), module.bias.detach().cpu().numpy())
        for module in modules
        if hasattr(module, "weight")
    ]
    return Perceptron(layers, policy.activation_fn.__name__.lower(), layout, scaling)
