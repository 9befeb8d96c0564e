"""Episodes that a learner steps, with their reward. Every kind of environment is built on this."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote
from sim.backend.stages import Plan
from sim.block import Block
from sim.missions.mission import Figures
from sim.scenario import Scenario
from sim.state import Start
from swarmgrn.control.policies.bridge import Bridge, Layout
from swarmgrn.control.policies.linking import PolicyLink, checked_numbers
from swarmgrn.learning.transition import Transition

MAX_ROBOTS = 250_000  # in all the episodes of a batch

Reward = Callable[[Transition], ArrayLike]


class Swarms:
    """Episodes of one scenario, which begin together and end together."""

    def __init__(
        self, scenario: Scenario, episodes: int, layout: Layout, reward: Reward | None
    ) -> None:
        if reward is not None and not callable(reward):
            raise InputError(f"reward must be a function of a Transition, not {quote(reward)}")
        self.scenario, self.robots = scenario, scenario.arena.robots.count
        self.episodes = values.integer("episodes", episodes, 1, MAX_ROBOTS // self.robots)
        self._layout, self._reward = layout, reward
        self.observation_names = Bridge(
            Block(scenario, [scenario.start(0)], range(1)), layout
        ).names
        self.action_names = layout.actions
        self._seeds = np.random.default_rng()
        self._blocks: list[Block] = []
        self._plans: list[Plan] = []
        self.step = 0

    def __getstate__(self) -> dict[str, Any]:
        """A copy must be reset, since plans hold the addresses of the original's arrays."""
        return vars(self) | {"_blocks": [], "_plans": [], "_link": None, "step": 0}

    @property
    def running(self) -> bool:
        return bool(self._blocks) and self.step < self.scenario.steps

    def reset(self, seed: int | None) -> tuple[np.ndarray, list[int]]:
        """The first observations, and the episodes' seeds. They count up from `seed`, if given."""
        if seed is None:
            seeds = self._seeds.integers(values.MAX_SEED, size=self.episodes).tolist()
        else:
            first = values.seed(seed)
            seeds = list(range(first, first + self.episodes))
            self._seeds = np.random.default_rng([first, 1])  # apart from the episode's own stream
        self._begin([self.scenario.start(each) for each in seeds])
        return self._link.observe(0), seeds

    def _begin(self, starts: Sequence[Start]) -> None:
        spans = self.scenario.blocks_of(self.episodes)
        self._blocks = [
            Block(self.scenario, starts, span, old.state if old else None)
            for span, old in zip_longest(spans, self._blocks)
        ]
        for block in self._blocks:
            block.plan().run(0)
        self._link = PolicyLink(self._blocks, self._layout)
        self._plans = list(map(Block.plan, self._blocks, self._link.acting))
        self.step, self._owed = 0, np.zeros(self.episodes)

    def advance(self, actions: Any) -> tuple[np.ndarray, np.ndarray]:
        """The next observations, and the rewards: for each episode, or for each of its robots."""
        if not self.running:
            raise RuntimeError("no episode is running; call reset() first")
        self._link.command(self.step, actions)
        self.step += 1
        observations = self._link.observe(self.step, self._plans)
        team = self._team_reward()
        if self._reward is None:
            return observations, team
        time = round(self.step * self.scenario.arena.task.time_step, 9)
        named = dict(zip(self.observation_names, np.moveaxis(observations, -1, 0), strict=True))
        taken = np.asarray(actions).clip(-1, 1)
        rewards = self._reward(Transition(time, team, named, taken, **self.truth()))
        shapes = [(self.episodes,), (self.episodes, self.robots)]
        with located(f"step {self.step}"):
            return observations, checked_numbers("rewards", rewards, shapes).astype(float)

    def _team_reward(self) -> np.ndarray:
        """Minus the growth of (steps scored) * (fitness so far), so that it sums to the fitness."""
        scored = self.step - self.scenario.arena.settle_steps
        if scored <= 0:
            return np.zeros(self.episodes)
        before, self._owed = self._owed, scored * self.scenario.mission.cost(self._totals())
        return before - self._owed

    def figures(self) -> Figures:
        """The mission's measures and its fitness, for each episode."""
        totals, mission = self._totals(), self.scenario.mission
        return mission.figures(totals) | {"fitness": mission.cost(totals)}

    def truth(self) -> dict[str, np.ndarray]:
        """What no robot knows, under the names that `Transition` gives it."""
        if not self._blocks:
            raise RuntimeError("no episode has begun; call reset() first")
        bodies = [block.state.bodies for block in self._blocks]
        targets = [block.state.targets for block in self._blocks]

        def joined(parts: Sequence[Any], field: str) -> np.ndarray:
            return self._joined([getattr(part, field) for part in parts]).T

        return {
            "robots": np.stack([joined(bodies, "x"), joined(bodies, "y")], axis=-1),
            "targets": np.stack([joined(targets, "x"), joined(targets, "y")], axis=-1),
            "breach": joined(bodies, "breach") > 0,
            "contact": joined(bodies, "hit_wall") + joined(bodies, "hit_robot") > 0,
            "failed": joined(bodies, "failed") > 0,
        }

    def _totals(self) -> np.ndarray:
        return self._joined([block.state.totals for block in self._blocks])

    def _joined(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        """As (row, episode), from (row, lane) for each block."""
        used = len(self._blocks[0].episodes)
        return np.concatenate([rows[:, :used] for rows in arrays], axis=1)[:, : self.episodes]
