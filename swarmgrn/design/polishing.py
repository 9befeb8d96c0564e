"""Searching one controller's gains and real numbers, with a fresh episode for each generation."""

from collections.abc import Callable

import numpy as np

from evolve.population import Scores
from evolve.search import Algorithm
from swarmgrn.design.genomes import Variations
from swarmgrn.design.judge import Judge
from swarmgrn.design.structure.space import Retunings

# A gain that training never exercises would drift, and then fail in another arena. So moving a gain
# by a fraction d of its range costs DRIFT_COST * d**2 of the fitness.
DRIFT_COST = 0.05


def polish(
    judge: Judge,
    algorithm: Algorithm,
    variations: Variations | Retunings,
    evaluations: int,
    merit: Callable[[np.ndarray], np.ndarray] = lambda objectives: objectives[:, 0],
) -> tuple[np.ndarray, np.ndarray]:
    """Optimise a controller's numbers within a budget.

    Returns the last generation's points, best first, and their metrics. `merit` turns several
    objectives into the one that is minimised.
    """
    space, end = variations.space, judge.evaluations + evaluations
    defaults = space.shares(np.full(max(space.columns, default=0) + 1, np.nan))
    last = variations.start[None], np.full((1, len(judge.goals.names)), np.inf)
    while judge.evaluations < end:
        points = algorithm.ask(end - judge.evaluations)
        figures = judge.figures(variations.rows(points), judge.fresh(1, len(points)))[:, 0]
        scores = judge.goals.scores(figures)
        drift = ((points[:, : len(space)] - defaults) ** 2).sum(axis=1)
        with np.errstate(invalid="ignore"):
            cost = merit(scores.objectives)
            scores = Scores(cost + np.abs(cost) * DRIFT_COST * drift, scores.violation)
        algorithm.tell(scores)
        if len(points) >= len(last[0]):
            order = np.lexsort((scores.objectives[:, 0], scores.violation))
            last = points[order], figures[order]
    algorithm.end_generation()
    return last
