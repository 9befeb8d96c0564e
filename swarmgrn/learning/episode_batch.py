"""Episodes that a learner steps, with their reward. Every kind of environment is built on this."""

import warnings
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote, unknown
from sim.backend.stages import StagePlan
from sim.block import Block
from sim.missions.mission import Metrics
from sim.scenario import Scenario
from swarmgrn.control.policies.bridge import PolicyLayout
from swarmgrn.control.policies.linking import PolicyLink, checked_numbers
from swarmgrn.learning.transition import Transition

if TYPE_CHECKING:
    from swarmgrn.learning.rendering import Renderer

RENDER_MODES = ["rgb_array"]
MAX_ROBOTS = 250_000  # The limit over all the episodes of a batch.

Reward = Callable[[Transition], ArrayLike]


class EpisodeBatch:
    """A batch of episodes of one scenario, which begin together and end together."""

    def __init__(
        self,
        scenario: Scenario,
        episodes: int,
        neighbours: int,
        talks: bool,
        reward: Reward | None,
        render_mode: str | None,
    ) -> None:
        if reward is not None and not callable(reward):
            raise InputError(f"reward must be a function of a Transition, not {quote(reward)}")
        if render_mode not in (None, *RENDER_MODES):
            raise unknown("render_mode", render_mode, RENDER_MODES)
        if reward is None and not scenario.mission.has_fitness:
            cause = f"{scenario.arena.name} has no target and no score, so every reward is 0"
            warnings.warn(f"{cause}; add a [[score]], or give a reward function", stacklevel=3)
        self.scenario, self.robots = scenario, scenario.arena.robots.count
        self.episodes = values.integer("episodes", episodes, 1, MAX_ROBOTS // self.robots)
        layout = PolicyLayout.whole(
            Block(scenario, [scenario.start(0)], range(1)), neighbours, talks
        )
        self._layout, self._reward, self.render_mode = layout, reward, render_mode
        self.observation_names, self.action_names = layout.observations, layout.actions
        rate = max(round(1 / scenario.arena.task.time_step), 1)
        self.metadata = {"render_modes": RENDER_MODES, "render_fps": rate}
        self.rng = np.random.default_rng()  # It draws the seeds of episodes that are given none.
        self.rng_seed: int | None = None  # It is None unless a user has seeded `rng`.
        self.seeds: list[int] = []
        self._blocks: list[Block] = []
        self._plans: list[StagePlan] = []
        self._renderers: dict[int, Renderer] = {}
        self.step = 0

    def __getstate__(self) -> dict[str, Any]:
        """A copy must be reset, since plans hold the addresses of the original's arrays."""
        emptied: dict[str, Any] = {"_blocks": [], "_plans": [], "_link": None, "_renderers": {}}
        return vars(self) | emptied | {"step": 0}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Reseed an unseeded copy, since libraries make many environments by copying one."""
        vars(self).update(state)
        if self.rng_seed is None:
            self.rng = np.random.default_rng()

    @property
    def running(self) -> bool:
        return bool(self._blocks) and self.step < self.scenario.steps

    def draw_seeds(self, seed: int | Sequence[int] | None) -> list[int]:
        """Return a seed for each episode: counting up from `seed`, as listed, or at random."""
        if seed is None:
            return self.rng.integers(values.MAX_SEED, size=self.episodes).tolist()
        if isinstance(seed, Sequence | np.ndarray) and not isinstance(seed, str):
            seeds = [values.seed(each) for each in seed]
        else:
            seeds = [values.seed(seed) + k for k in range(self.episodes)]
        if len(seeds) != self.episodes:
            raise InputError(f"seed must be one number or {self.episodes}, not {len(seeds)}")
        # The 1 makes this stream independent of the episode's own.
        self.rng_seed, self.rng = seeds[0], np.random.default_rng([seeds[0], 1])
        return seeds

    def reset(self, seed: int | None) -> np.ndarray:
        return self.begin(self.draw_seeds(seed))

    def begin(self, seeds: list[int]) -> np.ndarray:
        """Start an episode for each seed, and return the first observations."""
        self.seeds, self.episodes, self._renderers = seeds, len(seeds), {}
        starts = [self.scenario.start(each) for each in seeds]
        spans = self.scenario.blocks_of(len(seeds))
        self._blocks = [
            Block(self.scenario, starts, span, old.state if old else None)
            for span, old in zip_longest(spans, self._blocks)
        ]
        for block in self._blocks:
            block.plan().run(0)
        self._link = PolicyLink(self._blocks, self._layout)
        self._plans = list(map(Block.plan, self._blocks, self._link.acting))
        self.step, self._earned = 0, np.zeros(self.episodes)
        return self._link.observe(0)

    def advance(self, actions: Any) -> tuple[np.ndarray, np.ndarray]:
        """Take a step. Return the observations, and a reward for each episode or for each robot."""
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
        rewards = self._reward(
            Transition(time, team, named, taken, **self.ground_truth(), layers=self._layers())
        )
        shapes = [(self.episodes,), (self.episodes, self.robots)]
        with located(f"step {self.step}"):
            return observations, checked_numbers("rewards", rewards, shapes).astype(float)

    def _team_reward(self) -> np.ndarray:
        """Return the shared reward, which sums to the score or to -fitness x scored steps."""
        scored = self.step - self.scenario.arena.settle_steps
        if scored <= 0:
            return np.zeros(self.episodes)
        before, self._earned = self._earned, self.scenario.mission.earned(self._totals(), scored)
        return self._earned - before

    def picture(self, episode: int) -> np.ndarray:
        from swarmgrn.learning.rendering import Renderer  # This loads pygame.

        if not self._blocks:
            raise RuntimeError("no episode has begun; call reset() first")
        block, lane = divmod(episode, len(self._blocks[0].episodes))
        frame = self._blocks[block].frame(lane, self.step, 0.0)
        if episode not in self._renderers:
            self._renderers[episode] = Renderer(self.scenario, self.seeds[episode], frame)
        return self._renderers[episode].draw(frame)

    def metrics(self) -> Metrics:
        """Return the mission's measures and its fitness, for each episode."""
        totals, mission = self._totals(), self.scenario.mission
        with np.errstate(invalid="ignore"):  # There is no fitness until a step is scored.
            return mission.metrics(totals) | {"fitness": mission.cost(totals)}

    def ground_truth(self) -> dict[str, np.ndarray]:
        """Return the true state that robots cannot observe, under the names of `Transition`."""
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

    def _layers(self) -> dict[str, np.ndarray]:
        layers = [block.referee.layers() for block in self._blocks]
        return {name: self._joined([each[name] for each in layers]).T for name in layers[0]}

    def _totals(self) -> np.ndarray:
        return self._joined([block.state.totals for block in self._blocks])

    def _joined(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        """Join each block's array (row, lane) into one array (row, episode)."""
        used = len(self._blocks[0].episodes)
        return np.concatenate([rows[:, :used] for rows in arrays], axis=1)[:, : self.episodes]


class SeededEnv:
    """Gives an environment Gymnasium's `np_random`, from which its episodes' seeds are drawn."""

    batch: EpisodeBatch

    @property
    def np_random(self) -> np.random.Generator:
        return self.batch.rng

    @np_random.setter
    def np_random(self, generator: np.random.Generator) -> None:
        self.batch.rng, self.batch.rng_seed = generator, -1  # To Gymnasium, -1 is an unknown seed.

    @property
    def np_random_seed(self) -> int:
        return -1 if self.batch.rng_seed is None else self.batch.rng_seed
