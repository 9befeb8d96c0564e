"""Runs outlast releases, which add settings and results."""

import errno
import json
from dataclasses import asdict

import pytest

import swarmgrn
from arenas.toml_format import format_arena
from swarmgrn import InputError
from swarmgrn.runs import settings as stored
from swarmgrn.runs.folder import add_result, open_run
from swarmgrn.runs.settings import stored_settings

OLD, ADDED = {"command": "tune", "seed": 1}, {"search": "classic"}


def run(folder, settings, results=(), **options):
    with open_run(folder, settings, results, **options):
        for name in results:
            (folder / name).write_text("a result")
    return stored_settings(folder)


def test_an_old_run_resumes_with_the_value_that_it_had_in_effect(tmp_path):
    assert stored_settings(tmp_path) is None
    began = run(tmp_path, OLD)
    assert run(tmp_path, OLD | ADDED, added=ADDED, resume=True) == began
    with pytest.raises(InputError, match="search was 'classic', and is now 'new'"):
        run(tmp_path, OLD | {"search": "new"}, added=ADDED, resume=True)


def test_only_a_run_that_uses_something_new_is_of_format_2(tmp_path):
    assert run(tmp_path / "b", OLD | ADDED, added=ADDED) == run(tmp_path / "a", OLD)
    assert stored_settings(tmp_path / "a")["format"] == 1
    for options in ({}, {"resume": True}):
        new = run(tmp_path / "c", OLD | {"search": "new"}, added=ADDED, **options)
        assert (new["format"], new["search"]) == (2, "new")
    assert run(tmp_path / "d", OLD | {"arena_files": ["format = 2\n"]})["format"] == 2


def test_a_new_key_of_the_conditions_needs_no_mention(tmp_path, monkeypatch):
    known = tuple(key for key in stored._FORMAT_1_CONDITIONS if key != "rays")
    monkeypatch.setattr(stored, "_FORMAT_1_CONDITIONS", known)
    usual, other = (OLD | {"conditions": asdict(swarmgrn.Conditions(rays=n))} for n in (16, 8))
    run(tmp_path, OLD | {"conditions": {key: usual["conditions"][key] for key in known}})
    assert run(tmp_path, usual, resume=True)["format"] == 1
    with pytest.raises(InputError, match=r"conditions\.rays was 16, and is now 8"):
        run(tmp_path, other, resume=True)
    assert run(tmp_path, other, overwrite=True)["format"] == 2
    assert run(tmp_path, OLD | {"conditions": "ideal"}, overwrite=True)["format"] == 1


def test_a_stored_arena_is_compared_by_what_it_means(tmp_path):
    text = format_arena(swarmgrn.load_arena("tunnel"))
    shorter = "".join(line for line in text.splitlines(True) if not line.startswith("time_step"))
    assert shorter != text
    run(tmp_path, OLD | {"arena_files": [shorter]})
    assert run(tmp_path, OLD | {"arena_files": [text]}, resume=True)["arena_files"] == [shorter]


def test_any_commands_results_go_with_its_run_and_nothing_outside_does(tmp_path):
    folder, outside = tmp_path / "run", tmp_path / "outside.txt"
    run(folder, {"command": "new"}, ["new.csv"])
    for path in (folder / "film.mp4", outside):
        path.write_text("kept?")
    add_result(folder, "film.mp4")
    document = stored_settings(folder)
    document["results"] += ["../outside.txt", str(outside), ".."]
    (folder / "settings.json").write_text(json.dumps(document))
    run(folder, OLD, overwrite=True)
    assert {path.name for path in folder.glob("[!.]*")} == {"settings.json", "checkpoint.txt"}
    assert outside.exists()


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK])
def test_without_locks_the_refusal_says_how_to_go_on(tmp_path, monkeypatch, number):
    def no_locks(*_):
        raise OSError(number, "no locks")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", no_locks)
    advice = r"If none is running, delete .*\.running"
    with open_run(tmp_path, OLD, ()), pytest.raises(InputError, match=advice):
        run(tmp_path, OLD, resume=True)
    assert run(tmp_path, OLD, resume=True)["seed"] == 1
