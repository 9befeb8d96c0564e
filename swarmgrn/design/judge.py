"""Scoring controllers on episodes, within a budget, with a checkpoint."""

import zlib
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from evolve.checkpoints import Journal
from evolve.settings import SettingError
from sim.backend.templates import Piece, Workload
from sim.backend.workers import Workers
from sim.cutoff import Cutoff
from sim.scenario import Scenario
from sim.trajectories import Trajectories
from sim.workloads import POSITIONS, workload_of
from swarmgrn.design.genomes import Family
from swarmgrn.design.objectives import Goals
from swarmgrn.design.training import SEARCH, VALIDATION, Draws, Training
from swarmgrn.runs.pools import Pool, share

SCORE_EVERY = 5  # Scoring interval, in steps, if only the mission's fitness is needed.


class _Share(NamedTuple):
    """The rows of a batch that run in one scenario."""

    group: int
    scenario: Scenario
    rows: np.ndarray


class Scorer:
    """Computes each row's metrics in its own episode, averaged over the arenas.

    The last column is the row's robot-steps.

    Python runs in one thread at a time, so it works on whole batches and never on single blocks.
    """

    def __init__(self, training: Training, family: Family, goals: Goals) -> None:
        self._training, self._family, self._goals = training, family, goals
        self._start = lru_cache(maxsize=1024)(training.start)

    def __call__(
        self, rows: np.ndarray, episodes: np.ndarray, limits: np.ndarray, workers: Workers
    ) -> np.ndarray:
        arenas = len(self._training.groups)
        shares = [
            share._replace(rows=batch[share.rows])
            for batch in self._family.batches(rows)
            for share in self._shares(episodes[batch])
        ]
        workloads = [
            self._workload(
                share, rows[share.rows], episodes[share.rows], arenas * limits[share.rows], workers
            )
            for share in shares
        ]
        sums = np.zeros((len(rows), len(self._goals.names) + 1))
        for own, parts in zip(shares, workers.run(workloads), strict=True):
            sums[own.rows] += np.concatenate(parts)
        sums[:, :-1] /= arenas
        return sums

    def _shares(self, episodes: np.ndarray) -> list[_Share]:
        shares = []
        for group, members in enumerate(self._training.groups):
            if len(members) == 1:
                shares.append(_Share(group, members[0], np.arange(len(episodes))))
                continue
            draws, draw_of_row = np.unique(episodes[:, 1], return_inverse=True)
            drawn = [self._training.scenario(group, draw) for draw in draws.tolist()]
            for scenario in dict.fromkeys(drawn):
                own = np.array([each is scenario for each in drawn])[draw_of_row]
                shares.append(_Share(group, scenario, np.flatnonzero(own)))
        return shares

    def _workload(
        self,
        share: _Share,
        rows: np.ndarray,
        episodes: np.ndarray,
        limits: np.ndarray,
        workers: Workers,
    ) -> Workload:
        """Build a workload whose pieces return their rows' metrics and robot-steps."""
        goals, scenario = self._goals, share.scenario
        starts = [self._start(share.group, *episode) for episode in episodes.tolist()]
        trajectories = Trajectories(scenario) if goals.needs_positions else None
        every, cutoff = 1 if goals.needs_every_step else SCORE_EVERY, Cutoff(scenario, limits)
        workload = workload_of(
            scenario, self._family.batch(rows), starts, every, trajectories, cutoff
        )

        def of_block(block: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
            assert trajectories
            return goals.metrics(scenario.mission, block[0], trajectories.arrays(block[1]))

        def finish(piece: Piece) -> np.ndarray:
            totals = workload.finish(piece)
            if trajectories:  # a user's objective is given one block at a time
                tracks = piece.output(POSITIONS)
                own = np.hsplit(totals, np.cumsum([track.shape[-1] for track in tracks])[:-1])
                metrics = np.concatenate(workers.map(of_block, zip(own, tracks, strict=True)))
            else:
                metrics = goals.metrics(scenario.mission, totals)
            robot_steps = cutoff.steps[piece.episodes, None] * workload.robots
            return np.concatenate([metrics, robot_steps], axis=1)

        return workload._replace(finish=finish)


class Judge:
    """Evaluates rows within a budget. An evaluation is one row in one episode of each arena.

    An invalid row uses up its evaluations but is not run, and scores infinity.
    """

    def __init__(
        self, training: Training, family: Family, goals: Goals, budget: int, pool: Pool
    ) -> None:
        self.training, self.family, self.goals, self.budget = training, family, goals, budget
        self.evaluations = self.robot_steps = 0
        self.journal: Journal | None = None
        self.before_batch: Callable[[], None] = lambda: None  # it may raise, to end the search
        self._draws = {stream: Draws(stream) for stream in (SEARCH, VALIDATION)}
        self._score = share(pool, partial(Scorer, training, family, goals), training.scenarios)

    @property
    def left(self) -> int:
        return self.budget - self.evaluations

    def fresh(self, count: int, entrants: int, stream: int = SEARCH) -> np.ndarray:
        """Draw episodes that have not been used before."""
        return self._draws[stream].take(count, entrants)

    def metrics(self, rows: np.ndarray, episodes: np.ndarray, limit: float = np.inf) -> np.ndarray:
        """Run every row in every episode, and return the metrics as (row, episode, metric).

        `episodes` is (episode, 3), or (row, episode, 3) to give each row its own.
        Once a row's fitness is sure to exceed `limit`, it is scored on the part that has run.
        """
        self.before_batch()
        record = self.journal.replay() if self.journal else None
        if record is None:
            metrics = self._run(rows, episodes, np.inf if self.goals.needs_every_step else limit)
            if self.journal:
                self.journal.append([self._checksum(rows, episodes), metrics.tolist()])
        elif record[0] == self._checksum(rows, episodes):
            metrics = np.array(record[1])
        else:
            assert self.journal
            raise SettingError(
                f"{self.journal.path}: cannot resume: the candidates differ from those in the "
                "checkpoint; use the package versions that began the run"
            )
        self.evaluations += len(rows) * episodes.shape[-2]
        return metrics

    def _checksum(self, rows: np.ndarray, episodes: np.ndarray) -> int:
        return zlib.crc32(self.family.spelling(rows) + episodes.astype(np.int64).tobytes())

    def _run(self, rows: np.ndarray, episodes: np.ndarray, limit: float) -> np.ndarray:
        count, order = episodes.shape[-2], self.family.running_order(rows)
        metrics = np.full((len(rows), count, len(self.goals.names)), np.inf)
        if lanes := len(order) * count:
            if self.family.shares_episodes:
                episode, rank = divmod(np.arange(lanes), len(order))
            else:
                rank, episode = divmod(np.arange(lanes), count)
            row = order[rank]
            own = episodes[episode] if episodes.ndim == 2 else episodes[row, episode]
            scored = self._score(rows[row], own, np.full(lanes, limit))
            metrics[row, episode] = scored[:, :-1]
            self.robot_steps += int(scored[:, -1].sum())
        return metrics
