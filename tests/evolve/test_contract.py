"""What every registered algorithm promises."""

import pickle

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


def _drive(algorithm, until, limit=None):
    """Ask and tell, under a constraint. Gives every row that was asked for."""
    asked = []
    while algorithm.evaluations < until:
        x = algorithm.ask(min(limit or until, until - algorithm.evaluations))
        objectives = trade_off(x)[:, : 1 if algorithm.single_objective else 2]
        algorithm.tell(Scores(objectives, 0.3 - x[:, :2]))
        asked.extend(x.tolist())
    return asked


def test_its_course_is_the_same_in_small_batches_and_through_a_pickle(name):
    whole, pieces = (
        swarmgrn.get_algorithm(name, BOUNDS, population=12, evaluations=70) for _ in range(2)
    )
    asked = _drive(pieces, 29, limit=5)
    assert pieces.front().variables[0].tolist() in asked
    pieces = pickle.loads(pickle.dumps(pieces))  # noqa: S301 - made just now
    assert asked + _drive(pieces, 70, limit=5) == _drive(whole, 70)
    assert np.array_equal(pieces.front().objectives, whole.front().objectives)


def test_it_scores_its_starting_points_first(run):
    asked, starts = [], [[0.123, 0, 0.5], [1, -0.7, 0.5]]
    run(lambda x: asked.extend(x.tolist()) or trade_off(x), initial=starts, evaluations=15)
    assert asked[:2] == starts


def test_it_gives_whole_numbers_within_their_bounds(run):
    asked, bounds = [], [swarmgrn.Integer(0, 3), swarmgrn.Integer(-2.5, 2.5)]
    result = run(lambda x: asked.append(x) or trade_off(x), bounds, evaluations=60)
    asked = np.concatenate(asked)
    assert asked.dtype == result.variables.dtype == np.int64
    assert (abs(asked - [1.5, 0]) <= [1.5, 2]).all()
    assert np.array_equal(result.objectives[:, 0], trade_off(result.variables)[:, 0])
