import csv
from pathlib import Path

import pytest

from swarmgrn.reproduction import trials
from swarmgrn.reproduction.particle_tables import compare_with_published, published_cases


def test_the_shipped_figures_are_all_those_published(shared):
    with (shared / "published" / "apo.csv").open() as file:
        source = {
            (
                row["algorithm"],
                row["problem"],
                row["source"].split()[-1],
                row["statistic"],
                row["value"],
            )
            for row in csv.DictReader(file)
            if row["algorithm"] not in ("nsga", "spea") and not row["problem"].startswith("path")
        }
    assert source == {
        (row["algorithm"], row["problem"], row["table"], statistic, row[statistic])
        for row in trials.published("apo")
        for statistic in ("mean", "best", "worst", "std")
        if row[statistic]
    }


def test_the_apo_study_prints_ours_beside_the_published_and_nsga2(cli):
    chosen = ("--algorithm", "smoapo", "--algorithm", "nsga2", "--problem", "zdt1")
    outcome = cli("reproduce", "apo", *chosen, "--runs", 1, "--workers", 1)
    assert outcome.status == 0
    assert "/ 0.0176" in outcome.out and "Median IGD" in outcome.out
    first = next(csv.DictReader(Path("reproduce-apo/comparison.csv").read_text().splitlines()))
    assert (first["published mean"], first["verdict"]) == ("0.0176", "match")


@pytest.mark.parametrize(("points", "verdict"), [(3, "MISS"), (50, "match")])
def test_a_collapsed_front_is_a_miss_however_small_its_gd(tmp_path, points, verdict):
    case = published_cases()[0][0]
    run = {"points": points, "score": 0.7, "gd": 0.0, "spacing": 0.0}
    table, _ = compare_with_published({case: [run]}, tmp_path)
    assert [row[-1] for row in table.rows] == [verdict] * 2


def test_the_gradient_study_compares_equal_costs_and_says_what_is_lost(cli):
    outcome = cli(
        "reproduce", "mopso", "--quick", "--problem", "griewank", "--runs", 1, "--workers", 1
    )
    assert outcome.status == 0
    assert "finite differences" in outcome.out and "lost" in outcome.out
    runs = csv.DictReader(Path("reproduce-mopso/runs.csv").read_text().splitlines())
    assert [run["evaluations"] for run in runs] == ["10000", "10000", "5000", "10000"]
