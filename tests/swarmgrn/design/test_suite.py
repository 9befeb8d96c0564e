import csv
from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from swarmgrn.design.benchmark import entrants, scenes
from swarmgrn.design.benchmark.report import shown
from swarmgrn.design.benchmark.results import STANDARD

NETWORK = "ANDN(p1, p2; 0.4)"
SMALL = {"scenes": "doors-fast", "quick": True, "workers": 1}

VERSION_1 = {
    "doors-fast": "03243517b392",
    "doors-tight": "1665ae0123fb",
    "corridor-fast": "8f4891bc6db2",
    "clutter-fast": "b6e691031f6f",
    "clutter-few": "94506d90f3e4",
    "fleeing-fast": "f843284264e0",
    "fleeing-few": "455a9e44d37a",
    "noisy": "3e758e1a3a3b",
    "no-radio": "55f290f56194",
    "failing": "bd8ef3be4816",
    "patrolled": "af5114951cb5",
    "search": "a2ceddd72d08",
    "apart": "d2799e459053",
    "four_ways": "1b9f4b865fd8",
    "narrow": "4f0cd967c86b",
    "herd-doors": "04e5324f11b2",
    "herd-corridor": "8710ac87e915",
    "herd-clutter": "ac20381d93f7",
    "outline": "1a4e4181db42",
    "filled": "83b5a31ec256",
    "outline-tunnel": "9c6ed5ec48d2",
}


def test_version_1_has_not_changed():
    """If this fails, put the scene back, or raise the version and measure everything afresh."""
    assert {name: scenes.digest(each) for name, each in scenes.suite_scenes().items()} == VERSION_1


def test_training_and_test_are_kept_apart():
    scene = swarmgrn.suite_scenes()["doors-tight"]
    tests = scene.tests()
    walls = [arena.obstacles for arena in (*scene.training_arenas, *(a for a, _ in tests))]
    assert len(set(walls)) == 6
    assert [len(seeds) for _, seeds in tests] == [32] * 4
    assert len({seed for _, seeds in tests for seed in seeds}) == 128


def test_scenes_are_chosen_by_name_or_group():
    assert len(swarmgrn.suite_scenes("core")) == 10
    assert list(swarmgrn.suite_scenes(["Four-ways ", "noisy"])) == ["noisy", "four_ways"]
    assert int(12 * scenes.SCENES["failing"].conditions.failures) == 5


def test_a_controller_scores_what_simulate_gives():
    result = swarmgrn.suite({"mine": NETWORK}, **SMALL)
    episodes = [
        measures
        for seed in range(4)
        for measures in swarmgrn.simulate_many(
            NETWORK,
            swarmgrn.generate_arena("doors", seed=1000 + seed, speed=0.7),
            range(1000 + seed, 1016, 4),
            robots=8,
            conditions="realistic",
        )
    ]
    assert result.median("doors-fast", "mine") == pytest.approx(
        np.mean([each.entrapped for each in episodes])
    )
    assert "NOT the standard suite, which has 128 test episodes." in result.notes()


def test_a_numpy_function_is_scored():
    def idle(observation):
        return np.zeros(len(observation.rays)), np.zeros(len(observation.rays))

    (run,) = swarmgrn.suite(idle, **SMALL).runs
    assert (run.method, run.controller) == ("idle", None)
    assert run.success < 0.2


def test_a_suite_resumes_and_grows_without_redoing_anything(tmp_path, monkeypatch):
    trained, train = [], entrants.Entrant.trained

    def noting(self, scene, budget, seed, *rest):
        trained.append((seed, self.name))
        return train(self, scene, budget, seed, *rest)

    monkeypatch.setattr(entrants.Entrant, "trained", noting)
    small = SMALL | {"evaluations": 16, "out": tmp_path}
    first = swarmgrn.suite(methods="ring", **small)
    with pytest.raises(swarmgrn.InputError, match="--resume"):
        swarmgrn.suite(methods="ring", **small)
    with pytest.raises(swarmgrn.InputError, match="evaluations was 16"):
        swarmgrn.suite(methods="ring", resume=True, **small | {"evaluations": 17})
    whole = swarmgrn.suite(methods=["ring", "network", "arc"], runs=2, resume=True, **small)
    assert trained == [(1, "ring"), (1, "network"), (2, "network"), (2, "ring")]
    assert first.runs[0] in whole.runs
    for run in whole.runs:
        saved = tmp_path / f"doors-fast.{run.method}.{run.run}.json"
        assert swarmgrn.load_controller(saved) == run.controller
    with (tmp_path / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [float(row["success"]) for row in rows] == [run.success for run in whole.runs]
    assert "20,000 evaluations, 3 runs" in (tmp_path / "summary.md").read_text()
    again = swarmgrn.suite(methods="ring", **SMALL | {"evaluations": 16, "workers": 2})
    assert again.runs == first.runs


def test_a_controller_that_has_changed_is_scored_again(tmp_path):
    def scored(network):
        return swarmgrn.suite({"mine": network}, out=tmp_path, resume=True, **SMALL).runs

    assert scored(NETWORK) != scored("p1")
    assert (tmp_path / "summary.csv").read_text().count("mine") == 1


def test_the_table_has_medians_and_the_mean_of_a_whole_group():
    ring = swarmgrn.load_controller("ring")
    runs = [
        swarmgrn.SuiteRun(scene, "arc", run, {"delivered": success - k / 10, "breaches": 0.0}, ring)
        for k, scene in enumerate(scenes.GROUPS["herd"])
        for run, success in enumerate([0.9, 0.2, 0.8], 1)
    ]
    result = swarmgrn.SuiteResult(tuple(runs), STANDARD)
    header, rows = shown(result)
    assert header == ["scene", "method", "runs", "success", "worst", "best", "breaches"]
    assert rows[0] == ["herd-doors", "arc", "3", "0.800", "0.200", "0.900", "0.000"]
    assert rows[-1] == ["mean of herd", "arc", "", "0.700", "", "", "0.000"]
    assert "NOT" not in " ".join(result.notes())
    assert len(replace(result, runs=result.runs[3:]).table()[1]) == 2


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scenes": "narow"}, "narrow"),
        ({"scenes": []}, "at least one scene"),
        ({"methods": "rnig"}, "ring"),
        ({"methods": []}, "at least one method"),
        ({"methods": "arc", "scenes": "core"}, "none of these scenes"),
        ({"runs": 0}, "runs"),
    ],
)
def test_a_mistake_is_refused_before_the_folder_is_made(tmp_path, settings, message):
    with pytest.raises(swarmgrn.InputError, match=message):
        swarmgrn.suite(out=tmp_path / "suite", **settings)
    assert not (tmp_path / "suite").exists()
