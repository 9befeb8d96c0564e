"""Choosing one candidate from a front."""

import numpy as np


def knee(objectives: np.ndarray) -> int:
    """The row nearest to the ideal point, in Manhattan distance with each objective scaled to
    [0, 1] (Chiu, Yen and Juan 2016). With two objectives that is the row furthest below the line
    between the front's ends. A tie goes to the better first objective.
    """
    span = np.ptp(objectives, axis=0)
    scaled = (objectives - objectives.min(axis=0)) / np.where(span > 0, span, 1)
    return int(np.lexsort((objectives[:, 0], scaled.sum(axis=1).round(12)))[0])
