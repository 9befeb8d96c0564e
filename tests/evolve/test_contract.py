"""What every registered algorithm promises."""

import numpy as np
import pytest

import swarmgrn
from evolve.catalog import algorithms
from evolve.selection.dominance import covers
from swarmgrn import OptimizationWarning, Scores

BOUNDS = [(0, 1), (-1, 1), (0.5, 0.5)]
BUDGET = 257  # a prime, so no multiple of any population


@pytest.fixture(params=sorted(algorithms()))
def name(request):
    return request.param


@pytest.fixture
def run(name):
    """Minimises `function`, cut to its first objective where the algorithm takes only one."""
    width = 1 if swarmgrn.get_algorithm(name, BOUNDS).single_objective else None

    def run(function, bounds=BOUNDS, **options):
        options = {"population": 12, "evaluations": BUDGET, "vectorized": True} | options
        return swarmgrn.minimize(lambda x: function(x)[:, :width], name, bounds=bounds, **options)

    return run


def trade_off(x):
    return np.column_stack([x[:, 0] + x[:, 1] ** 2, 1 - x[:, 0] + x[:, 1] ** 2])


@pytest.mark.parametrize("budget", [1, 5, 13, BUDGET])
def test_it_keeps_to_the_budget_and_the_bounds(run, budget):
    asked = []
    result = run(lambda x: asked.append(x) or trade_off(x), evaluations=budget)
    asked, (lower, upper) = np.concatenate(asked), np.transpose(BOUNDS)
    assert len(asked) == result.evaluations == budget
    assert ((lower <= asked) & (asked <= upper)).all()


def test_the_front_is_distinct_non_dominated_and_truly_scored(run):
    result = run(trade_off)
    front, width = Scores(result.objectives), result.objectives.shape[1]
    assert np.array_equal(covers(front, front), np.eye(len(result.objectives)))
    for found in (result, result.population):
        assert np.array_equal(found.objectives, trade_off(found.variables)[:, :width])


def test_the_seed_fixes_the_result(run):
    first, again, other = (run(trade_off, seed=seed).variables for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_it_obeys_constraints(run):
    result = run(trade_off, constraints=lambda x: (0.3 - x[:, 0], 0.2 - x[:, 1]))
    assert result.feasible
    assert (result.variables[:, :2] >= [0.3, 0.2]).all()


def test_with_nothing_feasible_it_gives_the_least_infeasible(run):
    seen = []

    def never_met(x):
        seen.extend(2 - x[:, 0])
        return 2 - x[:, 0]

    with pytest.warns(OptimizationWarning, match="no feasible point"):
        result = run(trade_off, constraints=never_met)
    assert not result.feasible
    assert (result.violation == min(seen)).all()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("bad", [np.nan, -np.inf])
def test_a_score_that_is_not_finite_never_ranks_first(run, bad):
    with pytest.warns(OptimizationWarning, match="failed"):
        result = run(lambda x: np.where(x[:, :1] < 0.6, bad, trade_off(x)))
    assert np.isfinite(result.objectives).all()
    assert (result.variables[:, 0] >= 0.6).all()


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_it_recovers_from_a_first_population_that_all_failed(run):
    seen = []

    def late_starter(x):
        seen.extend(x)
        return trade_off(x) * (np.nan if len(seen) <= 30 else 1)

    with pytest.warns(OptimizationWarning, match="failed"):
        assert np.isfinite(run(late_starter).objectives).all()


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_box_of_one_point_gives_that_point_once(run):
    assert run(trade_off, bounds=[(0.25, 0.25), (0, 0)]).variables.tolist() == [[0.25, 0]]


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_equal_scores_give_one_row(run):
    assert len(run(lambda x: np.zeros((len(x), 2))).objectives) == 1


@pytest.mark.parametrize("width", [1, 5])
def test_it_takes_any_number_of_objectives_or_says_that_it_cannot(name, width):
    def corners(x):
        return ((x[:, None] - np.eye(width, 3)) ** 2).sum(axis=2)

    options = {"bounds": BOUNDS, "vectorized": True, "population": 12, "evaluations": 60}
    if width > 1 and swarmgrn.get_algorithm(name, BOUNDS).single_objective:
        with pytest.raises(swarmgrn.SettingError, match="one objective"):
            swarmgrn.minimize(corners, name, **options)
    else:
        assert swarmgrn.minimize(corners, name, **options).objectives.shape[1] == width
