"""Tables and files hold the measures of the mission at hand."""

import csv
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import swarmgrn
from swarmgrn import InputError

HERDING = ["delivered", "time_to_deliver", "breaches", "wall_contacts", "robot_contacts"]


def short(name, duration):
    arena = swarmgrn.load_arena(name)
    return replace(arena, task=replace(arena.task, settle=1, duration=duration))


def test_simulate_prints_them(cli):
    figures = json.loads(cli("simulate", "arc", "pen", "--json").out)
    assert list(figures) == [*HERDING, "reversals", "steps", "robots", "seconds"]
    assert figures["delivered"] == 1
    table = cli("simulate", "arc", "pen").out
    assert "got home" in table
    assert "entrapped" not in table


@pytest.mark.parametrize(
    ("controller", "arena", "duration", "version"),
    [("arc", "pen", 55, 2), ("p1", "tunnel", 3, 1), ("p1 with pull=2", "tunnel", 3, 2)],
)
def test_a_recording_keeps_them_in_the_oldest_format_that_can(
    tmp_path, controller, arena, duration, version
):
    path = tmp_path / "kept.npz"
    measures = swarmgrn.simulate(controller, short(arena, duration), recording=path)
    with swarmgrn.load_recording(path) as recording, zipfile.ZipFile(path) as archive:
        assert recording[-1].measures == replace(measures, seconds=0)
        assert json.loads(archive.read("header.json"))["format"] == version


def test_a_comparison_of_two_missions_gives_each_arena_its_own(tmp_path):
    arenas = [short("pen", 55), short("tunnel", 5)]
    comparison = swarmgrn.compare(["lead", "p1"], arenas, episodes=2, out=tmp_path)
    assert comparison.measures("pen") == HERDING
    assert comparison.estimate("lead", "pen", "delivered").mean == 1
    assert comparison.estimate("lead", "tunnel", "delivered") is None
    with Path(tmp_path, "episodes.csv").open() as file:
        filled = {
            (r["arena"], bool(r["delivered"]), bool(r["entrapped"])) for r in csv.DictReader(file)
        }
    assert filled == {("pen", True, False), ("tunnel", False, True)}
    assert "ranks by delivered or entrapped" in Path(tmp_path, "summary.md").read_text()
    with pytest.raises(InputError, match="judged by delivered and entrapped"):
        swarmgrn.compare(["lead"], arenas, conditions="realistic", sweep=True)


def test_a_comparison_does_not_resume_with_other_gains(tmp_path, monkeypatch):
    monkeypatch.setattr("swarmgrn.design.comparison.comparing.write_report", lambda *_: None)
    options = {"arenas": short("tunnel", 2), "episodes": 2, "out": tmp_path}
    swarmgrn.compare({"mine": "p1 with pull=2"}, **options)
    with pytest.raises(InputError, match="cannot resume with other settings"):
        swarmgrn.compare({"mine": "p1 with pull=3"}, resume=True, **options)


def test_a_rival_of_another_mission_is_refused_before_a_folder_is_claimed(tmp_path):
    with pytest.raises(InputError, match="tunnel: arc is no controller for the mission encircle"):
        swarmgrn.compare(["arc"], ["pen", "tunnel"], out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
