"""Many episodes as one of Gymnasium's vector environments."""

from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv

from swarmgrn.learning.spaces import action_box, observation_box
from swarmgrn.learning.swarms import Swarms


class BatchEnv(VectorEnv):
    """See `swarmgrn.batch_env`."""

    def __init__(self, swarms: Swarms) -> None:
        self.swarms, self.num_envs = swarms, swarms.episodes
        self.metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP, "render_modes": []}
        self.observation_names, self.action_names = swarms.observation_names, swarms.action_names
        self.max_steps = swarms.scenario.steps
        self.single_observation_space = observation_box(swarms, swarms.robots)
        self.single_action_space = action_box(swarms, swarms.robots)
        self.observation_space = observation_box(swarms, swarms.episodes, swarms.robots)
        self.action_space = action_box(swarms, swarms.episodes, swarms.robots)
        self._last_rewards: np.ndarray | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[np.ndarray, dict[str, Any]]:
        observations, seeds = self.swarms.reset(seed)
        return observations, self._infos({"seed": np.array(seeds, np.uint64)})

    def step(
        self, actions: Any
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, dict[str, Any]]:
        swarms = self.swarms
        if self._last_rewards is not None and swarms.step == self.max_steps:
            observations, infos = self.reset()
            rewards = np.zeros_like(self._last_rewards)
        else:
            observations, rewards = swarms.advance(actions)
            infos = {} if swarms.running else self._infos(swarms.figures())
        self._last_rewards, truncated = rewards, np.full(self.num_envs, not swarms.running)
        return observations, rewards, np.zeros(self.num_envs, bool), truncated, infos

    def _infos(self, arrays: dict[str, np.ndarray]) -> dict[str, Any]:
        """Gymnasium asks for a mask beside each, of the episodes that have it."""
        return arrays | {f"_{name}": np.ones(self.num_envs, bool) for name in arrays}
