import json
from dataclasses import replace

import pytest

import swarmgrn
from arenas.inputs.errors import InputError
from swarmgrn.runs.folder import open_run


@pytest.fixture
def finished(unbroken, tmp_path):
    settings, files = unbroken
    (tmp_path / "run").mkdir()
    for name, content in files.items():
        (tmp_path / "run" / name).write_bytes(content)
    return settings | {"arenas": "tunnel", "out": tmp_path / "run"}


def test_resuming_a_finished_run_simulates_and_changes_nothing(finished, unbroken, files_of):
    assert swarmgrn.evolve(**finished, resume=True, workers=2).robot_steps == 0
    assert files_of(finished["out"]) == unbroken[1]


def slower_tunnel():
    tunnel = swarmgrn.load_arena("tunnel")
    return replace(tunnel, targets=[replace(each, speed=0.25) for each in tunnel.targets])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"seed": 4}, "seed was 3, and is now 4"),
        ({"evaluations": 5000}, "evaluations was 2400, and is now 5000"),
        ({"robots": 12}, "robots was 20, and is now 12"),
        ({"arenas": "winding"}, "arenas was 'tunnel', and is now 'winding'"),
        ({"arenas": slower_tunnel()}, "was 'speed = 0.3', and is now 'speed = 0.25'"),
        ({"conditions": "realistic"}, "conditions was 'ideal'"),
        ({"resume": False}, "already holds a run; pass --resume"),
        ({"overwrite": True}, "resume or overwrite, not both"),
    ],
)
def test_other_settings_are_refused_with_the_reason(finished, unbroken, files_of, change, reason):
    with pytest.raises(InputError, match=reason):
        swarmgrn.evolve(**finished | {"resume": True} | change)
    assert files_of(finished["out"]) == unbroken[1]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"format": 4}, "format 4 is newer"),
        ({"command": "tune"}, "another command began this run"),
    ],
)
def test_a_run_of_a_later_format_or_another_command_is_refused(finished, change, reason):
    path = finished["out"] / "settings.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=reason):
        swarmgrn.evolve(**finished, resume=True)


def test_overwriting_removes_the_old_run_and_nothing_else(finished):
    folder = finished["out"]
    (folder / "notes.txt").write_text("mine")
    with open_run(folder, {"seed": 9}, ["front.csv"], overwrite=True) as journal:
        assert journal.replay() is None
    assert not (folder / "front.csv").exists()
    assert (folder / "notes.txt").read_text() == "mine"


def test_resume_does_not_replace_a_file_of_no_run(tmp_path):
    (tmp_path / "front.csv").write_text("mine")
    with pytest.raises(InputError, match=r"already holds front\.csv"):
        swarmgrn.evolve("tunnel", out=tmp_path, resume=True)
    assert (tmp_path / "front.csv").read_text() == "mine"
