"""Kinds of variable, maximising, starting points and the equality tolerance."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import swarmgrn
from swarmgrn import Boolean, Choice, Integer, SettingError, minimize

PRICES = {"oak": 3.0, "=pine": 1.0, "steel": 7.0}
BEAM = {"wood": Choice(list(PRICES)), "ribs": Integer(1, 4), "braced": Boolean()}


def beam(x):
    price = PRICES[x["wood"]]
    return price * x["ribs"] + x["braced"], (price + 2 * x["braced"]) * x["ribs"] ** 0.5


def test_the_front_of_a_small_design_is_the_one_that_enumeration_gives():
    every = itertools.product(PRICES, range(1, 5), (False, True))
    scores = {beam(dict(zip(BEAM, values, strict=True))) for values in every}
    true = [a for a in scores if not any(b != a and b[0] <= a[0] and b[1] >= a[1] for b in scores)]
    result = minimize(beam, bounds=BEAM, maximize=[False, True], population=30, evaluations=300)
    assert list(map(tuple, result.objectives)) == sorted(true)
    assert list(map(beam, result.designs)) == sorted(true)


def test_a_result_becomes_a_table_a_file_a_dataframe_and_html(tmp_path):
    result = minimize(lambda x: beam(x)[0], bounds=BEAM, evaluations=200)
    result.save(tmp_path / "f.csv")
    lines = (tmp_path / "f.csv").read_text().split()
    assert lines == ["wood,ribs,braced,f1,violation", "'=pine,1,False,1.0,0.0"]
    frame = result.to_dataframe()
    assert [kind.kind for kind in frame.dtypes[1:]] == list("ibff")
    assert "<td>=pine</td>" in result._repr_html_()
    result.plot(tmp_path / "best.svg")
    assert "braced" in (tmp_path / "best.svg").read_text()


def test_every_value_is_equally_likely_and_comes_as_its_own_type():
    seen, bounds = [], [Integer(1, 3), Choice([None, (1, 2), "c"]), Boolean(), (0, 1)]
    minimize(lambda x: seen.append(x) or 0, "random-search", bounds=bounds, evaluations=900)
    assert [type(seen[0][k]) for k in (0, 2, 3)] == [int, bool, float]
    for k, values in enumerate([{1, 2, 3}, {None, (1, 2), "c"}, {True, False}]):
        counts = Counter(x[k] for x in seen)
        assert counts == dict.fromkeys(values, pytest.approx(900 / len(values), rel=0.15))


def test_a_vectorized_function_gets_a_typed_column_for_each_name():
    def cost(x):
        return np.arange(9)[x["n"]] + ~x["on"] + x["size"]

    bounds = {"n": Integer(2, 8), "on": Boolean(), "size": (0, 0)}
    result = minimize(cost, bounds=bounds, vectorized=True, evaluations=200)
    assert result.designs == [{"n": 2, "on": True, "size": 0}]


def test_mutation_flips_booleans_and_steps_integers():
    bounds, wanted = [Boolean()] * 20 + [Integer(0, 3)] * 10, [1] * 20 + [2] * 10
    options = {"population": 10, "initial": np.zeros((10, 30)), "evaluations": 1500}
    result = minimize(
        lambda x: abs(x - wanted).sum(axis=1), bounds=bounds, vectorized=True, **options
    )
    assert result.objectives[0, 0] <= 1


@pytest.mark.parametrize("algorithm", ["de", "gradient-pso"])
def test_maximising_is_minimising_the_negative(algorithm):
    options = {"bounds": [(-2, 2)] * 2, "evaluations": 400, "population": 10}
    down = minimize(lambda x: x @ x - 5, algorithm, gradients=lambda x: 2 * x, **options)
    up = minimize(
        lambda x: 5 - x @ x, algorithm, gradients=lambda x: -2 * x, maximize=True, **options
    )
    assert np.array_equal(up.variables, down.variables)
    assert np.array_equal(up.history.best, -down.history.best)
    assert up.objectives[0, 0] == pytest.approx(5, abs=0.01)


def test_a_failure_is_never_the_greatest():
    with pytest.warns(swarmgrn.OptimizationWarning, match="failed"):
        result = minimize(
            lambda x: np.inf if x[0] > 0.5 else x[0],
            bounds=[(0, 1)],
            maximize=True,
            evaluations=200,
        )
    assert 0.4 < result.objectives[0, 0] <= 0.5


def test_a_result_can_start_the_next_search():
    first = minimize(beam, bounds=BEAM, maximize=[False, True], evaluations=50)
    for starts in (first.variables, first.designs):
        options = {"maximize": [False, True], "initial": starts, "evaluations": len(starts)}
        assert minimize(beam, bounds=BEAM, **options).designs == first.designs


def test_the_tolerance_decides_how_far_an_equality_is_stretched():
    options = {"bounds": [(0, 2)], "equalities": lambda x: x[0] - 1, "evaluations": 1000}
    result = minimize(lambda x: x[0], "de", equality_tolerance=0.25, **options)
    assert result.objectives[0, 0] == pytest.approx(0.75, abs=1e-3)
    assert minimize("cec2017-c06", "de", equality_tolerance=1e9, evaluations=50).feasible


def test_crossover_under_an_equality_gets_a_note_whose_advice_works():
    def run(**settings):
        return minimize(
            lambda x: (x[:, 0], x[:, 1] + (x[:, 2] - 0.3) ** 2),
            bounds=[(0, 1)] * 3,
            equalities=lambda x: x[:, 0] + x[:, 1] - 1,
            vectorized=True,
            evaluations=10_000,
            **settings,
        )

    crossed, advised, true = run(), run(variation="de"), np.linspace((0, 1), (1, 0))
    assert 'variation="de"' in crossed.notes[0]
    assert not advised.notes
    far, near = (swarmgrn.measure_front(r.objectives, true)["igd"] for r in (crossed, advised))
    assert near < 0.02 < far


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (lambda: {"bounds": [Integer(2.1, 2.9)]}, "no whole number"),
        (lambda: {"bounds": [Integer(0, np.inf)]}, "must be numbers within"),
        (lambda: {"bounds": [Choice([])]}, "at least one option"),
        (lambda: {"bounds": [Choice("abc")]}, "a list of options"),
        (lambda: {"bounds": {"size": (3, 1)}}, "bounds of size"),
        (lambda: {"bounds": {"size": "12"}}, "bounds of size"),
        (lambda: {"gradients": abs}, "gradients need real"),
        (lambda: {"maximize": [0, 1]}, "True or False"),
        (lambda: {"maximize": [True]}, "each of the 2 objectives"),
        (lambda: {"initial": ["elm", 1, True]}, "row 1: wood cannot be 'elm'"),
        (lambda: {"initial": ["oak", 1.5, True]}, "ribs cannot be 1.5"),
        (lambda: {"initial": {"wood": "oak"}}, "each of wood, ribs, braced"),
        (lambda: {"initial": [["oak", 1, True]] * 101}, "at most 100 rows"),
        (lambda: {"equality_tolerance": -1}, "equality_tolerance must be"),
        (lambda: {"time_limit": -1}, "time_limit must be"),
        (lambda: {"callback": 3}, "callback must be"),
    ],
)
def test_bad_input_is_explained(options, complaint):
    with pytest.raises(SettingError, match=complaint):
        minimize(beam, **{"bounds": BEAM} | options())


def test_nsga2_seldom_repeats_a_design_and_so_packs_a_knapsack():
    (worth, weight), asked = np.random.default_rng(0).integers(1, 100, (2, 30)), set()
    best = milp(-worth, constraints=LinearConstraint(weight, ub=300), integrality=1, bounds=(0, 1))
    result = minimize(
        lambda x: asked.update(map(bytes, x)) or x @ worth,
        bounds=[Boolean()] * 30,
        constraints=lambda x: x @ weight - 300,
        maximize=True,
        vectorized=True,
        evaluations=4000,
    )
    assert len(asked) > 3400
    assert result.objectives[0, 0] == pytest.approx(-best.fun)


def test_each_of_a_few_designs_is_scored_once():
    calls = []

    def cost(x):
        calls.append(tuple(x))
        return 1 / 0 if x[0] == 3 else (x[0] - 1) ** 2 + (x[1] - 2) ** 2

    with pytest.warns(UserWarning, match="evaluations failed"):
        result = minimize(cost, bounds=[Integer(0, 3)] * 2, evaluations=1000, skip_errors=True)
    assert len(calls) == len(set(calls)) == 16
    assert result.variables.tolist() == [[1, 2]]
    assert "only 16 designs" in result.notes[0]


def test_searches_that_are_known_to_fall_short_say_so():
    mixed = minimize(lambda x: x[0] - x[1], "cmaes", bounds=[(0, 1), Boolean()], evaluations=80)
    assert "lshade44 does better" in mixed.notes[0]
    options = {"bounds": [(-5, 5)] * 2, "vectorized": True, "variation": "de", "seed": 1}
    result = minimize(
        lambda x: ((x**2).sum(1), ((x - 2) ** 2).sum(1)),
        equalities=lambda x: x[:, 0] - x[:, 1],
        **options,
    )
    assert len(result.objectives) > 20 or "very few points" in result.notes[0]
