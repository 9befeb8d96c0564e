"""Searching one controller's gains and real numbers, with a fresh episode for each generation."""

from collections.abc import Callable, Sequence

import numpy as np

from evolve.algorithms.snes import SNES
from evolve.population import Scores
from evolve.search import Algorithm
from sim.backend.lanes import WIDTH
from swarmgrn.design.genomes import Variations
from swarmgrn.design.judge import Judge
from swarmgrn.design.structure.space import Retunings

# A gain that training never exercises would drift, and then fail in another arena. So moving a gain
# by a fraction d of its range costs DRIFT_COST * d**2 of the fitness.
DRIFT_COST = 0.05

Merit = Callable[[np.ndarray], np.ndarray]  # turns rows of objectives into one cost each


def fitness_alone(objectives: np.ndarray) -> np.ndarray:
    return objectives[:, 0]


def polish(
    judge: Judge,
    algorithm: Algorithm,
    variations: Variations | Retunings,
    evaluations: int,
    merit: Merit = fitness_alone,
) -> np.ndarray:
    """Optimise a controller's numbers, and return the last full generation's points, best first."""
    end, last, last_scores = judge.evaluations + evaluations, variations.start[None], Scores([0])
    while judge.evaluations < end:
        points = algorithm.ask(end - judge.evaluations)
        metrics = judge.metrics(variations.rows(points), judge.fresh(1, len(points)))[:, 0]
        algorithm.tell(scores := _scores(judge, variations, points, metrics, merit))
        if len(points) >= len(last):
            last, last_scores = points, scores
    algorithm.end_generation()
    return last[np.lexsort((last_scores.objectives[:, 0], last_scores.violation))]


def polish_together(
    judge: Judge, lines: Sequence[tuple[SNES, Variations]], evaluations: int
) -> None:
    """Polish several controllers in lockstep, so that their generations make one wide batch.

    Their strategies must have one size. Each gets `evaluations`, and ends exactly as it would if
    they were polished one after another.
    """
    if not lines:
        return
    lefts = range(evaluations, 0, -lines[0][0].size)
    episodes = np.stack([judge.fresh(len(lefts), WIDTH) for _ in lines], axis=1)
    for left, own_episodes in zip(lefts, episodes, strict=True):
        asked = [(strategy, variations, strategy.ask(left)) for strategy, variations in lines]
        rows = np.concatenate([variations.rows(points) for _, variations, points in asked])
        size = len(rows) // len(lines)
        metrics = judge.metrics(rows, own_episodes.repeat(size, axis=0)[:, None])
        by_line = metrics.reshape(len(lines), size, -1)
        for (strategy, variations, points), own in zip(asked, by_line, strict=True):
            strategy.tell(_scores(judge, variations, points, own, fitness_alone))
    for strategy, _ in lines:
        strategy.end_generation()


def _scores(
    judge: Judge,
    variations: Variations | Retunings,
    points: np.ndarray,
    metrics: np.ndarray,
    merit: Merit,
) -> Scores:
    space, scores = variations.space, judge.goals.scores(metrics)
    drift = ((points[:, : len(space)] - space.default_shares) ** 2).sum(axis=1)
    with np.errstate(invalid="ignore"):
        cost = merit(scores.objectives)
        return Scores(cost + np.abs(cost) * DRIFT_COST * drift, scores.violation)
