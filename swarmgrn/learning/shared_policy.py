"""Batches as one of Stable-Baselines3's vector environments, with a row for each robot."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from stable_baselines3.common.vec_env import VecEnv

from arenas.inputs.errors import InputError
from swarmgrn.learning.episode_batch import EpisodeBatch
from swarmgrn.learning.spaces import action_box, observation_box


class SharedPolicyEnv(VecEnv):
    """See `swarmgrn.sb3_env`."""

    def __init__(self, batches: Sequence[EpisodeBatch]) -> None:
        first = batches[0]
        self.observation_names, self.action_names = first.observation_names, first.action_names
        if len({(each.observation_names, each.action_names) for each in batches}) > 1:
            raise InputError("the environments must have the same observations and actions")
        self._batches, self.render_mode = batches, first.render_mode
        sizes = [each.episodes * each.robots for each in batches]
        self._rows = [slice(end - n, end) for n, end in zip(sizes, np.cumsum(sizes), strict=True)]
        self._returns = np.zeros(sum(sizes))
        super().__init__(sum(sizes), observation_box(first), action_box(first))
        self.metadata = first.metadata

    def reset(self) -> np.ndarray:
        seeds, self._returns[:] = [self._seeds[rows.start] for rows in self._rows], 0
        self._reset_seeds()
        firsts = [each.reset(seed) for each, seed in zip(self._batches, seeds, strict=True)]
        return np.concatenate([each.reshape(-1, each.shape[-1]) for each in firsts])

    def step_async(self, actions: np.ndarray) -> None:
        self._actions = np.asarray(actions)

    def step_wait(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[dict[str, Any]]]:
        observations = np.empty((self.num_envs, len(self.observation_names)), np.float32)
        rewards, ended = np.empty(self.num_envs, np.float32), np.zeros(self.num_envs, bool)
        infos: list[dict[str, Any]] = [{} for _ in range(self.num_envs)]
        for batch, rows in zip(self._batches, self._rows, strict=True):
            shape = batch.episodes, batch.robots
            seen, earned = batch.advance(self._actions[rows].reshape(*shape, -1))
            rewards[rows] = np.broadcast_to(earned.reshape(batch.episodes, -1), shape).ravel()
            self._returns[rows] += rewards[rows]
            if not batch.running:
                infos[rows] = self._last_infos(batch, seen, self._returns[rows])
                ended[rows], self._returns[rows], seen = True, 0, batch.reset(None)
            observations[rows] = seen.reshape(-1, seen.shape[-1])
        return observations, rewards, ended, infos

    @staticmethod
    def _last_infos(
        batch: EpisodeBatch, seen: np.ndarray, returns: np.ndarray
    ) -> list[dict[str, Any]]:
        metrics = batch.metrics()
        return [
            {name: float(values[row // batch.robots]) for name, values in metrics.items()}
            | {"terminal_observation": last, "TimeLimit.truncated": True}
            | {"episode": {"r": float(returns[row]), "l": batch.step}}
            for row, last in enumerate(seen.reshape(len(returns), -1))
        ]

    def get_images(self) -> list[np.ndarray]:
        """Return a picture for each episode, not for each robot."""
        return [each.picture(k) for each in self._batches for k in range(each.episodes)]

    def close(self) -> None:
        """There is nothing to release."""

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [getattr(self, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Any = None) -> None:
        setattr(self, attr_name, value)

    def env_method(self, method_name: str, *_: Any, **__: Any) -> list[Any]:
        raise AttributeError(f"a robot is no environment of its own, and has no {method_name}()")

    def env_is_wrapped(self, wrapper_class: Any, indices: Any = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]
