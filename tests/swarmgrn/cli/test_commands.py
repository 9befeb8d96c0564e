import csv
import importlib
import inspect
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import typer

import swarmgrn
from swarmgrn.cli import build_app

NETWORK = "ANDN(p1, p2; 0.4)"
ROOT = Path(swarmgrn.__file__).parent.parent


def python(*arguments, cwd):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(
        [sys.executable, *arguments], cwd=cwd, env=environment, capture_output=True, text=True
    )


def test_simulate_prints_the_measures_and_traces_every_step(cli, tmp_path):
    outcome = cli(
        "simulate",
        NETWORK,
        "tunnel",
        "--robots",
        10,
        "--conditions",
        "realistic",
        "--json",
        "--trace",
        "t.csv",
    )
    measures = json.loads(outcome.out)
    names = "entrapped breaches standoff wall_contacts robot_contacts time_to_entrap"
    assert list(measures) == [*names.split(), "enclosed", "reversals", "steps", "robots", "seconds"]
    assert (
        measures["standoff"]
        == swarmgrn.simulate(NETWORK, "tunnel", robots=10, conditions="realistic").standoff
    )
    rows = list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))
    assert rows[0] == ["time", "kind", "id", "x", "y"]
    assert len(rows) == 1 + 701 * 12
    assert sorted(row[1] for row in rows[-12:]) == ["failed"] * 2 + ["robot"] * 8 + ["target"] * 2
    assert rows[-1] == ["70.0", "target", "1", "22.000000", "12.500000"]


@pytest.mark.parametrize("conditions", ["ideal", "realistic"])
def test_a_recording_holds_every_frame(tmp_path, conditions):
    options = {"robots": 45, "conditions": conditions, "seed": 3}
    swarmgrn.simulate(NETWORK, "patrolled", recording=tmp_path / "r.npz", **options)
    recording, episode = (
        swarmgrn.load_recording(tmp_path / "r.npz"),
        swarmgrn.Episode(NETWORK, "patrolled", **options),
    )
    assert recording.setting == episode.setting
    assert len(recording) == episode.setting.arena.steps + 1
    for step in (0, 1, 443, 444, len(recording) - 1):
        live = episode.advance(step - episode.frame().step)
        live = replace(live, measures=replace(live.measures, seconds=0))
        for name, value in vars(live).items():
            assert np.array_equal(getattr(recording[step], name), value), name


def test_a_damaged_recording_is_explained(tmp_path):
    swarmgrn.simulate(NETWORK, "tunnel", recording=tmp_path / "r.npz")
    (tmp_path / "cut.npz").write_bytes((tmp_path / "r.npz").read_bytes()[:5000])
    with pytest.raises(swarmgrn.InputError, match=r"cut\.npz: not a recording"):
        swarmgrn.load_recording(tmp_path / "cut.npz")
    with zipfile.ZipFile(tmp_path / "new.npz", "w") as archive:
        archive.writestr("header.json", '{"format": 99}')
    with pytest.raises(swarmgrn.InputError, match="upgrade swarmgrn"):
        swarmgrn.load_recording(tmp_path / "new.npz")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["simulate", "ANDM(p1, p2; 0.4)", "tunnel"], "unknown motif 'ANDM'"),
        (["simulate", "POS(p2; 0.4)", "tunnel"], "draws no pattern"),
        (["simulate", "missing.json", "tunnel"], "missing.json: cannot read it"),
        (["simulate", NETWORK, "tunel"], "did you mean 'tunnel'"),
        (["simulate", NETWORK, "tunnel", "--robots", "9000"], "tunnel: robots: no room for 9000"),
        (["simulate", NETWORK, "tunnel", "--robots", "0"], "robots must be from 1"),
        (["simulate", NETWORK, "tunnel", "--seed", "-1"], "seed must be from 0"),
        (["simulate", NETWORK, "tunnel", "--conditions", "realistc"], "did you mean 'realistic'"),
        (["simulate", NETWORK, "tunnel", "--trace", "."], "is a folder"),
        (["evolve", "tunnel", "--out", "x", "--motifs", "AND,ORR"], "unknown motif 'ORR'"),
        (["evolve", "tunnel", "--out", "x", "--fitness", "swam"], "did you mean 'swarm'"),
        (["evolve", "tunnel", "--out", "x", "--evaluations", "0"], "evaluations must be from 1"),
        (["evolve", "tunnel", "--out", "x", "--depth", "12"], "the limit is 1,023"),
        (["evolve", "tunnel", "--out", "x", "--workers", "0"], "workers must be from 1"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(cli, tmp_path, arguments, message):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


def test_help_loads_no_compiled_code(tmp_path):
    outcome = python("-X", "importtime", "-m", "swarmgrn", "--help", cwd=tmp_path)
    assert "evolve" in outcome.stdout
    loaded = {line.split("|")[-1].strip() for line in outcome.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "scipy", "matplotlib", "pygame"}


def test_every_public_name_loads_and_none_is_a_module():
    assert len(swarmgrn.__all__) > 40
    for name in swarmgrn.__all__:
        assert not isinstance(getattr(swarmgrn, name), type(swarmgrn)), name


def test_help_describes_every_option():
    def undescribed(command):
        yield from ((command.name, each.name) for each in command.params if not each.help)
        for subcommand in getattr(command, "commands", {}).values():
            yield from undescribed(subcommand)

    assert not list(undescribed(typer.main.get_command(build_app())))


@pytest.mark.parametrize(
    "name",
    ["compare", "evolve", "explain", "record", "score", "simulate", "tune", "verify", "view"],
)
def test_a_command_that_passes_on_its_options_has_only_those_of_its_function(name):
    command = getattr(importlib.import_module(f"swarmgrn.cli.commands.{name}"), name)
    options = set(inspect.signature(command).parameters) - {"as_json", "runs"}
    assert options <= set(inspect.signature(getattr(swarmgrn, name)).parameters)
