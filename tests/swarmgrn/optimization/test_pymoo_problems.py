"""pymoo's problems give here what they give there."""

import pickle

import numpy as np
import pytest
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.core import variable
from pymoo.core.problem import ElementwiseProblem
from pymoo.problems import get_problem

from swarmgrn import SettingError, minimize

SMALL = {"population": 12, "evaluations": 240}


def problem_of(score, **options):
    class Local(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"] = score(x)

    return Local(**options)


@pytest.mark.parametrize("vtype", [int, np.int64, np.uint8])
def test_integers_can_index_and_keep_within_fractional_bounds(vtype):
    costs = np.arange(8.0)
    problem = problem_of(lambda x: costs[x[0]] - costs[x[1]], n_var=2, xl=2.4, xu=7.6, vtype=vtype)
    result = minimize(problem, "de", **SMALL)
    assert (result.variables.tolist(), result.variables.dtype.kind) == ([[3, 7]], "i")


@pytest.mark.parametrize(
    ("bounds", "best"),
    [({}, [False, True, False]), ({"xl": np.array([1, 0, 0]), "xu": 1}, [True, True, False])],
)
def test_booleans_can_mask(bounds, best):
    problem = problem_of(lambda x: np.array([3, -2, 1])[x].sum(), n_var=3, vtype=bool, **bounds)
    result = minimize(problem, **SMALL)
    assert (result.variables.tolist(), result.variables.dtype) == ([best], bool)


def test_mixed_variables_come_by_name():
    declared = {
        "on": variable.Binary(),
        "metal": variable.Choice(options=["tin", "gold", "iron"]),
        "count": variable.Integer(bounds=(0, 5)),
        "size": variable.Real(bounds=(1, 2)),
    }
    problem = problem_of(
        lambda x: x["size"] - x["on"] - x["count"] - (x["metal"] == "gold"), vars=declared
    )
    (best,) = minimize(problem, **SMALL).designs
    assert best == {"on": True, "metal": "gold", "count": 5, "size": pytest.approx(1, abs=0.1)}


@pytest.mark.parametrize("wrapper", [ConstraintsAsPenalty, ConstraintsAsObjective])
def test_its_constraint_wrappers_run(wrapper):
    problem = wrapper(get_problem("g6"))
    result = minimize(problem, **SMALL)
    theirs = problem.evaluate(
        result.variables, return_values_of=["F", "G", "H"], return_as_dictionary=True
    )
    assert np.array_equal(result.objectives, theirs["F"])


def test_a_name_may_be_an_attribute():
    problem = get_problem("sphere")
    problem.name = "x"
    assert minimize(problem, **SMALL).problem.name == "x"


def test_a_result_can_be_pickled_with_its_problem_or_without():
    whole, local = (
        pickle.loads(pickle.dumps(minimize(problem, **SMALL)))  # noqa: S301 - made just now
        for problem in (get_problem("bnh"), problem_of(sum, n_var=2, xl=1, xu=3, vtype=int))
    )
    assert np.array_equal(whole.problem.evaluate(whole.variables).objectives, whole.objectives)
    assert local.table() == (["x1", "x2", "f1", "violation"], [[1, 1, 2, 0]])
    with pytest.raises(SettingError, match="pickled without"):
        local.problem.evaluate([1, 1])


def test_the_tolerance_reaches_its_equalities():
    problem = get_problem("g3", n_var=2)
    result = minimize(problem, "de", equality_tolerance=0.1, evaluations=1500)
    assert abs(problem.evaluate(result.variables)[1]) == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize("algorithm", ["lshade44", "lshade44-epsilon", "lshade44-iepsilon"])
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_lshade44_does_not_stall_on_g6(algorithm, seed):
    result = minimize(get_problem("g6"), algorithm, evaluations=10_000, seed=seed)
    assert result.feasible
    assert result.objectives[0, 0] == pytest.approx(-6961.814, rel=1e-3)


def test_iepsilon_finds_g10_feasible():
    assert minimize(get_problem("g10"), "lshade44-iepsilon", evaluations=10_000).feasible
