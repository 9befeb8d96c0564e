"""Taking out the parts of a controller whose removal costs nothing."""

from typing import Any

import numpy as np

from sim.backend.lanes import WIDTH
from swarmgrn.design.judge import Judge
from swarmgrn.design.structure.space import StructureSpace, as_rows

MIN_EPISODES = 4  # for each trial, or else the noise would decide
NEGLIGIBLE = 0.005  # of the scale of fitness


def pruned(
    judge: Judge, space: StructureSpace, controller: Any, evaluations: int, scale: float
) -> list[Any]:
    """Return ever smaller versions of a controller, from the smallest that seems as good.

    Half of the evaluations find what the removal of each part costs. The rest try removing the
    cheapest one, the cheapest two, and so on, since parts that are idle alone may not be together.
    """
    parts = space.parts(controller)
    if not parts or evaluations // 2 < MIN_EPISODES * (len(parts) + 1):
        return [controller]
    lacking = as_rows([controller, *(space.without(controller, [part]) for part in parts)])
    costs = _costs(judge, lacking, evaluations // 2)
    # A part that changes no episode at all is idle for certain, so it goes first.
    is_inert = (costs[1:] == costs[0]).all(axis=1)
    order = [parts[k] for k in np.lexsort((costs[1:].mean(axis=1), ~is_inert))]
    versions = (space.without(controller, order[:k]) for k in range(len(order)))
    rows = as_rows(list(dict.fromkeys([controller, *versions]))[:WIDTH])
    costs = _costs(judge, rows, evaluations // 2)
    means = costs.mean(axis=1)
    if not np.isfinite(means).any():
        return [controller]
    # The longer versions are alike, so the mean of the better ones is fairer than the best alone.
    noise = np.median(costs[np.isfinite(means)].std(axis=1)) / np.sqrt(costs.shape[1])
    mark = means[means <= means.min() + 3 * noise].mean()
    return rows[np.flatnonzero(means <= mark + noise + NEGLIGIBLE * scale).max() :].tolist()


def _costs(judge: Judge, rows: np.ndarray, evaluations: int) -> np.ndarray:
    """The fitness as (row, episode), or infinity if another row keeps the limits better."""
    metrics = judge.metrics(rows, judge.fresh(evaluations // len(rows), len(rows)))
    violation = judge.goals.scores(metrics.mean(axis=1)).violation
    return np.where(violation[:, None] > violation.min(), np.inf, metrics[..., 0])
