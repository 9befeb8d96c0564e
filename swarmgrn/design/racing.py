"""Racing: telling good controllers from lucky ones, by running more episodes."""

import math
from typing import NamedTuple

import numpy as np

from evolve.population import Population, Scores
from evolve.selection.dominance import front_rows
from swarmgrn.design.judge import Judge
from swarmgrn.design.objectives import Goals
from swarmgrn.design.training import VALIDATION

FIRST_HEAT, SECOND_HEAT = 32, 8  # The number of entrants in each heat.
FULL_RACE = 256  # evaluations
VALIDATION_SHARE, MAX_VALIDATION = 0.07, 4096
NEGLIGIBLE = 0.002  # A difference in fitness equal to 0.2% of the time entrapped.
# Below this fitness, the arenas are too easy to tell networks apart, and the smallest is the
# likeliest to suit a harder one.
FLAWLESS = 0.005
CONFIDENCE = 1.645  # standard errors: one-sided, 95%


class Standings(NamedTuple):
    rows: np.ndarray
    metrics: np.ndarray  # (row, metric): means over episodes


def with_sizes(judge: Judge, metrics: np.ndarray, sizes: np.ndarray) -> Scores:
    scores = judge.goals.scores(metrics)
    return Scores(np.column_stack([scores.objectives, sizes]), scores.violation)


def promising(scores: Scores | Population, count: int) -> np.ndarray:
    """Pick `count` rows: up to half from the front, fittest first, then the fittest of the rest."""
    fittest = np.lexsort((scores.objectives[:, 0], scores.violation))
    on_front = fittest[np.isin(fittest, front_rows(scores))][: count // 2]
    return np.concatenate([on_front, fittest[~np.isin(fittest, on_front)]])[:count]


def race(judge: Judge, entrants: np.ndarray, sizes: np.ndarray, evaluations: int) -> np.ndarray:
    """Race the entrants, and return their metrics. All run a few episodes; the best run more.

    It takes no more than `evaluations`, which must be at least one for each.
    """
    count = len(entrants)
    few = max(evaluations // 2 // count, 1)
    metrics = judge.metrics(entrants, judge.fresh(few, count)).mean(axis=1)
    best = promising(with_sizes(judge, metrics, sizes), SECOND_HEAT)
    best = best[np.isfinite(metrics[best]).all(axis=1)]
    if len(best) and (more := (evaluations - few * count) // len(best)):
        again = judge.metrics(entrants[best], judge.fresh(more, len(best))).mean(axis=1)
        first, metrics[best] = metrics[best], (few * metrics[best] + more * again) / (few + more)
        # If the leaders have turned out worse than they looked, the rest must not overtake them.
        sound = np.isfinite(again).all(axis=1)
        if sound.any():
            before, after = first[sound, 0], metrics[best[sound], 0]
            worsening = np.median((after - before) / np.where(before, np.abs(before), 1))
            rest = np.setdiff1d(np.flatnonzero(np.isfinite(metrics[:, 0])), best)
            metrics[rest, 0] += np.abs(metrics[rest, 0]) * max(worsening, 0)
    return metrics


def validation_budget(budget: int) -> int:
    return min(int(VALIDATION_SHARE * budget), MAX_VALIDATION)


def validate(judge: Judge, finalists: np.ndarray) -> np.ndarray:
    """Spend the rest of the budget on episodes that the search never saw.

    Returns the metrics as (finalist, episode, metric). There may be no episodes at all.
    """
    count, spare = divmod(judge.left, len(finalists))
    episodes = judge.fresh(count + 1, len(finalists), VALIDATION)
    metrics = np.empty((len(finalists), 0, len(judge.goals.names)))
    if count:
        metrics = judge.metrics(finalists, episodes[:count])
    if spare:  # An episode that only some finalists ran would bias the choice.
        judge.metrics(finalists[:spare], episodes[count:])
    return metrics


def good_enough(goals: Goals) -> float:
    return FLAWLESS if goals.is_missions_fitness else -math.inf


def chosen(judge: Judge, metrics: np.ndarray, sizes: np.ndarray) -> int:
    """Return the index of the smallest candidate on the front that is not clearly worse.

    `metrics` holds the metrics as (candidate, episode, metric).
    """
    front = front_rows(with_sizes(judge, metrics.mean(axis=1), sizes))
    if not len(front) or not np.isfinite(metrics[front, :, 0]).all():
        return 0
    enough = good_enough(judge.goals)
    return int(front[smallest_not_clearly_worse(metrics[front, :, 0], sizes[front], enough)])


def smallest_not_clearly_worse(
    fitness: np.ndarray,
    sizes: np.ndarray,
    enough: float = -math.inf,
    confidence: float = CONFIDENCE,
) -> int:
    """Return the index of the smallest candidate that is not clearly worse than the best.

    `fitness` is (candidate, episode), on the same episodes. A mean that is good `enough` is never
    worse.
    """
    means = fitness.mean(axis=1)
    losses = fitness - fitness[means.argmin()]
    count = fitness.shape[1]
    error = losses.std(axis=1, ddof=1) / math.sqrt(count) if count > 1 else 0
    fair = np.flatnonzero(
        (losses.mean(axis=1) - confidence * error <= NEGLIGIBLE) | (means <= enough)
    )
    return int(fair[np.lexsort((means[fair], sizes[fair]))[0]])
