import csv

import numpy as np
import pytest
from scipy import stats

import swarmgrn
from swarmgrn.design.comparison.stresses import Stress, stressed

GOOD = "ANDN(p1, p2; 0.4)"


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_figures_are_those_of_simulate_and_of_scipy():
    comparison = swarmgrn.compare(
        [GOOD, "p1"], ["tunnel", "doors:1-3"], episodes=30, seed=5, workers=1
    )
    ours, theirs = (
        [m.standoff for m in swarmgrn.simulate_many(name, "tunnel", range(5, 35))]
        for name in (GOOD, "p1")
    )
    assert comparison.sample(GOOD, "tunnel", "standoff") == ours
    estimate = comparison.estimate(GOOD, "tunnel", "standoff")
    interval = stats.bootstrap(
        [ours], np.mean, method="percentile", random_state=1
    ).confidence_interval
    assert (estimate.low, estimate.high) == pytest.approx(interval, abs=0.2 * stats.sem(ours))
    assert comparison.p_values("tunnel", "standoff") == {
        "p1": stats.mannwhitneyu(ours, theirs).pvalue
    }
    ranged = [trial for trial in comparison.trials if trial.arena == "doors:1-3"]
    assert len(ranged) == 60
    assert {trial.map for trial in ranged} == {"doors-1.6-1", "doors-1.6-2", "doors-1.6-3"}


def test_the_command_writes_tables_and_plots_whatever_the_workers(cli, tmp_path):
    for workers in (1, 2):
        outcome = cli(
            "compare",
            GOOD,
            "grn-2",
            "-a",
            "tunnel",
            "-a",
            "winding",
            "--episodes",
            8,
            "--out",
            workers,
            "--workers",
            workers,
        )
        assert outcome.status == 0
    for name in ("episodes.csv", "summary.csv", "summary.md", "summary.png"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()
    assert len(rows_of(tmp_path / "1" / "episodes.csv")) == 32
    assert "†" in outcome.out
    assert "Friedman" in outcome.out


def test_a_sweep_shows_the_swarm_giving_way(tmp_path):
    swarmgrn.compare(
        {"ours": GOOD},
        "tunnel",
        episodes=4,
        robots=10,
        conditions="realistic",
        sweep=True,
        out=tmp_path,
        workers=1,
    )
    swept = {
        (row["stress"], row["level"]): float(row["mean"]) for row in rows_of(tmp_path / "sweep.csv")
    }
    for factor, worst in (("noise", "6.0"), ("message_loss", "1.0"), ("failures", "0.8")):
        assert swept[factor, worst] < swept[factor, "0.0"] - 0.1
    assert (tmp_path / "sweep.png").exists()
    doubled = stressed(swarmgrn.Conditions(), Stress("noise", 2))
    assert (doubled.ray_noise, doubled.target_bearing_noise, doubled.message_loss) == (0.1, 6, 0.2)


def test_a_name_stays_text_in_every_file(tmp_path):
    swarmgrn.compare({"=1+1 | <b>$x^$": GOOD}, "tunnel", episodes=2, out=tmp_path, workers=1)
    assert rows_of(tmp_path / "summary.csv")[0]["controller"] == "'=1+1 | <b>$x^$"
    assert r"| =1+1 \| &lt;b&gt;\$x^\$ |" in (tmp_path / "summary.md").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-a", "doors:9-3"], "a range must rise"),
        (["-a", "tunnel", "--sweep", "--out", "x"], "needs imperfect robots"),
        (["-a", "tunnel", "--episodes", "1"], "episodes must be from 2"),
        (["rign", "-a", "tunnel"], "did you mean 'ring'"),
    ],
)
def test_a_bad_request_is_refused_before_any_folder_is_made(cli, tmp_path, arguments, message):
    outcome = cli("compare", GOOD, *arguments)
    assert outcome.status == 2
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


def field(*score):
    robots = swarmgrn.Robots(4, ((1, 1), (3, 3)))
    task, zones = (
        swarmgrn.Task(settle=0, duration=1),
        [swarmgrn.Zone("pen", swarmgrn.Disc((2, 2), 1))],
    )
    return swarmgrn.Arena("field", (6, 4), robots, task=task, zones=zones, score=score)


def east(seen):
    return 1, 0


def west(seen):
    return -0.5, 0


def test_a_score_and_its_terms_have_their_own_units_in_tables_and_plots(tmp_path):
    arena = field(swarmgrn.Term("distance", name="gap"), swarmgrn.Term("travel", weight=0.5))
    with swarmgrn.plot_formats("svg"):
        comparison = swarmgrn.compare([east, west], arena, episodes=2, out=tmp_path, workers=1)
    row = rows_of(tmp_path / "episodes.csv")[0]
    assert float(row["score"]) == pytest.approx(-float(row["gap"]) - 0.5 * float(row["travel"]))
    assert [each.more_is_better for each in comparison.described("field")] == [True, False, False]
    assert "<!-- gap (m) -->" in (tmp_path / "summary.svg").read_text()
    assert "score = - gap - 0.5 travel" in (tmp_path / "summary.md").read_text()


def test_a_comparison_is_not_resumed_with_another_fitness(tmp_path):
    options = {"episodes": 2, "out": tmp_path, "workers": 1, "resume": True}
    swarmgrn.compare([east], field(), fitness=lambda episodes: episodes.travel, **options)
    with pytest.raises(swarmgrn.InputError, match="fitness"):
        swarmgrn.compare([east], field(), fitness=lambda episodes: -episodes.travel, **options)


def test_controllers_are_ranked_by_a_fitness_of_ones_own():
    def eastness(episodes):
        return episodes.robots[:, -1, :, 0].mean(axis=1) - episodes.robots[:, 0, :, 0].mean(axis=1)

    arenas = [field(), field(swarmgrn.Term("aligned"))]
    comparison = swarmgrn.compare([east, west], arenas, episodes=18, fitness=eastness, workers=1)
    assert comparison.measures("field (2)") == ["fitness", "score", "aligned"]
    assert comparison.sample("west", None, "fitness") == pytest.approx([-0.5] * 36, abs=0.03)
    assert comparison.ranking().mean_ranks == {"east": 2, "west": 1}
