import math

import numpy as np
import pytest
from pymoo.indicators.gd import GD
from pymoo.indicators.igd import IGD
from scipy import stats
from scipy.spatial.distance import cdist

import swarmgrn
from evolve.analysis.statistics import holm


@pytest.mark.parametrize("width", [2, 3])
def test_distances_agree_with_pymoo_and_the_definitions(width):
    front, reference = np.random.default_rng(width).random((2, 40, width))
    measures = swarmgrn.measure_front(front, reference)
    nearest = np.sort(cdist(front, front, "cityblock"))[:, 1]
    assert measures["igd"] == pytest.approx(IGD(reference)(front))
    assert measures["gamma"] == pytest.approx(GD(reference)(front))
    assert measures["gd"] == pytest.approx(math.hypot(*cdist(front, reference).min(axis=1)) / 40)
    assert measures["spacing"] == pytest.approx(nearest.std(ddof=1))
    assert ("delta" in measures) == (width == 2)


def test_hypervolume_counts_the_dominated_cells():
    front = np.random.default_rng(0).integers(12, size=(15, 3))
    cells = np.indices((10, 10, 10)).reshape(3, -1).T
    dominated = (front[:, None] <= cells).all(axis=2).any(axis=0).sum()
    assert swarmgrn.measure_front(front, reference_point=[10] * 3)["hypervolume"] == dominated


@pytest.mark.parametrize(
    ("places", "spread"), [([0, 2, 4], 0), ([4, 0, 1], 0.5), ([1, 2, 3], 0.5), ([2], 1)]
)
def test_delta_by_hand(places, spread):
    front = [(t, 4 - t) for t in places]
    assert swarmgrn.measure_front(front, [(0, 4), (4, 0)])["delta"] == pytest.approx(spread)


def test_an_empty_front_is_the_worst():
    measures = swarmgrn.measure_front(np.empty((0, 2)), [(0, 1)], reference_point=(1, 1))
    assert measures.pop("hypervolume") == 0
    assert set(measures.values()) == {math.inf}


@pytest.mark.parametrize("reference", [[(0, 1, 2)], [(0, math.nan)], [0, 1]])
def test_a_bad_reference_is_refused(reference):
    with pytest.raises(swarmgrn.SettingError, match="reference_front"):
        swarmgrn.measure_front([(0, 1)], reference)


def test_holm_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_rank_sums_have_their_exact_chances():
    p = swarmgrn.compare_runs([1, 2, 3, 4], {"apart": [5, 6, 7, 8], "same": [1, 2, 3, 4]})
    assert p == pytest.approx({"apart": 2 * 2 / math.comb(8, 4), "same": 1})


def test_friedman_agrees_with_scipy():
    figures = np.random.default_rng(0).integers(5, size=(4, 12))
    ranking = swarmgrn.rank_algorithms(dict(zip("abcd", figures, strict=True)))
    assert ranking[1:] == pytest.approx(tuple(stats.friedmanchisquare(*figures)))
    assert sum(ranking.mean_ranks.values()) == pytest.approx(10)
