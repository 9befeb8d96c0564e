"""Choosing one candidate from a front."""

import numpy as np

from evolve.selection.dominance import rescaled


def knee(objectives: np.ndarray) -> int:
    """Return the row nearest to the ideal point (Chiu, Yen and Juan 2016).

    The distance is Manhattan, with each objective scaled to [0, 1]. With two objectives that gives
    the row furthest below the line between the front's ends. A tie goes to the better first
    objective.
    """
    distances = rescaled(objectives).sum(axis=1)
    return int(np.lexsort((objectives[:, 0], distances.round(12)))[0])
