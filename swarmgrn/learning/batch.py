"""Many episodes as one of Gymnasium's vector environments."""

import copy
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv

from arenas.inputs.errors import InputError, quote
from swarmgrn.control.policies.linking import checked_numbers
from swarmgrn.learning.spaces import action_box, observation_box
from swarmgrn.learning.swarms import Seeded, Swarms


class _Cohort(NamedTuple):
    """Episodes that began together. There is only one, unless some were reset on their own."""

    swarms: Swarms
    rows: np.ndarray  # Their indices in the batch.
    is_kept: np.ndarray  # false for one that has been reset since; it runs on, but is ignored


class BatchEnv(Seeded, VectorEnv):
    """See `swarmgrn.batch_env`."""

    def __init__(self, swarms: Swarms) -> None:
        self.swarms, self.num_envs, self.render_mode = swarms, swarms.episodes, swarms.render_mode
        self.metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP, **swarms.metadata}
        self.observation_names, self.action_names = swarms.observation_names, swarms.action_names
        self.max_steps = swarms.scenario.steps
        self.single_observation_space = observation_box(swarms, swarms.robots)
        self.single_action_space = action_box(swarms, swarms.robots)
        self.observation_space = observation_box(swarms, swarms.episodes, swarms.robots)
        self.action_space = action_box(swarms, swarms.episodes, swarms.robots)
        self._cohorts: list[_Cohort] = []
        self._observations, self._rewards = np.empty(0, np.float32), np.zeros(self.num_envs)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_cohorts": []}

    def reset(
        self, *, seed: int | Sequence[int] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[np.ndarray, dict[str, Any]]:
        """`options={"reset_mask": flags}` resets only those episodes, and the rest go on."""
        mask = self._checked_mask((options or {}).get("reset_mask"))
        infos: dict[str, Any] = {}
        self._observations = self._observations.copy()
        self._begin(mask, np.array(self.swarms.draw_seeds(seed), np.uint64)[mask], infos)
        return self._observations, infos

    def step(
        self, actions: Any
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, dict[str, Any]]:
        if not self._cohorts:
            raise RuntimeError("no episode is running; call reset() first")
        ended, truncated = np.zeros((2, self.num_envs), bool)
        infos: dict[str, Any] = {}
        if len(self._cohorts) > 1:
            shape = self.num_envs, self.swarms.robots, len(self.action_names)
            actions = checked_numbers("actions", actions, [shape])
        observations, rewards = np.empty_like(self._observations), np.zeros_like(self._rewards)
        for swarms, rows, is_kept in self._cohorts:
            kept = rows[is_kept]
            if not swarms.running:
                ended[kept] = True
                continue
            if len(self._cohorts) == 1 and is_kept.all():
                observations, rewards = swarms.advance(actions)
            else:
                seen, earned = swarms.advance(actions[rows])
                if rewards.ndim != earned.ndim:  # A user's reward may be for each robot.
                    rewards = np.zeros((self.num_envs, *earned.shape[1:]))
                observations[kept], rewards[kept] = seen[is_kept], earned[is_kept]
            if not swarms.running:
                truncated[kept] = True
                for name, figures in swarms.figures().items():
                    self._tell(infos, name, kept, figures[is_kept])
        self._observations, self._rewards = observations, rewards
        if ended.any():
            self._begin(ended, np.array(self.swarms.draw_seeds(None), np.uint64)[ended], infos)
        return self._observations, rewards, np.zeros(self.num_envs, bool), truncated, infos

    def render(self) -> tuple[np.ndarray, ...] | None:
        """A picture of each episode, if the environment was made with a `render_mode`."""
        if self.render_mode is None:
            return None
        if not self._cohorts:
            raise RuntimeError("no episode has begun; call reset() first")
        pictures = {
            rows[own]: swarms.picture(own)
            for swarms, rows, is_kept in self._cohorts
            for own in np.flatnonzero(is_kept).tolist()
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
        rows, swarms = np.flatnonzero(mask), self.swarms if mask.all() else copy.copy(self.swarms)
        seen = swarms.begin(seeds.tolist())
        if mask.all():
            self._observations = seen
        else:
            self._observations[rows] = seen
        older = (each._replace(is_kept=each.is_kept & ~mask[each.rows]) for each in self._cohorts)
        self._cohorts = [each for each in older if each.is_kept.any()]
        self._cohorts.append(_Cohort(swarms, rows, np.ones(len(rows), bool)))
        self._tell(infos, "seed", rows, seeds)

    def _tell(self, infos: dict[str, Any], name: str, rows: np.ndarray, own: np.ndarray) -> None:
        """Add an array to the infos, with the mask of valid episodes that Gymnasium requires."""
        infos.setdefault(name, np.zeros(self.num_envs, own.dtype))[rows] = own
        infos.setdefault(f"_{name}", np.zeros(self.num_envs, bool))[rows] = True
