"""Statistical tests for comparing algorithms."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from evolve.settings import SettingError


class Ranking(NamedTuple):
    mean_ranks: dict[str, float]
    statistic: float
    p_value: float


def compare_runs(
    results: Sequence[float], rivals: Mapping[str, Sequence[float]]
) -> dict[str, float]:
    """The p-value of the two-sided Wilcoxon rank-sum test of `results` against each rival's, with
    Holm's correction for their number.

    Args:
        results: One value for each run of an algorithm.
        rivals: The values of each other algorithm, by name.
    """
    _check([results, *rivals.values()])
    raw = [
        stats.mannwhitneyu(results, other).pvalue if len({*results, *other}) > 1 else 1.0
        for other in rivals.values()
    ]
    return dict(zip(rivals, holm(raw), strict=True))


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1).tolist()


def rank_algorithms(results: Mapping[str, Sequence[float]]) -> Ranking:
    """Friedman's test, which gives `mean_ranks`, `statistic` and `p_value`.

    Args:
        results: For each algorithm, by name, one value for each problem. The lowest ranks first.
    """
    _check(list(results.values()))
    if len(results) < 2 or len({len(values) for values in results.values()}) > 1:
        raise SettingError("ranking needs two or more algorithms, with a value for each problem")
    ranks = stats.rankdata(list(results.values()), axis=0)
    # SciPy's own test refuses two algorithms. This form of it allows for ties in the same way.
    offsets = ranks - (len(ranks) + 1) / 2
    statistic = (len(ranks) - 1) * (offsets.sum(axis=1) ** 2).sum() / ((offsets**2).sum() or 1)
    mean_ranks = dict(zip(results, ranks.mean(axis=1).tolist(), strict=True))
    return Ranking(mean_ranks, float(statistic), float(stats.chi2.sf(statistic, len(ranks) - 1)))


def _check(samples: list[Sequence[float]]) -> None:
    if any(len(sample) == 0 or np.isnan(sample).any() for sample in samples):
        raise SettingError("each sample needs at least one value, and none may be NaN")
