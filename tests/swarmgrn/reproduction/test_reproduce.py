import csv
from pathlib import Path

import pytest

import swarmgrn
from swarmgrn.reproduction import front_study, trials
from swarmgrn.reproduction.running import studies
from swarmgrn.reproduction.studies import lshade44
from swarmgrn.reproduction.study import Request

SMALL = {"algorithms": ["nsga2", "spea"], "problems": ["sch", "fon"], "runs": 2, "workers": 1}


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


@pytest.mark.parametrize(
    ("study", "arguments", "published", "counted"),
    [
        ("nsga2", "--problem zdt1", "0.03348", 4),
        ("acdp", "--problem lircmop13", "0.07414", 2),
        ("pps-m2m", "--problem lircmop7 --algorithm pps-moead", "0.002797", 2),
        ("lshade44", "--problem car-side-impact --problem cec2017-c09", "23.58", 3),
    ],
)
def test_a_study_prints_ours_beside_the_published_figure(cli, study, arguments, published, counted):
    outcome = cli("reproduce", study, "--quick", "--runs", 1, "--workers", 1, *arguments.split())
    assert outcome.status == 0
    assert published in outcome.out
    assert f"of {counted} counted rows" in outcome.out
    assert "match" in [row["verdict"] for row in rows(f"reproduce-{study}/comparison.csv")]


def test_an_interrupted_study_resumes_to_the_same_bytes(tmp_path):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    report = swarmgrn.reproduce("nsga2", out=tmp_path / "whole", **SMALL)
    with pytest.raises(KeyboardInterrupt):
        swarmgrn.reproduce("nsga2", out=tmp_path / "broken", progress=interrupt, **SMALL)
    with pytest.raises(swarmgrn.InputError, match="already holds a run"):
        swarmgrn.reproduce("nsga2", out=tmp_path / "broken", **SMALL)
    with pytest.raises(swarmgrn.InputError, match="seed was 0"):
        swarmgrn.reproduce("nsga2", out=tmp_path / "broken", resume=True, seed=1, **SMALL)
    swarmgrn.reproduce("nsga2", out=tmp_path / "broken", resume=True, **SMALL)
    for name in ("runs.csv", "comparison.csv"):
        assert (tmp_path / "broken" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()
    assert "Friedman" in report.notes[-1]
    assert [row["p"] != "" for row in rows(report.folder / "comparison.csv")].count(True) == 4


@pytest.mark.parametrize(
    ("study", "runs"), [("nsga2", 41 * 10), ("acdp", 73 * 30), ("lshade44", 341 * 25)]
)
def test_a_full_study_has_the_published_run_counts(study, runs):
    assert len(studies()[study].plan(Request())) == runs


@pytest.mark.parametrize("study", ["nsga2", "acdp", "pps-m2m", "lshade44"])
def test_our_copy_of_the_published_figures_is_true(shared, study):
    statistic = "median" if study == "lshade44" else "mean"
    source = rows(shared / f"published/{study.replace('-', '_')}.csv")
    theirs = {
        (row["algorithm"], row["problem"], row["evaluations"], row["metric"]): float(row["value"])
        for row in source
        if row["statistic"] == statistic and row["metric"] != "violation"
    }
    ours = {
        (r["algorithm"], r["problem"], r["evaluations"], r.get("metric", "objective")): float(
            r[statistic]
        )
        for r in trials.published(study)
    }
    assert ours == theirs


def test_what_counts_as_a_match():
    assert [front_study.matches("igd", ours, 2) for ours in (1, 3, 3.01)] == [True, True, False]
    assert [front_study.matches("hv", ours, 100) for ours in (110, 98, 97.9)] == [True, True, False]
    feasible = {"median": "-100", "violation": "0", "std": ""}
    assert [lshade44.matches(f, 0, feasible) for f in (-200, -99, -98.9)] == [True, True, False]
    assert lshade44.matches(-96, 0, feasible | {"std": "5"})
    assert not lshade44.matches(-200, 1e-9, feasible)
    infeasible = feasible | {"violation": "6634"}
    assert [lshade44.matches(0, phi, infeasible) for phi in (6000, 6633.6)] == [True, False]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("nsga", "did you mean 'nsga2'"),
        ("nsga2 --problem lircmop1", "unknown problem"),
        ("nsga2 --dimension 10", "no choice of dimensions"),
        ("nsga2 --runs 0", "runs must be"),
        ("nsga2 --workers 0", "workers must be"),
        ("pps-m2m --algorithm nsga2 --problem cimop1", "no result"),
        ("lshade44 --dimension 20", "10, 30, 50 and 100"),
        ("lshade44 --data nowhere", "not a folder"),
    ],
)
def test_a_bad_request_makes_no_folder(cli, arguments, complaint):
    outcome = cli("reproduce", *arguments.split())
    assert outcome.status == 2
    assert complaint in outcome.err
    assert not list(Path().iterdir())


def test_without_a_name_it_lists_the_studies(cli):
    assert "pps-m2m" in cli("reproduce").out
