"""Quality indicators for fronts. None rescales the objectives, and an empty front scores worst."""

import math

import moocore
import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from evolve.settings import SettingError


def igd(front: np.ndarray, reference: np.ndarray) -> float:
    """The mean distance from a reference point to the front."""
    return float(moocore.igd(front, ref=reference)) if len(front) else math.inf


def gamma(front: np.ndarray, reference: np.ndarray) -> float:
    """The mean distance from a point of the front to the reference. Many libraries call it GD."""
    return igd(reference, front) if len(front) else math.inf


def gd(front: np.ndarray, reference: np.ndarray) -> float:
    """Van Veldhuizen's generational distance: the root of the summed squares, over their number."""
    if not len(front):
        return math.inf
    return float(np.linalg.norm(KDTree(reference).query(front)[0]) / len(front))


def delta(front: np.ndarray, reference: np.ndarray) -> float:
    """Deb's spread of two objectives: 0 is even, from end to end. Jumps between pieces count."""
    if not len(front):
        return math.inf
    front, reference = (points[np.lexsort(points.T[::-1])] for points in (front, reference))
    ends = np.linalg.norm(front[[0, -1]] - reference[[0, -1]], axis=1).sum()
    gaps = np.linalg.norm(np.diff(front, axis=0), axis=1)
    unevenness = abs(gaps - gaps.sum() / max(len(gaps), 1)).sum()
    return float((ends + unevenness) / (ends + gaps.sum() or 1))


def spacing(front: np.ndarray) -> float:
    """Schott's spacing: the standard deviation of Manhattan distances to the nearest neighbour."""
    if len(front) < 2:
        return math.inf
    return float(KDTree(front).query(front, k=2, p=1)[0][:, 1].std(ddof=1))


def hypervolume(front: np.ndarray, reference_point: ArrayLike) -> float:
    """The volume that the front dominates below the reference point. Larger is better."""
    return float(moocore.hypervolume(front, ref=reference_point)) if len(front) else 0.0


def measure_front(
    objectives: ArrayLike,
    reference_front: ArrayLike | None = None,
    *,
    reference_point: ArrayLike | None = None,
) -> dict[str, float]:
    """Every indicator that applies: `spacing`; with a reference front `igd`, `gd`, `gamma` and,
    for two objectives, `delta`; with a reference point `hypervolume`.

    Args:
        objectives: A row for each point of the front. All are minimised.
        reference_front: Rows of points on the true front.
        reference_point: The corner that bounds the hypervolume, worse than the front in every
            objective.
    """
    front = _points("objectives", objectives)
    width, measures = front.shape[1], {}
    if reference_front is not None:
        reference = _points("reference_front", reference_front, width)
        distances = (igd, gd, gamma, delta) if width == 2 else (igd, gd, gamma)
        measures = {each.__name__: each(front, reference) for each in distances}
    if reference_point is not None:
        corner = _points("reference_point", np.atleast_2d(reference_point), width)[0]
        measures["hypervolume"] = hypervolume(front, corner)
    return measures | {"spacing": spacing(front)}


def _points(name: str, values: ArrayLike, width: int | None = None) -> np.ndarray:
    points = np.asarray(values, dtype=float)
    if points.ndim != 2 or not np.isfinite(points).all():
        raise SettingError(f"{name} must be rows of finite numbers, a column for each objective")
    if width is not None and (points.shape[1] != width or not len(points)):
        raise SettingError(f"{name} must have {width} objectives, not the shape {points.shape}")
    return points
