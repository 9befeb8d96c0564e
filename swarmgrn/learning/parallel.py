"""One episode as a PettingZoo parallel environment."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium.spaces import Box
from pettingzoo import ParallelEnv

from arenas.inputs.errors import InputError, quote
from swarmgrn.control.policies.linking import checked_numbers
from swarmgrn.learning.episode_batch import EpisodeBatch, SeededEnv
from swarmgrn.learning.spaces import action_box, observation_box

ByRobot = dict[str, Any]


class SwarmEnv(SeededEnv, ParallelEnv):
    """See `swarmgrn.parallel_env`."""

    def __init__(self, batch: EpisodeBatch) -> None:
        self.batch, self.render_mode = batch, batch.render_mode
        self.metadata = {"name": "swarmgrn_v0", "is_parallelizable": True, **batch.metadata}
        self.observation_names, self.action_names = batch.observation_names, batch.action_names
        self.max_steps = batch.scenario.steps
        self.possible_agents = [f"robot_{number}" for number in range(batch.robots)]
        self.agents: list[str] = []
        self.observation_spaces = {name: observation_box(batch) for name in self.possible_agents}
        self.action_spaces = {name: action_box(batch) for name in self.possible_agents}
        bodies = batch.robots + len(batch.scenario.arena.targets)
        self.state_space = Box(-np.inf, np.inf, (2 * bodies,), np.float32)

    def observation_space(self, agent: str) -> Box:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> Box:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[ByRobot, ByRobot]:
        observations = self.batch.reset(seed)
        self.agents = list(self.possible_agents)
        return self._by_robot(observations[0]), self._infos()

    def step(self, actions: ByRobot) -> tuple[ByRobot, ByRobot, ByRobot, ByRobot, ByRobot]:
        batch = self.batch
        observations, rewards = batch.advance([self._rows(actions)] if self.agents else None)
        if not batch.running:
            self.agents = []
        return (
            self._by_robot(observations[0]),
            self._by_robot(np.broadcast_to(rewards[0], batch.robots).tolist()),
            dict.fromkeys(self.possible_agents, False),
            dict.fromkeys(self.possible_agents, not batch.running),
            self._infos(),
        )

    def state(self) -> np.ndarray:
        """Return the true (x, y) of each robot and then of each target, for a central critic."""
        ground_truth = self.batch.ground_truth()
        return np.concatenate([ground_truth["robots"], ground_truth["targets"]], axis=None)

    def render(self) -> np.ndarray | None:
        """Draw the episode, if the environment was made with a `render_mode`."""
        return self.batch.picture(0) if self.render_mode else None

    def _rows(self, actions: Any) -> list[np.ndarray]:
        if not isinstance(actions, Mapping):
            raise InputError(f"actions must be a dictionary by robot, not {quote(actions)}")
        if unknown := [name for name in actions if name not in self.action_spaces]:
            raise InputError(f"actions: no robot is called {quote(unknown[0])}")
        if missing := [name for name in self.agents if name not in actions]:
            raise InputError(f"actions: there is none for {missing[0]}")
        shapes = [(len(self.action_names),)]
        return [checked_numbers(f"actions[{n!r}]", actions[n], shapes) for n in self.agents]

    def _by_robot(self, rows: Any) -> ByRobot:
        return dict(zip(self.possible_agents, rows, strict=True))

    def _infos(self) -> ByRobot:
        """Build the infos. Their keys and types never change, since TorchRL makes tensors of them.

        A measure that has no value yet is infinite. NaN would make equal runs compare as unequal.
        """
        metrics = {name: float(values[0]) for name, values in self.batch.metrics().items()}
        shared = {name: math.inf if math.isnan(x) else x for name, x in metrics.items()}
        shared["seed"] = self.batch.seeds[0]
        failed = self.batch.ground_truth()["failed"][0].tolist()
        return self._by_robot({"failed": each, **shared} for each in failed)
