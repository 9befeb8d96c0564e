import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarmgrn
from evolve.algorithms.particles.forces import pull
from evolve.analysis.indicators import igd
from swarmgrn import Scores, SettingError

EQUAL_BUDGET = {"population": 100, "evaluations": 10_000}


def igds(algorithm, problem):
    true = swarmgrn.get_problem(problem).reference_front()
    runs = (swarmgrn.minimize(problem, algorithm, seed=k, **EQUAL_BUDGET) for k in range(3))
    return [igd(run.objectives, true) for run in runs]


@given(st.integers(0, 10**6), st.integers(2, 12), st.booleans())
def test_running_sums_give_the_force_of_every_pair(seed, count, limited):
    rng = np.random.default_rng(seed)
    x, masses, standing = (
        rng.normal(size=(count, 3)),
        rng.random(count),
        rng.integers(4, size=count),
    )
    elite = standing < 2  # when limited, these feel only one another
    felt = np.where(elite, elite.sum(), -1) if limited else -1
    force, mass = pull(x, masses, standing, felt)
    for i in range(count):
        acting = [j for j in range(count) if j != i and (elite[j] or not (limited and elite[i]))]
        terms = [
            (1 if standing[j] < standing[i] else -1) * masses[j] * (x[j] - x[i]) for j in acting
        ]
        assert force[i] == pytest.approx(sum(terms, np.zeros(3)))
        assert mass[i, 0] == pytest.approx(masses[acting].sum())


def test_the_best_particle_stays_and_no_step_breaks_the_speed_limit():
    apo = swarmgrn.get_algorithm("apo", [(-10, 10)] * 4, force="published", speed_limit=0.1)
    before = apo.ask()
    heights = (before**2).sum(axis=1)
    apo.tell(Scores(heights))
    steps = abs(apo.ask() - before)
    assert np.flatnonzero(~steps.any(axis=1)).tolist() == [heights.argmin()]
    assert steps.max() == pytest.approx(2)


@pytest.mark.parametrize(("name", "mark"), [("smoapo", 0.03), ("rmoapo", 0.03), ("vfmoapo", 0.05)])
def test_it_reaches_the_front_of_zdt1(name, mark):
    assert np.median(igds(name, "zdt1")) < mark


def test_the_constrained_methods_beat_random_search_on_srn():
    true = swarmgrn.get_problem("srn").reference_front()
    found = {}
    for name in ("vdcmoapo", "crmoapo", "random-search"):
        runs = [swarmgrn.minimize("srn", name, seed=seed, **EQUAL_BUDGET) for seed in range(3)]
        assert all(run.feasible for run in runs)
        found[name] = sorted(igd(run.objectives, true) for run in runs)
    assert max(found["vdcmoapo"] + found["crmoapo"]) < min(found["random-search"])


def test_the_normalised_force_finds_an_inner_optimum():
    sphere = swarmgrn.get_problem("sphere", dimension=5, shift=20)
    ours, published = (
        swarmgrn.minimize(sphere, "apo", evaluations=4000, **settings).objectives[0, 0]
        for settings in ({}, {"force": "published"})
    )
    assert ours < 0.1 < published


@pytest.mark.parametrize("name", ["apo", "vdcmoapo"])
def test_a_swarm_stuck_to_a_bound_leaves_it_only_if_that_gains(name):
    def swarm_after(**settings):
        algorithm = swarmgrn.get_algorithm(
            name, [(0, 1)] * 2, population=9, initial=[[1, 0]] * 9, **settings
        )
        algorithm.velocities[:] = [0.1, -0.1]  # pressing on both bounds
        for _ in range(3):
            algorithm.tell(Scores(algorithm.ask().sum(axis=1)))
        return algorithm.population().variables

    assert (swarm_after(stuck="stay") == [1, 0]).all()
    released = swarm_after()
    assert np.median(released[:, 0]) < 1
    assert not released[:, 1].any()


def test_crmoapo_holds_its_swarm_feasible():
    srn, crmoapo = swarmgrn.get_problem("srn"), swarmgrn.get_algorithm("crmoapo", [(-20, 20)] * 2)
    counts = []
    while crmoapo.evaluations < 1500:
        crmoapo.advance(srn, 1000)
        counts.append(np.count_nonzero(crmoapo.population().violation))
    assert counts[0] > counts[-1] == 0
    assert counts == sorted(counts, reverse=True)


def test_a_given_swarm_leads_into_a_region_that_sampling_misses():
    def speck(x):
        return abs(x - 0.3).max() - 1e-3

    options = {"bounds": [(0, 1)] * 4, "constraints": speck, "evaluations": 300, "population": 5}
    given = [[0.3] * 4, [0.3001] * 4]
    result = swarmgrn.minimize(lambda x: (x[0], -x[0]), "crmoapo", initial=given, **options)
    assert result.feasible
    assert len(result.objectives) > 2


@pytest.mark.parametrize("name", ["vfmoapo", "vdcmoapo", "crmoapo", "gradient-mopso"])
def test_it_can_be_asked_for_a_few_at_a_time(name):
    problem, algorithm = (
        swarmgrn.get_problem("binh2"),
        swarmgrn.get_algorithm(name, [(0, 5), (0, 3)], population=10),
    )
    for _ in range(80):
        algorithm.advance(problem, 3)
    members = algorithm.population()
    assert np.array_equal(members.objectives, problem.evaluate(members.variables).objectives)
    assert len(algorithm.front()) == 10


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"boundary": "penalty"}, "unknown boundary 'penalty'"),
        ({"force": "strong"}, "unknown force"),
        ({"gravity": -1}, "gravity must be from"),
        ({"archive_size": 1}, "archive_size must be from"),
        ({"initial": [[0, 0]]}, "at most 100 rows of 1 variables"),
        ({"initial": [[0], [np.nan]]}, "row 2 is not within the bounds"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(SettingError, match=message):
        swarmgrn.minimize("schaffer1", "rmoapo", **settings)
