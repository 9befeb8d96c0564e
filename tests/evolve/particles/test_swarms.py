import copy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import swarmgrn
from evolve.algorithms.particles.boundaries import BOUNDARIES
from evolve.algorithms.particles.descent import FiniteDifferences, descent
from evolve.analysis.indicators import igd
from evolve.selection.grid_archive import GridArchive
from swarmgrn import Box, Population, Scores, SettingError


def scored(problem, points):
    scores = problem.evaluate(points)
    return Population(points, scores.objectives, scores.violation)


@pytest.mark.parametrize(("name", "problem"), [("mopso", "zdt1"), ("gradient-mopso", "zdt2")])
def test_it_reaches_the_front(name, problem):
    result = swarmgrn.minimize(problem, name, population=100, evaluations=10_000)
    assert igd(result.objectives, result.problem.reference_front()) < 0.03


def test_the_continuous_form_integrates_the_thesis_s_equations():
    """u' = -a u + y and y' = A, from rest, with y stepped first."""
    a, h = 0.8, 0.5
    start = np.random.default_rng(0).normal(size=(6, 2))
    settings = {"form": "continuous", "damping": a, "time_step": h, "population": 6}
    pso = swarmgrn.get_algorithm("pso", [(-1e3, 1e3)] * 2, initial=start, **settings)
    u, y, bests = start, a * start, start
    for _ in range(12):
        assert pso.ask() == pytest.approx(u)
        pso.tell(Scores((u**2).sum(axis=1)))
        bests = np.where((u**2).sum(axis=1)[:, None] < (bests**2).sum(axis=1)[:, None], u, bests)
        leader = bests[(bests**2).sum(axis=1).argmin()]
        own, shared = copy.deepcopy(pso.rng).random((2, 6, 2))
        y = y + h * 1.5 * (own * (bests - u) + shared * (leader - u))
        u = u + h * (y - a * u)


@pytest.mark.parametrize(
    ("name", "position", "velocity", "point"),
    [
        ("clamp", 4, 3, 4),
        ("reflect", 4, -3, 4),
        ("penalty", 5, 3, 4),
        ("transform", 5, 3, 4 / (1 + np.exp(-5))),
    ],
)
def test_what_each_boundary_does_to_a_particle_that_crosses(name, position, velocity, point):
    boundary = BOUNDARIES[name](Box(0, 4), None)
    positions, velocities = boundary.confine(np.array([[5.0], [1.0]]), np.full((2, 1), 3.0))
    assert (positions.ravel().tolist(), velocities.ravel().tolist()) == (
        [position, 1],
        [velocity, 3],
    )
    assert boundary.points(positions)[0, 0] == pytest.approx(point)
    assert boundary.excess(positions).ravel().tolist() == [name == "penalty", 0]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("name", ["pso", "gradient-pso"])
def test_every_boundary_stays_in_the_box_and_reports_true_scores(name, boundary):
    def bowl(x):
        assert ((x >= [0, -3, 7]) & (x <= [1, 3, 7])).all()
        return ((x - [2, 1, 7]) ** 2).sum(axis=1)

    bounds = [(0, 1), (-3, 3), (7, 7)]
    result = swarmgrn.minimize(
        bowl,
        name,
        bounds=bounds,
        vectorized=True,
        boundary=boundary,
        population=20,
        evaluations=2000,
    )
    assert result.objectives[0] == bowl(result.variables) == pytest.approx(1, abs=0.05)


def test_differences_count_against_the_budget_and_exact_gradients_do_not():
    def batches(**options):
        sizes = []
        options |= {
            "bounds": [(-1, 1)] * 3,
            "vectorized": True,
            "population": 10,
            "evaluations": 70,
        }
        swarmgrn.minimize(
            lambda x: sizes.append(len(x)) or (x**2).sum(1), "gradient-pso", **options
        )
        return sizes

    assert batches(gradients=lambda x: 2 * x) == [10] * 7
    # The last 20 would not pay for probes and a move, so they go to moves alone.
    assert batches() == [10, 30, 10, 10, 10]
    assert batches(gradients=lambda x: 2 * x, derivatives="differences") == batches()


@pytest.mark.parametrize("name", ["sphere", "griewank", "ackley", "shifted-zdt1", "shifted-zdt3"])
def test_differences_agree_with_the_problem_s_gradients(name):
    problem = swarmgrn.get_problem(name, dimension=4)
    points = problem.bounds.sample(5, np.random.default_rng(0))
    points[0, 1] = problem.bounds.upper[1]
    differences = FiniteDifferences(scored(problem, points), problem.bounds)
    while differences.remaining:
        differences.record(scored(problem, differences.probes()[:7]))
    exact = problem.gradients(points) * problem.bounds.span
    assert differences.gradients == pytest.approx(exact, abs=2e-3 * abs(exact).max())


@given(st.integers(1, 5).flatmap(lambda m: arrays(float, (3, m, 4), elements=st.integers(-9, 9))))
def test_the_descent_worsens_no_objective_and_stays_in_the_box(gradients):
    points = np.array([[0.5] * 4, [0.5] * 4, [0, 1, 0.5, 0.5]])
    direction = descent(gradients, points, Box.cube(0, 1, 4))
    assert (np.einsum("pmv,pv->pm", gradients, direction)[:2] <= 1e-7).all()
    assert direction[2, 0] >= 0 >= direction[2, 1]


def test_gradients_that_are_not_finite_do_no_harm():
    gradients = np.array([[[-np.inf, 1]], [[np.nan, 2]], [[0, 0]]])
    direction = descent(gradients, np.full((3, 2), 0.5), Box.cube(0, 1, 2))
    assert direction == pytest.approx(np.array([[1, 0], [0, -1], [0, 0]]))


def test_the_grid_drops_from_the_fullest_cell_and_leads_from_the_emptiest():
    f1 = np.array([0, 0.01, 0.02, 0.03, 0.04, 0.5, 0.99, 1])
    archive = GridArchive(6, 5, np.random.default_rng(0))
    archive.add(Population(f1[:, None], np.column_stack([f1, 1 - f1]), np.zeros(8)))
    assert np.sort(archive.members.variables.ravel())[3:].tolist() == [0.5, 0.99, 1]
    assert set(archive.leaders(20).ravel()) == {0.5}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"damping": 0.5}, "go with the form 'continuous'"),
        ({"form": "continuous", "inertia": 0.5}, "takes damping"),
        ({"derivatives": "exact"}, "no gradients of its own"),
        ({"gradients": lambda x: [1.0]}, "each of 2 objectives and 1 variables"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(SettingError, match=message):
        swarmgrn.minimize(lambda x: (x[0], -x[0]), "gradient-mopso", bounds=[(0, 1)], **settings)
