"""Watching a search, stopping it, sharing it out, and going on with it."""

import os
import signal
from types import SimpleNamespace

import numpy as np
import pytest

import swarmgrn
from swarmgrn import InputError, OptimizationWarning, SettingError, get_algorithm, minimize
from swarmgrn.optimization import scoring, searching

BOUNDS = [(-2, 2)] * 2
SMALL = {"bounds": BOUNDS, "population": 10, "evaluations": 95}


def bowl(x):
    return x @ x


class Wells:
    """Counts its calls, and raises `error` at call number `at`."""

    def __init__(self, at=None, error=KeyboardInterrupt):
        self.calls, self.at, self.error = 0, at, error

    def __call__(self, x):
        self.calls += 1
        if self.calls == self.at:
            raise self.error
        return (x @ x, (x - 1) @ (x - 1)) if x[0] > -1 else np.nan


@pytest.fixture
def slow(monkeypatch):
    """Every evaluation counts as long, so each is a piece of its own."""
    monkeypatch.setattr(scoring, "PIECE_SECONDS", 0)


@pytest.mark.parametrize("algorithm", ["nsga2", "moead"])
def test_a_callback_sees_each_generation_and_can_stop_the_search(algorithm):
    seen = []
    options = {"population": 10, "evaluations": 1000}
    result = minimize(
        "zdt1", algorithm, callback=lambda r: seen.append(r) or r.evaluations >= 40, **options
    )
    assert [r.evaluations for r in seen] == [10, 20, 30, 40]
    assert (result.stopped, seen[0].stopped) == ("callback", None)
    assert "after 40 of 1,000" in result.notes[0]
    shorter = minimize("zdt1", algorithm, population=10, evaluations=20)
    assert np.array_equal(seen[1].population.variables, shorter.population.variables)


def test_a_time_limit_stops_within_a_generation(slow, monkeypatch):
    calls = []
    monkeypatch.setattr(searching, "time", SimpleNamespace(monotonic=lambda: len(calls)))
    result = minimize(lambda x: calls.append(x @ x) or x @ x, time_limit=13, **SMALL)
    assert (result.stopped, result.evaluations, len(calls)) == ("time_limit", 13, 13)
    assert result.objectives[0, 0] == min(calls)


@pytest.mark.filterwarnings("ignore:.*evaluations failed")
@pytest.mark.parametrize("at", [6, 38])
def test_ctrl_c_gives_what_a_budget_of_that_size_would(slow, at):
    with pytest.warns(OptimizationWarning, match=f"Ctrl-C stopped the search after {at - 1} of"):
        result = minimize(Wells(at), **SMALL)
    shorter = minimize(Wells(), **SMALL | {"evaluations": at - 1})
    assert np.array_equal(result.objectives, shorter.objectives)
    assert shorter.uninterrupted() is shorter
    with pytest.raises(KeyboardInterrupt):
        result.uninterrupted()


def test_ctrl_c_with_nothing_scored_comes_through():
    with pytest.raises(KeyboardInterrupt):
        minimize(Wells(1), **SMALL)


def test_a_real_ctrl_c_waits_until_the_algorithm_has_learnt():
    class Struck(swarmgrn.DE):
        def _learn(self, scored):
            signal.raise_signal(signal.SIGINT)
            super()._learn(scored)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.warns(OptimizationWarning, match="Ctrl-C"):
            result = minimize(bowl, Struck(BOUNDS, population=10), bounds=BOUNDS)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert len(result.population) == result.evaluations == 10


def test_the_history_holds_the_best_so_far(tmp_path):
    seen = []

    def cost(x):
        seen.append(x @ x if x[0] >= 1.9 else np.inf)
        return x @ x

    options = SMALL | {"evaluations": 495, "constraints": lambda x: 1.9 - x[0]}
    history = minimize(cost, "de", **options).history
    assert (history.evaluations[0], history.evaluations[-1]) == (10, 495)
    true = np.minimum.accumulate(seen)[history.evaluations - 1]
    assert np.array_equal(np.nan_to_num(history.best[:, 0], nan=np.inf), true)
    assert history.violation[0] > history.violation[-1] == 0
    history.plot(tmp_path / "h.svg")
    assert all(w in (tmp_path / "h.svg").read_text() for w in ("best f1", "least violation"))


def test_the_hypervolume_rises_to_that_of_the_true_front():
    frame = minimize("zdt1", evaluations=15_000).history.to_dataframe()
    assert frame["hypervolume"].iloc[0] == 0
    assert frame["hypervolume"].iloc[-1] == pytest.approx(1.1**2 - 1 / 3, abs=0.02)


