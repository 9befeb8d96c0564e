"""Scoring controllers on episodes, within a budget, with a checkpoint."""

import zlib
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from evolve.checkpoints import Journal
from evolve.settings import SettingError
from sim.backend.workers import BlockRun, Workers
from sim.cutoff import Cutoff
from sim.places import Places
from sim.scenario import Scenario
from sim.simulation import block_run
from swarmgrn.design import batches
from swarmgrn.design.genomes import Family
from swarmgrn.design.objectives import Goals
from swarmgrn.design.training import SEARCH, VALIDATION, Draws, Training
from swarmgrn.runs.pools import Pool, share

SCORE_EVERY = 5  # steps, where only the mission's own fitness is wanted


class _Share(NamedTuple):
    """The rows of a batch that meet one scenario."""

    group: int
    scenario: Scenario
    rows: np.ndarray


class Scorer:
    """Each row's figures in its own episode, as a mean over the arenas; and lastly its robot-steps.

    Python runs in one thread at a time, so as little as possible is done for each block.
    """

    def __init__(self, training: Training, family: Family, goals: Goals) -> None:
        self._training, self._family, self._goals = training, family, goals
        self._start = lru_cache(maxsize=1024)(training.start)

    def __call__(
        self, rows: np.ndarray, episodes: np.ndarray, limits: np.ndarray, workers: Workers
    ) -> np.ndarray:
        goals, arenas, shares = self._goals, len(self._training.groups), self._shares(episodes)
        blocks = [
            (share, share.rows[span.start : span.stop])
            for share in shares
            for span in share.scenario.blocks_of(len(share.rows))
        ]
        batch = rows, episodes, arenas * limits
        results = iter(workers.run(lambda block: self._prepare(*block, *batch), blocks))
        sums = np.zeros((len(rows), len(goals.names) + 1))
        for _, scenario, own in shares:
            parts = islice(results, len(scenario.blocks_of(len(own))))
            found, steps = map(np.concatenate, zip(*parts, strict=True))
            figures = found if goals.needs_places else goals.figures(scenario.mission, found.T)
            sums[own] += np.column_stack([figures, steps * scenario.arena.robots.count])
        sums[:, :-1] /= arenas
        return sums

    def _shares(self, episodes: np.ndarray) -> list[_Share]:
        draws, draw_of_row = np.unique(episodes[:, 1], return_inverse=True)
        shares = []
        for group in range(len(self._training.groups)):
            drawn = [self._training.scenario(group, draw) for draw in draws.tolist()]
            for scenario in dict.fromkeys(drawn):
                scenario.world  # noqa: B018 - built once, here, rather than by every thread
                own = np.array([each is scenario for each in drawn])[draw_of_row]
                shares.append(_Share(group, scenario, np.flatnonzero(own)))
        return shares

    def _prepare(
        self,
        share: _Share,
        own: np.ndarray,
        rows: np.ndarray,
        episodes: np.ndarray,
        limits: np.ndarray,
    ) -> BlockRun:
        """It finishes with each row's totals and steps. Places are too large to keep, so if they
        are wanted, it gives figures for totals."""
        goals, scenario = self._goals, share.scenario
        starts = [self._start(share.group, *episode) for episode in episodes[own].tolist()]
        places = Places(scenario) if goals.needs_places else None
        every = 1 if goals.needs_every_step else SCORE_EVERY
        batch, cutoff = self._family.batch(rows[own]), Cutoff(scenario, limits[own])
        run = block_run(scenario, batch, starts, every, places, cutoff=cutoff)

        def finish() -> tuple[np.ndarray, np.ndarray]:
            totals = run.finish()
            if places:
                figures = goals.figures(scenario.mission, totals, places.arrays(len(own)))
                return figures, cutoff.steps
            return totals.T, cutoff.steps

        return run._replace(finish=finish)


class Judge:
    """One evaluation is one row in one episode of each arena. A row that is not valid costs its
    evaluations but is not run, and scores infinity."""

    def __init__(
        self, training: Training, family: Family, goals: Goals, budget: int, pool: Pool
    ) -> None:
        self.training, self.family, self.goals, self.budget = training, family, goals, budget
        self.evaluations = self.robot_steps = 0
        self.samples = batches.samples(budget, pool)  # in a generation of an evolution strategy
        self.widening = batches.widening(budget, pool)
        self.journal: Journal | None = None
        self.before_batch: Callable[[], None] = lambda: None  # it may raise, to end the search
        self._draws = {stream: Draws(stream) for stream in (SEARCH, VALIDATION)}
        self._score = share(pool, partial(Scorer, training, family, goals), training.scenarios)

    @property
    def left(self) -> int:
        return self.budget - self.evaluations

    def fresh(self, count: int, entrants: int, stream: int = SEARCH) -> np.ndarray:
        """Episodes that no one has met."""
        return self._draws[stream].take(count, entrants)

    def figures(self, rows: np.ndarray, episodes: np.ndarray, limit: float = np.inf) -> np.ndarray:
        """(row, episode, figure): every row meets every episode.

        Once a row's fitness is sure to pass `limit`, it is judged by the part that it has run.
        """
        self.before_batch()
        asked = zlib.crc32(
            episodes.astype(np.int64).tobytes(), zlib.crc32(self.family.spelling(rows))
        )
        record = self.journal.replay() if self.journal else None
        if record is None:
            figures = self._run(rows, episodes, np.inf if self.goals.needs_every_step else limit)
            if self.journal:
                self.journal.append([asked, figures.tolist()])
        elif record[0] == asked:
            figures = np.array(record[1])
        else:
            assert self.journal
            raise SettingError(
                f"{self.journal.path}: the search no longer takes the course that this checkpoint "
                "records; resume with the package versions that began it"
            )
        self.evaluations += len(rows) * len(episodes)
        return figures

    def _run(self, rows: np.ndarray, episodes: np.ndarray, limit: float) -> np.ndarray:
        figures = np.full((len(rows), len(episodes), len(self.goals.names)), np.inf)
        valid = np.flatnonzero(self.family.is_valid(rows))
        if len(valid):
            order = valid[np.lexsort((valid, *self.family.sorting_keys(rows[valid])))]
            row, episode = (
                np.repeat(order, len(episodes)),
                np.tile(np.arange(len(episodes)), len(order)),
            )
            if self.family.shares_episodes:
                row, episode = (a.reshape(len(order), -1).T.ravel() for a in (row, episode))
            scored = self._score(rows[row], episodes[episode], np.full(len(row), limit))
            figures[row, episode] = scored[:, :-1]
            self.robot_steps += int(scored[:, -1].sum())
        return figures
