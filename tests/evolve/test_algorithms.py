"""Each algorithm finds what it is known to find."""

import numpy as np
import pytest

from evolve.algorithms.spea import _representatives
from evolve.analysis.indicators import igd
from swarmgrn import DE, NSGA2, Scores, SettingError, get_algorithm, get_problem, minimize


def distance(name, algorithm, **options):
    problem = get_problem(name)
    return igd(minimize(problem, algorithm, **options).objectives, problem.reference_front())


@pytest.mark.parametrize(
    ("algorithm", "problem", "options", "limit"),
    [
        ("nsga2", "zdt1", {}, 0.006),
        ("nsga2", "zdt1", {"pruning": True}, 0.0045),
        ("nsga2", "zdt6", {"variation": "de"}, 0.01),
        ("nsga2-binary", "zdt1", {}, 0.02),
        ("spea", "fon", {"evaluations": 8000}, 0.03),
        ("paes", "sch", {"evaluations": 5000}, 0.2),
        ("ray-tai-seow", "constr", {"evaluations": 5000}, 0.05),
        ("moead", "zdt2", {}, 0.006),
        ("moead", "zdt2", {"batch": True}, 0.006),
        ("moead", "zdt1", {"decomposition": "weighted-sum"}, 0.03),
        ("moead", "dtlz2", {"decomposition": "pbi"}, 0.08),
        ("cm2m", "constr", {}, 0.04),
        ("cm2m2", "constr", {}, 0.04),
    ],
)
def test_it_comes_close_to_the_true_front(algorithm, problem, options, limit):
    assert distance(problem, algorithm, **options) < limit


@pytest.mark.parametrize("algorithm", ["pps-moead", "pps-m2m", "moead-acdp"])
def test_it_crosses_the_infeasible_band_that_stops_cdp(algorithm):
    options = {"population": 100, "evaluations": 60_000}
    assert distance("lircmop7", algorithm, **options) < 0.3
    assert distance("lircmop7", "moead-cdp", **options) > 1.5


def test_a_weighted_sum_finds_only_the_ends_of_a_concave_front():
    last = minimize("zdt2", "moead", decomposition="weighted-sum").population
    assert np.mean(abs(last.objectives[:, 0] - 0.5) > 0.45) > 0.9


def test_normalizing_spreads_moead_over_objectives_of_unlike_scale():
    areas = [
        np.median(minimize("i-beam", "moead", normalize=on).population.objectives[:, 0])
        for on in (False, True)
    ]
    assert areas[0] < 140 < 200 < areas[1]


def test_moeads_compiled_loop_does_what_ask_and_tell_does():
    problem, settings = get_problem("lircmop1"), {"population": 20, "evaluations": 777}
    algorithm = get_algorithm("moead-acdp", problem.bounds, **settings)
    while algorithm.evaluations < 777:
        algorithm.tell(problem.evaluate(algorithm.ask()))
    twin = get_algorithm("moead-acdp", problem.bounds, **settings)
    while twin.evaluations < 777:
        twin.advance(problem, min(13 if twin.evaluations else 20, 777 - twin.evaluations))
    assert np.array_equal(twin.population().variables, algorithm.population().variables)
    assert np.array_equal(twin.front().objectives, algorithm.front().objectives)


def test_batch_moead_asks_for_whole_generations():
    sizes = []
    options = {"bounds": [(0, 1)] * 2, "vectorized": True, "population": 10, "evaluations": 35}
    minimize(lambda x: sizes.append(len(x)) or x, "moead", batch=True, **options)
    assert sizes == [10, 10, 10, 5]


@pytest.mark.parametrize("algorithm", ["de", "lshade44", "lshade44-epsilon", "lshade44-iepsilon"])
@pytest.mark.parametrize(
    ("problem", "best"), [("pressure-vessel", 5804.376), ("car-side-impact", 23.5616)]
)
def test_it_finds_the_known_optimum(algorithm, problem, best):
    result = minimize(problem, algorithm, evaluations=30_000)
    assert result.feasible
    assert result.objectives[0, 0] == pytest.approx(best, rel=2e-3)


def test_lshade44_shrinks_in_a_straight_line():
    algorithm, sizes = get_algorithm("lshade44", [(0, 1)] * 10, evaluations=5000), {}
    while algorithm.evaluations < 5000:
        x = algorithm.ask()
        sizes[algorithm.evaluations] = len(x)
        algorithm.tell(Scores(x.sum(axis=1)))
    assert all(size == round(100 - 95 * spent / 5000) for spent, size in sizes.items())


def test_spea_keeps_the_middle_of_each_cluster():
    places = np.array([0, 1, 2, 50, 51, 52, 99.0])
    assert sorted(_representatives(np.column_stack([places, -places]), 3)) == [1, 4, 6]


@pytest.mark.parametrize("kind", [NSGA2, DE])
def test_ask_and_tell_refuse_to_be_misused(kind):
    algorithm = kind([(0, 1)], population=6)
    with pytest.raises(RuntimeError, match="before ask"):
        algorithm.tell(Scores([1.0]))
    with pytest.raises(RuntimeError, match="nothing has been scored"):
        algorithm.front()
    x = algorithm.ask()
    with pytest.raises(RuntimeError, match="twice"):
        algorithm.ask()
    with pytest.raises(ValueError, match="expected 6 scores"):
        algorithm.tell(Scores([1.0]))
    algorithm.tell(Scores(x))
    assert algorithm.front().variables == x.min()


@pytest.mark.parametrize(
    ("algorithm", "settings", "complaint"),
    [
        ("nsga2", {"population": 1}, "population must be from 2"),
        ("nsga2", {"population": 10**9}, "population must be from 2"),
        ("nsga2", {"mutation_rate": 2}, "mutation_rate"),
        ("nsga2", {"mutation_eta": np.nan}, "mutation_eta"),
        ("nsga2", {"popsize": 5}, "unknown nsga2 setting"),
        ("moead", {"decomposition": "chebyshev"}, "did you mean 'tchebycheff'"),
        ("moead", {"batch": "no"}, "true or false"),
        ("pps-m2m", {"regions": 200}, "regions"),
        ("nsga3", {}, "unknown algorithm"),
    ],
)
def test_bad_settings_are_refused(algorithm, settings, complaint):
    with pytest.raises(SettingError, match=complaint):
        get_algorithm(algorithm, [(0, 1)], **settings)


def test_every_member_moves_when_de_is_asked_for_a_few_at_a_time():
    algorithm = get_algorithm("de", [(-5, 5)] * 3)
    while algorithm.evaluations < 1600:
        algorithm.tell(Scores((algorithm.ask(8) ** 2).sum(axis=1)))
    assert algorithm.population().objectives.max() < 0.1


def test_a_score_cannot_be_told_for_an_edited_point_or_as_a_bare_array():
    algorithm = get_algorithm("de", [(0, 1)])
    x = algorithm.ask()
    with pytest.raises(ValueError, match="read-only"):
        x[0] = 0.5
    with pytest.raises(TypeError, match=r"takes Scores, not ndarray"):
        algorithm.tell(x[:, 0])
    algorithm.tell(Scores(x))
    assert algorithm.front().variables == x.min()
