import itertools
import json

import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem

from evolve.analysis.indicators import gamma, hypervolume, igd
from swarmgrn import SettingError, get_problem, minimize


def sample(problem, count=30):
    return problem.bounds.sample(count, np.random.default_rng(0))


def test_every_problem_agrees_with_the_check_values(shared):
    checks = json.loads((shared / "data/check_values.json").read_text())
    assert len(checks) == 58
    for name, points in checks.items():
        data = {"data": shared / "data/cec2017"} if name.startswith("cec") else {}
        for point in points:
            scores = get_problem(name, dimension=len(point["x"]), **data).evaluate([point["x"]])
            expected = pytest.approx([*point["f"], point["violation"]], rel=1e-9, abs=1e-9)
            assert [*scores.objectives[0], scores.violation[0]] == expected, name


@pytest.mark.parametrize("number", range(1, 8))
@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_dtlz_agrees_with_pymoo(number, objectives):
    ours = get_problem(f"dtlz{number}", objectives=objectives)
    theirs = pymoo_problem(f"dtlz{number}", n_var=ours.dimension, n_obj=objectives)
    x = sample(ours)
    assert ours.evaluate(x).objectives == pytest.approx(theirs.evaluate(x), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("number", range(1, 8))
def test_dtlz_fronts_hold_the_best_points_and_nothing_dominated(number):
    problem = get_problem(f"dtlz{number}")
    x = sample(problem, 3000)
    x[:, 2:] = 0 if number > 5 else 0.5
    front = problem.reference_front()
    assert gamma(moocore.filter_dominated(problem.evaluate(x).objectives), front) < 0.015
    assert moocore.is_nondominated(front.round(12), keep_weakly=True).mean() > 0.95


@pytest.mark.parametrize("name", ["zdt1", "zdt2", "zdt3", "zdt4", "zdt6"])
def test_zdt_values_fronts_and_gradients(name):
    ours, theirs = get_problem(name), pymoo_problem(name)
    x, step = sample(ours), 1e-6 * np.eye(ours.dimension)
    assert ours.evaluate(x).objectives == pytest.approx(theirs.evaluate(x))
    assert igd(ours.reference_front(), theirs.pareto_front()) < 1e-3
    slopes = (ours.evaluate(x[0] + step).objectives - ours.evaluate(x[0] - step).objectives) / 2e-6
    assert ours.gradients(x)[0] == pytest.approx(slopes.T, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("number", range(1, 15))
def test_lircmop_fronts_agree_with_jmetals(shared, number):
    theirs = np.loadtxt(shared / f"data/fronts/lircmop{number}.csv", delimiter=",")
    ours = get_problem(f"lircmop{number}").reference_front()
    assert igd(ours, theirs) < (0.003 if number < 13 else 0.01)
    assert gamma(ours, theirs) < 0.01
    assert ours.max(axis=0) == pytest.approx(theirs.max(axis=0), abs=0.01)


def test_a_sampled_front_agrees_with_its_closed_form():
    f1, f2 = get_problem("constr").reference_front().T
    assert f2 == pytest.approx(np.maximum(7 / f1 - 9, 1 / f1), rel=2e-3)
    assert (f1.min(), f1.max()) == pytest.approx((7 / 18, 1), abs=1e-4)


@pytest.mark.parametrize("name", ["sch", "fon", "water", "cimop4", "cimop7"])
def test_a_search_comes_near_the_front_and_does_not_pass_it(name):
    problem = get_problem(name, dimension=3) if "cimop" in name else get_problem(name)
    front, found = problem.reference_front(1000), minimize(problem, evaluations=10_000).objectives
    corner = front.max(axis=0) + 0.1 * np.ptp(front, axis=0)
    assert 0.6 < hypervolume(found, corner) / hypervolume(front, corner) < 1.001


def test_the_rotated_front_lies_along_the_first_row():
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4))).Q
    t = np.array([-0.3, 0.1, 0.4])
    scores = get_problem("rotated", dimension=4, rotation=rotation).evaluate(
        np.outer(t, rotation[0])
    )
    assert scores.objectives == pytest.approx(np.column_stack([t, np.exp(-t)]))
    assert scores.violation == pytest.approx([0, 0, 0.1])
    with pytest.raises(SettingError, match="orthogonal"):
        get_problem("rotated", dimension=4, rotation=2 * rotation)


def test_a_small_knapsack_against_enumeration():
    problem = get_problem("knapsack", dimension=10, instance=3)
    assert 10 <= problem.weights.min() <= problem.profits.max() <= 100
    packings = np.array(list(itertools.product([0, 1], repeat=10)))
    fits = (2 * packings @ problem.weights <= problem.weights.sum(axis=0)).all(axis=1)
    profits = {tuple(packing @ problem.profits) for packing in packings[fits]}
    best = {p for p in profits if not any(q != p and min(np.subtract(q, p)) >= 0 for q in profits)}
    result = minimize(problem, "nsga2-binary", evaluations=5000)
    assert (
        set(map(tuple, -result.objectives)) == set(map(tuple, -problem.reference_front())) == best
    )
    assert np.array_equal(result.variables @ problem.profits, -result.objectives)
    assert np.array_equal(problem.decode(packings[fits].astype(float)), packings[fits])


@pytest.mark.parametrize(
    ("name", "settings", "complaint"),
    [
        ("zdt5", {}, "did you mean"),
        ("srn", {"dimension": 3}, "always 2"),
        ("zdt1", {"dimension": 1}, "dimension must be"),
        ("zdt1", {"dimension": 10**12}, "dimension must be"),
        ("dtlz2", {"objective": 4}, "did you mean 'objectives'"),
        ("cec2017-c01", {"dimension": 20}, "10, 30, 50 and 100"),
    ],
)
def test_bad_settings_are_refused(name, settings, complaint):
    with pytest.raises(SettingError, match=complaint):
        get_problem(name, **settings)


def test_rows_of_the_wrong_width_never_reach_compiled_code():
    with pytest.raises(SettingError, match="rows of 30 variables"):
        get_problem("LIR-CMOP1").evaluate(np.zeros((2, 29)))


def test_a_compiled_formula_fails_outside_its_domain():
    scores = get_problem("zdt1", dimension=2).evaluate([[-1, 0], [0, 0]])
    assert scores.objectives.tolist() == [[np.inf, np.inf], [0, 1]]
    assert scores.violation.tolist() == [np.inf, 0]
