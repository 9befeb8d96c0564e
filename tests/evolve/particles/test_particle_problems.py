import numpy as np
import pytest
from pymoo.problems import get_problem

import swarmgrn
from evolve.analysis.indicators import igd


@pytest.mark.parametrize(("name", "theirs"), [("griewank",) * 2, ("ackley",) * 2, ("binh2", "bnh")])
def test_it_agrees_with_pymoo(name, theirs):
    ours = swarmgrn.get_problem(name)
    peer = get_problem(theirs, **{} if name == "binh2" else {"n_var": 30})
    x = ours.bounds.sample(200, np.random.default_rng(0))
    f, g = peer.evaluate(x, return_values_of=["F", "G"])
    assert (ours.bounds.lower == peer.xl).all() and (ours.bounds.upper == peer.xu).all()
    assert ours.evaluate(x).objectives == pytest.approx(f)
    assert np.array_equal(ours.evaluate(x).violation > 0, (g > 0).any(axis=1))


@pytest.mark.parametrize("name", ["sphere", "griewank", "ackley"])
def test_the_shift_moves_the_optimum(name):
    problem = swarmgrn.get_problem(name, dimension=3, shift=7)
    assert problem.evaluate([7, 7, 7]).objectives[0, 0] == pytest.approx(0, abs=1e-14)


def test_schaffer2_has_four_pieces():
    found = swarmgrn.get_problem("schaffer2").evaluate([[-1], [2], [3.5], [6]]).objectives
    assert found.tolist() == [[1, 36], [0, 9], [0.5, 2.25], [2, 1]]


@pytest.mark.parametrize("name", ["schaffer1", "schaffer2", "binh2"])
def test_dense_sampling_finds_the_reference_front(name):
    result = swarmgrn.minimize(name, "random-search", population=2000, evaluations=40_000)
    true = result.problem.reference_front()
    assert max(igd(result.objectives, true), igd(true, result.objectives)) < 2e-3 * np.ptp(true)


def test_a_shifted_zdt_has_its_front_inside_the_box():
    x = np.full((2, 30), 0.35)
    x[:, 0], x[1, 1:] = 0.25, 1
    found = swarmgrn.get_problem("shifted-zdt1").evaluate(x).objectives
    assert found == pytest.approx(np.array([[0.25, 0.5], [0.25, 10 - np.sqrt(2.5)]]))
