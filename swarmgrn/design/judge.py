"""Scoring controllers on episodes, within a budget, with a checkpoint."""

import zlib
from collections.abc import Callable, Iterator
from functools import lru_cache, partial

import numpy as np

from evolve.checkpoints import Journal
from evolve.settings import SettingError
from sim.backend.workers import BlockRun, Workers
from sim.places import Places
from sim.simulation import block_run
from swarmgrn.design import batches
from swarmgrn.design.genomes import Family
from swarmgrn.design.objectives import Goals
from swarmgrn.design.training import SEARCH, VALIDATION, Draws, Training
from swarmgrn.runs.pools import Pool, share

SCORE_EVERY = 5  # steps, where only the mission's own fitness is wanted


class Scorer:
    """Each row's figures in its own episode, as a mean over the arenas."""

    def __init__(self, training: Training, family: Family, goals: Goals) -> None:
        self._training, self._family, self._goals = training, family, goals
        self._start = lru_cache(maxsize=1024)(training.start)

    def __call__(self, rows: np.ndarray, episodes: np.ndarray, workers: Workers) -> np.ndarray:
        blocks = list(self._blocks(episodes))
        figures = np.zeros((len(rows), len(self._goals.names)))
        results = workers.run(lambda block: self._prepare(*block, rows, episodes), blocks)
        for (_, own), result in zip(blocks, results, strict=True):
            figures[own] += result
        return figures / len(self._training.groups)

    def _blocks(self, episodes: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """A group, and rows that share one of its scenarios."""
        draws, draw_of_row = np.unique(episodes[:, 1], return_inverse=True)
        for group in range(len(self._training.groups)):
            drawn = [self._training.scenario(group, draw) for draw in draws.tolist()]
            for scenario in dict.fromkeys(drawn):
                scenario.world  # noqa: B018 - built once, here, rather than by every thread
                own = np.flatnonzero(np.array([each is scenario for each in drawn])[draw_of_row])
                yield from (
                    (group, own[span.start : span.stop]) for span in scenario.blocks_of(len(own))
                )

    def _prepare(
        self, group: int, own: np.ndarray, rows: np.ndarray, episodes: np.ndarray
    ) -> BlockRun:
        goals, scenario = self._goals, self._training.scenario(group, int(episodes[own[0], 1]))
        starts = [self._start(group, *episode) for episode in episodes[own].tolist()]
        places = Places(scenario) if goals.needs_places else None
        every = 1 if goals.needs_every_step else SCORE_EVERY
        run = block_run(scenario, self._family.batch(rows[own]), starts, every, places)

        def figures() -> np.ndarray:
            return goals.figures(scenario.mission, run.finish(), places and places.arrays(len(own)))

        return run._replace(finish=figures)


class Judge:
    """One evaluation is one row in one episode of each arena. A row that is not valid costs its
    evaluations but is not run, and scores infinity."""

    def __init__(
        self, training: Training, family: Family, goals: Goals, budget: int, pool: Pool
    ) -> None:
        self.training, self.family, self.goals, self.budget = training, family, goals, budget
        self.evaluations = self.robot_steps = 0
        self.samples = batches.samples(budget, pool)  # in a generation of an evolution strategy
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

    def figures(self, rows: np.ndarray, episodes: np.ndarray) -> np.ndarray:
        """(row, episode, figure): every row meets every episode."""
        self.before_batch()
        asked = zlib.crc32(episodes.astype(np.int64).tobytes(), zlib.crc32(_canonical(rows)))
        record = self.journal.replay() if self.journal else None
        if record is None:
            figures = self._run(rows, episodes)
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

    def _run(self, rows: np.ndarray, episodes: np.ndarray) -> np.ndarray:
        figures = np.full((len(rows), len(episodes), len(self.goals.names)), np.inf)
        valid = np.flatnonzero(self.family.is_valid(rows))
        if len(valid):
            order = valid[np.lexsort((valid, *self.family.sorting_keys(rows[valid])))]
            row, episode = (
                np.repeat(order, len(episodes)),
                np.tile(np.arange(len(episodes)), len(order)),
            )
            figures[row, episode] = self._score(rows[row], episodes[episode])
            for group in range(len(self.training.groups)):
                drawn = (self.training.scenario(group, draw) for draw in episodes[:, 1].tolist())
                self.robot_steps += len(valid) * sum(s.steps * s.arena.robots.count for s in drawn)
        return figures


def _canonical(rows: np.ndarray) -> bytes:
    """Without the gains left at their defaults, so that a later release may add more."""
    return rows[~np.isnan(rows)].tobytes()
