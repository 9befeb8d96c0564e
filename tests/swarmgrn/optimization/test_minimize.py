import numpy as np
import pytest
from pymoo.core.problem import ElementwiseProblem
from pymoo.problems import get_problem as pymoo_problem
from scipy.optimize import Bounds

import swarmgrn
from swarmgrn import OptimizationWarning, Scores, SettingError, minimize

SMALL = {"bounds": [(-2, 2), (-2, 2)], "population": 20, "evaluations": 400}


def two_wells(x):
    return x[0] ** 2 + x[1] ** 2, (x[0] - 1) ** 2 + x[1] ** 2


def fragile(x):
    if np.any(np.transpose(x)[0] < 0):
        raise ZeroDivisionError("left of zero")
    return two_wells(np.transpose(x))


@pytest.mark.parametrize(
    "by_rows",
    [
        lambda x: two_wells(x.T),
        lambda x: np.column_stack(two_wells(x.T)),
        lambda x: Scores(np.column_stack(two_wells(x.T))),
    ],
)
def test_a_vectorized_function_gives_what_a_plain_one_does(by_rows):
    plain = minimize(two_wells, **SMALL)
    assert minimize(by_rows, vectorized=True, **SMALL).objectives == pytest.approx(plain.objectives)


def test_equalities_hold_within_their_tolerance():
    result = minimize(
        lambda x: x @ x,
        "lshade44-epsilon",
        bounds=Bounds([-2, -2], [2, 2]),
        equalities=lambda x: x[0] + x[1] - 1,
        evaluations=4000,
    )
    assert result.variables[0] == pytest.approx([0.5, 0.5], abs=0.02)
    assert abs(result.variables.sum() - 1) <= 1.0001e-4


def test_a_function_that_changes_its_argument_does_no_harm():
    def careless(x):
        scores = two_wells(x)
        x[:] = 99
        return scores

    assert np.array_equal(
        minimize(careless, **SMALL).variables, minimize(two_wells, **SMALL).variables
    )


def test_an_exception_comes_through_with_its_point():
    with pytest.raises(ZeroDivisionError) as caught:
        minimize(fragile, **SMALL)
    assert "while scoring x = [-" in caught.value.__notes__[0]


@pytest.mark.parametrize("vectorized", [False, True])
def test_skipped_errors_fail_only_their_own_candidates(vectorized):
    with pytest.warns(OptimizationWarning, match="of 400 evaluations failed"):
        result = minimize(fragile, skip_errors=True, vectorized=vectorized, **SMALL)
    assert len(result.objectives) > 10
    assert (result.variables[:, 0] >= 0).all()


@pytest.mark.parametrize("algorithm", ["nsga2", "paes"])
def test_a_lone_nan_stands_for_all_objectives(algorithm):
    with pytest.warns(OptimizationWarning, match="failed"):
        result = minimize(lambda x: two_wells(x) if x[0] < 0.3 else np.nan, algorithm, **SMALL)
    assert result.objectives.shape[1] == 2


def test_the_search_goes_on_when_all_of_the_first_candidates_raise():
    calls = []

    def late_starter(x):
        calls.append(x)
        return two_wells(x) if len(calls) > 45 else 1 / 0

    with pytest.warns(OptimizationWarning, match="45 of 400"):
        result = minimize(late_starter, "moead", skip_errors=True, **SMALL)
    assert result.evaluations == len(calls) == 400
    with pytest.raises(SettingError, match="none of 400") as caught:
        minimize(lambda x: 1 / 0, skip_errors=True, **SMALL)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize("scores", [np.nan, (np.nan, 1)])
def test_nothing_finite_is_an_error(scores):
    with pytest.raises(SettingError, match=r"finite score"):
        minimize(lambda x: scores, **SMALL)


def test_a_pymoo_problem_works_as_it_is():
    theirs = pymoo_problem("bnh")
    result = minimize(theirs, evaluations=2000)
    f, g = theirs.evaluate(result.variables)
    assert np.array_equal(result.objectives, f)
    assert (g <= 0).all()
    assert swarmgrn.measure_front(f, theirs.pareto_front())["igd"] < 1


def test_pymoos_equalities_and_integers_are_kept():
    class Ten(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"], out["H"] = [x[0] ** 2 + x[1] ** 2], [x[0] + x[1] - 10]

    problem = Ten(n_var=2, n_obj=1, n_eq_constr=1, xl=0, xu=10, vtype=int)
    assert minimize(problem, "de", evaluations=600).variables.tolist() == [[5, 5]]


def test_any_object_with_bounds_and_evaluate_is_a_problem():
    class Mine:
        bounds, budget = ((0, 1), (0, 1)), 300

        def evaluate(self, x):
            return Scores(x, violation=1 - x.sum(axis=1))

    result = minimize(Mine(), swarmgrn.NSGA2(swarmgrn.Box([0, 0], [1, 1]), population=10))
    assert (result.evaluations, len(result.population), result.problem.name) == (300, 10, "Mine")
    assert result.objectives.sum(axis=1) == pytest.approx(1.1, abs=0.1)


def test_gradients_reach_the_problem_by_rows():
    problem = minimize(lambda x: x @ x, "de", gradients=lambda x: 2 * x, **SMALL).problem
    assert problem.gradients(np.array([[1.0, 2], [3, 4]])).tolist() == [[[2, 4]], [[6, 8]]]


@pytest.mark.parametrize(
    ("problem", "options", "complaint"),
    [
        (two_wells, {"bounds": None}, "a pair .* for each variable"),
        (two_wells, {"bounds": [(0, 0, 0), (1, 1, 1)]}, "a pair .* for each variable"),
        (two_wells, {"bounds": [(0, 1), (3, 2)]}, "bounds of x2"),
        (two_wells, {"bounds": [(0, None)]}, "bounds of x1"),
        (two_wells, {"evaluations": 0}, "evaluations must be"),
        (two_wells, {"seed": -1}, "seed must be"),
        (two_wells, {"constraints": [abs]}, "one function"),
        (two_wells, {"constraints": lambda x: x[0] > 0}, "must return numbers"),
        (lambda x: None, {}, "must return numbers, not None"),
        (lambda x: x.T, {"vectorized": True}, "a row for each of its 20"),
        (lambda x: x[: 1 + (x[0] > 0)], {}, "at first, and now"),
        ("zdt1", {}, "bounds goes with a function"),
        (42, {"bounds": None}, "must be a name, a function"),
    ],
)
def test_bad_input_is_explained(problem, options, complaint):
    with pytest.raises(SettingError, match=complaint):
        minimize(problem, **SMALL | options)
