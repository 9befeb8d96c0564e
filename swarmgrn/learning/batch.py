"""Many episodes as one of Gymnasium's vector environments."""

import copy
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv

from arenas.inputs.errors import InputError, quote
from swarmgrn.control.policies.linking import checked_numbers
from swarmgrn.learning.episode_batch import EpisodeBatch, SeededEnv
from swarmgrn.learning.spaces import action_box, observation_box


class _Cohort(NamedTuple):
    """Episodes that began together. There is only one, unless some were reset on their own."""

    batch: EpisodeBatch
    rows: np.ndarray  # Their indices in the batch.
    is_kept: np.ndarray  # It is false for an episode that was reset since, which runs on unused.


class BatchEnv(SeededEnv, VectorEnv):
    """See `swarmgrn.batch_env`."""

    def __init__(self, batch: EpisodeBatch) -> None:
        self.batch, self.num_envs, self.render_mode = batch, batch.episodes, batch.render_mode
        self.metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP, **batch.metadata}
        self.observation_names, self.action_names = batch.observation_names, batch.action_names
        self.max_steps = batch.scenario.steps
        self.single_observation_space = observation_box(batch, batch.robots)
        self.single_action_space = action_box(batch, batch.robots)
        self.observation_space = observation_box(batch, batch.episodes, batch.robots)
        self.action_space = action_box(batch, batch.episodes, batch.robots)
        self._cohorts: list[_Cohort] = []
        self._observations, self._rewards = np.empty(0, np.float32), np.zeros(self.num_envs)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_cohorts": []}

    def reset(
        self, *, seed: int | Sequence[int] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[np.ndarray, dict[str, Any]]:
        """Begin new episodes: all, or only those in `options={"reset_mask": flags}`."""
        mask = self._checked_mask((options or {}).get("reset_mask"))
        infos: dict[str, Any] = {}
        self._observations = self._observations.copy()
        self._begin(mask, np.array(self.batch.draw_seeds(seed), np.uint64)[mask], infos)
        return self._observations, infos

    def step(
        self, actions: Any
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, dict[str, Any]]:
        if not self._cohorts:
            raise RuntimeError("no episode is running; call reset() first")
        ended, truncated = np.zeros((2, self.num_envs), bool)
        infos: dict[str, Any] = {}
        if len(self._cohorts) > 1:
            shape = self.num_envs, self.batch.robots, len(self.action_names)
            actions = checked_numbers("actions", actions, [shape])
        observations, rewards = np.empty_like(self._observations), np.zeros_like(self._rewards)
        for batch, rows, is_kept in self._cohorts:
            kept = rows[is_kept]
            if not batch.running:
                ended[kept] = True
                continue
            if len(self._cohorts) == 1 and is_kept.all():
                observations, rewards = batch.advance(actions)
            else:
                seen, earned = batch.advance(actions[rows])
                if rewards.ndim != earned.ndim:  # A user's reward may be for each robot.
                    rewards = np.zeros((self.num_envs, *earned.shape[1:]))
                observations[kept], rewards[kept] = seen[is_kept], earned[is_kept]
            if not batch.running:
                truncated[kept] = True
                for name, values in batch.metrics().items():
                    self._put_info(infos, name, kept, values[is_kept])
        self._observations, self._rewards = observations, rewards
        if ended.any():
            self._begin(ended, np.array(self.batch.draw_seeds(None), np.uint64)[ended], infos)
        return self._observations, rewards, np.zeros(self.num_envs, bool), truncated, infos

    def render(self) -> tuple[np.ndarray, ...] | None:
        """Draw each episode, if the environment was made with a `render_mode`."""
        if self.render_mode is None:
            return None
        if not self._cohorts:
            raise RuntimeError("no episode has begun; call reset() first")
        pictures = {
            rows[index]: batch.picture(index)
            for batch, rows, is_kept in self._cohorts
            for index in np.flatnonzero(is_kept).tolist()
        }
        return tuple(pictures[row] for row in range(self.num_envs))

    def _checked_mask(self, given: Any) -> np.ndarray:
        mask = np.ones(self.num_envs, bool) if given is None else np.asarray(given)
        if mask.dtype != bool or mask.shape != (self.num_envs,) or not mask.any():
            raise InputError(
                f"reset_mask must be {self.num_envs} booleans, of which one at least is true, "
                f"not {quote(given)}"
            )
        if not (mask.all() or self._cohorts):
            raise RuntimeError("the first reset must be of all the episodes")
        return mask

    def _begin(self, mask: np.ndarray, seeds: np.ndarray, infos: dict[str, Any]) -> None:
        rows, batch = np.flatnonzero(mask), self.batch if mask.all() else copy.copy(self.batch)
        seen = batch.begin(seeds.tolist())
        if mask.all():
            self._observations = seen
        else:
            self._observations[rows] = seen
        older = (each._replace(is_kept=each.is_kept & ~mask[each.rows]) for each in self._cohorts)
        self._cohorts = [each for each in older if each.is_kept.any()]
        self._cohorts.append(_Cohort(batch, rows, np.ones(len(rows), bool)))
        self._put_info(infos, "seed", rows, seeds)

    def _put_info(
        self, infos: dict[str, Any], name: str, rows: np.ndarray, values: np.ndarray
    ) -> None:
        """Add an array to the infos, with the mask of valid episodes that Gymnasium requires."""
        infos.setdefault(name, np.zeros(self.num_envs, values.dtype))[rows] = values
        infos.setdefault(f"_{name}", np.zeros(self.num_envs, bool))[rows] = True
