import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from swarmgrn.verification.firmware import Firmware

pytest.importorskip("mujoco")
pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

YARD = """
format = 1
size = [9, 7]
robots = {count = 8, start = [[1.5, 2], [4.5, 5]]}
targets = [{path = [[3, 3.5], [5, 3.5]], speed = 0.3}]
zones = [{name = "puddle", center = [4.5, 5.2], radius = 0.4}]
task = {settle = 6}
"""


def test_the_c_rings_a_target_in_mujoco_as_in_our_simulator(cli):
    Path("yard.toml").write_text(YARD)
    Path("late.toml").write_text("delay = 0.1\nmax_acceleration = 2.5\nfailures = 0")
    arguments = "ANDN(p1, puddle; 0.4)", "yard.toml", "--conditions", "late.toml", "--episodes", 2
    outcome = cli("verify", *arguments, "--json", "--recording", "run.npz")
    assert outcome.status == 0, outcome.err
    found = json.loads(outcome.out)
    assert found["mujoco"]["entrapped"] > 0.9
    assert found["mujoco"]["standoff"] == pytest.approx(found["simulator"]["standoff"], abs=0.05)
    assert found["mujoco"] != found["simulator"]

    with swarmgrn.load_recording("run.npz") as recording:
        assert recording[-1].targets[0] == pytest.approx((5, 3.5))
        assert len(recording[-1].links) > 0
        # The zone is sensed: the ring, which would cross it, gives way.
        gaps = [np.hypot(*(frame.robots - (4.5, 5.2)).T).min() for frame in recording[60:]]
        assert min(gaps) > 0.4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ring", "fleeing"], "cannot run one that flees"),
        (["arc", "pen"], "cannot run one that flees or is herded"),
        (["ring", "tunnel", "--robots", 129], "limit is 128"),
        (["ring", "tunnel", "--conditions", "ideal"], "no real robot is ideal"),
        (["ring", "tunnel", "--episodes", 0], "episodes"),
    ],
)
def test_what_it_cannot_do_is_explained(cli, arguments, message):
    outcome = cli("verify", *arguments)
    assert (outcome.status, message in outcome.err) == (2, True)


def test_it_says_what_to_install(cli, monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    assert "install gcc or clang" in cli("verify", "ring", "tunnel").err
    monkeypatch.setitem(sys.modules, "mujoco", None)
    assert "pip install 'swarmgrn[mujoco]'" in cli("verify", "ring", "tunnel").err


def test_a_command_that_is_no_number_is_an_error_and_leaves_no_log(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(Firmware, "step", lambda *_: np.full((8, 7), np.nan))
    Path("yard.toml").write_text(YARD)
    outcome = cli("verify", "ANDN(p1, puddle; 0.4)", "yard.toml")
    assert (outcome.status, "no number" in outcome.err) == (2, True)
    assert [each.name for each in tmp_path.iterdir()] == ["yard.toml"]


def test_a_circuit_finds_the_paint_and_glows_on_it_in_mujoco():
    spot = swarmgrn.Zone("spot", swarmgrn.Disc((0.7, 0.5), 0.3), colour="white")
    score = swarmgrn.Term("inside", zone="spot", when="end"), swarmgrn.Term("showing", zone="spot")
    arena = swarmgrn.Arena(
        "lit",
        (1.2, 1),
        swarmgrn.Robots(3, ((0.1, 0.2), (0.3, 0.8))),
        task=swarmgrn.Task(settle=0, duration=10),
        zones=(spot,),
        lamps=(swarmgrn.Lamp((0.7, 0.5)),),
        score=score,
    )
    circuit = "light = 1; avoid = 0.3; glow = white"
    means = swarmgrn.verify(circuit, arena, conditions="argos", workers=1).means()
    assert means["inside"] == (1, 1)
    assert means["showing"][1] == pytest.approx(means["showing"][0], abs=0.05)
