import json

import numpy as np
import pytest

import swarmgrn
from swarmgrn import InputError, TuningProblem


def test_cmaes_finds_the_floor_of_a_rotated_valley_and_keeps_to_a_constraint():
    def valley(x):
        return 100 * (x[0] + x[1] - 1) ** 2 + (x[0] - x[1]) ** 2

    result = swarmgrn.minimize(valley, "cmaes", bounds=[(-2, 3)] * 2, evaluations=2000)
    assert result.variables[0] == pytest.approx([0.5, 0.5], abs=1e-4)
    held = swarmgrn.minimize(
        sum, "cmaes", bounds=[(-2, 3)] * 2, constraints=lambda x: x @ x - 2, evaluations=4000
    )
    assert held.variables[0] == pytest.approx([-1, -1], abs=1e-2)


def test_retuning_mends_eh_grn(cli, tmp_path):
    assert swarmgrn.simulate("eh-grn-1", "tunnel").entrapped < 0.9
    outcome = cli(
        "tune",
        "eh-grn-1",
        "tunnel",
        "--out",
        "tuned",
        "--evaluations",
        600,
        "--search",
        "published",
    )
    assert outcome.status == 0
    tuned = swarmgrn.load_controller("tuned")
    assert tuned.with_thetas(
        swarmgrn.load_controller("eh-grn-1").thetas
    ) == swarmgrn.load_controller("eh-grn-1")
    assert swarmgrn.simulate(tuned, "tunnel").entrapped == 1
    assert json.loads((tmp_path / "tuned" / "best.json").read_text())["notes"]["evaluations"] == 600


def test_a_rival_is_tuned_in_the_same_way_whatever_the_workers():
    poor = swarmgrn.Baseline("ring", (0.5, 1, 0.5, 0.2, 0.3, 1, 1, 0.5, 0.5))
    results = [swarmgrn.tune(poor, "doors", evaluations=500, robots=8, workers=n) for n in (1, 2)]
    assert results[0] == results[1]
    assert results[0].fitness < 0.5 * swarmgrn.tune(poor, "doors", evaluations=2, robots=8).fitness
    assert "hurry" in results[0].controller.gains


def test_a_tuning_problem_has_gains_only_when_asked():
    network = "ANDN(p1, NEG(p2; 0.9); 0.4)"
    assert len(TuningProblem(network, "tunnel").bounds.lower) == 2
    problem = TuningProblem(network, "tunnel", gains="free")
    lowest = problem.controller([0.1, 0.2, *[0] * len(problem.gain_names)])
    assert lowest.thetas == (0.1, 0.2)
    assert lowest.gains == {name: swarmgrn.GAINS[name].low for name in problem.gain_names}


def test_the_figures_are_those_of_the_episode():
    network = "ANDN(p1, NEG(p2; 0.9); 0.4)"
    problem = TuningProblem(
        network, "tunnel", objectives=["escapes", "travel"], limits={"wall_contacts": 0}
    )
    scores = problem.evaluate([0.9, 0.4])
    assert scores.violation[0] == pytest.approx(
        swarmgrn.simulate(network, "tunnel").wall_contacts, rel=0.3
    )
    good = TuningProblem("ANDN(p1, p2; 0.4)", "tunnel", objectives=["escapes", "travel"]).evaluate(
        [0.4]
    )
    frames = swarmgrn.Episode("ANDN(p1, p2; 0.4)", "tunnel").to_recording()
    travel = np.linalg.norm(np.diff([frame.robots for frame in frames], axis=0), axis=2).sum() / 20
    assert good.objectives[0] == pytest.approx([0, travel], rel=0.05)


@pytest.mark.parametrize(
    ("controller", "options", "message"),
    [
        ("p1", {}, "no theta to tune"),
        ("ring", {"objectives": "pattern"}, "draws no pattern"),
        ("grn-1", {"objectives": "escape"}, "did you mean 'escapes'"),
        (print, {}, "only a network or a baseline"),
    ],
)
def test_what_cannot_be_tuned_is_explained(controller, options, message):
    with pytest.raises(InputError, match=message):
        TuningProblem(controller, "tunnel", **options)


def test_the_thesis_study_runs_at_a_small_budget(monkeypatch, tmp_path):
    monkeypatch.setattr("swarmgrn.reproduction.studies.cmogp.EVALUATIONS", 80)
    monkeypatch.setattr("swarmgrn.reproduction.studies.cmogp.TEST_SEEDS", range(2))
    report = swarmgrn.reproduce("cmogp", out=tmp_path, runs=1, workers=1)
    training, transfer = report.tables
    assert [row[4] for row in training.rows] == ["19"] * 6
    assert len(transfer.rows) == 10 + 5
    assert (tmp_path / "fronts.png").stat().st_size > 10_000