@pytest.mark.filterwarnings("ignore::swarmgrn.OptimizationWarning")
@pytest.mark.parametrize("algorithm", ["nsga2", "ray-tai-seow"])
@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_a_resumed_search_repeats_nothing_and_ends_the_same(slow, tmp_path, algorithm, error):
    options = SMALL | {"maximize": [False, True], "constraints": lambda x: (x[0] - 1, x[1])}
    unbroken = minimize(Wells(), algorithm, out=tmp_path / "a", **options)
    with pytest.raises(error):
        minimize(Wells(38, error), algorithm, out=tmp_path / "b", **options).uninterrupted()
    rest = Wells()
    resumed = minimize(rest, algorithm, out=tmp_path / "b", resume=True, **options)
    assert (rest.calls, resumed.notes) == (95 - 37, unbroken.notes)
    for name in ("front.csv", "history.csv"):
        assert (tmp_path / "a" / name).read_text() == (tmp_path / "b" / name).read_text()


def test_a_folder_is_resumed_only_as_it_began(tmp_path):
    options = SMALL | {"out": tmp_path, "rule": swarmgrn.get_rule("push-pull")}
    minimize(lambda x: x @ x, **options)
    with pytest.raises(InputError, match="already holds a run"):
        minimize(lambda x: x @ x, **options)
    for change in ({"maximize": True}, {"seed": 1}, {"bounds": [(-2, 3)] * 2}, {"rule": "cdp"}):
        with pytest.raises(InputError, match=f"other settings: {next(iter(change))}"):
            minimize(lambda x: x @ x, resume=True, **options | change)
    assert not minimize(lambda x: x @ x, resume=True, **options).notes
    with pytest.warns(OptimizationWarning, match="code has changed"):
        minimize(lambda x: x @ x + 1, resume=True, **options)
    assert minimize(lambda x: x @ x + 1, overwrite=True, **options).objectives[0, 0] > 1


@pytest.mark.filterwarnings("ignore:.*evaluations failed")
def test_worker_processes_change_nothing():
    here, options = os.getpid(), SMALL | {"evaluations": 45, "skip_errors": True}

    def fragile(x):
        return (x @ x, x[0]) if x[1] > -1 else 1 / 0

    shared = minimize(lambda x: fragile(x) if os.getpid() != here else None, workers=2, **options)
    alone = minimize(fragile, **options)
    assert np.array_equal(shared.population.variables, alone.population.variables)
    assert shared.notes == alone.notes != ()


def test_a_cluster_changes_nothing():
    distributed = pytest.importorskip("distributed")
    options = SMALL | {"evaluations": 25}
    local = {"processes": False, "n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    local |= {"protocol": "tcp://", "dashboard_address": None, "worker_dashboard_address": None}
    local["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with distributed.Client(set_as_default=False, **local) as client:
        shared = minimize(lambda x: (x @ x, x[0]), scheduler=client, **options)
        with (
            pytest.warns(OptimizationWarning, match="batch=True"),
            pytest.raises(ZeroDivisionError),
        ):
            minimize(lambda x: 1 / 0, "moead", scheduler=client, **options)
    assert np.array_equal(shared.variables, minimize(lambda x: (x @ x, x[0]), **options).variables)


def test_an_algorithm_may_not_search_beyond_the_problems_bounds():
    with pytest.raises(
        SettingError, match="x1 from -5 to 5, beyond the problem's bounds of 1 to 2"
    ):
        minimize(bowl, get_algorithm("de", [(-5, 5)] * 3), bounds=[(1, 2)] * 3)
    narrow = get_algorithm("de", [(1, 2)])
    assert minimize(bowl, narrow, bounds=[(-5, 5)], evaluations=500).variables.min() >= 1


@pytest.mark.parametrize("budget", [100, 200])
def test_a_used_algorithm_goes_on_only_with_its_own_problem(budget):
    used = get_algorithm("de", BOUNDS, population=10)
    minimize(bowl, used, bounds=BOUNDS, evaluations=100)
    for other in ({"problem": lambda x: x @ x + 1}, {"problem": bowl, "maximize": True}):
        with pytest.raises(SettingError, match="already spent 100 evaluations on another problem"):
            minimize(algorithm=used, bounds=BOUNDS, evaluations=budget, **other)
    more = minimize(lambda x: x @ x, used, bounds=BOUNDS, evaluations=budget)
    unbroken = minimize(bowl, "de", **SMALL | {"evaluations": budget})
    assert np.array_equal(more.variables, unbroken.variables)


def test_an_algorithm_whose_objective_raised_is_refused_with_the_cause():
    used, waiting = get_algorithm("nsga2", BOUNDS), get_algorithm("de", BOUNDS)
    with pytest.raises(OSError, match="no licence"):
        minimize(Wells(3, OSError("no licence")), used, bounds=BOUNDS)
    with pytest.raises(SettingError, match=r"ended by OSError\('no licence'\)"):
        minimize(bowl, used, bounds=BOUNDS)
    waiting.ask()
    with pytest.raises(SettingError, match="still waits for the scores"):
        minimize(bowl, waiting, bounds=BOUNDS)
