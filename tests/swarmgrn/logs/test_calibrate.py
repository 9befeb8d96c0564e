"""`calibrate` finds the figures of robots in MuJoCo, and owns up to what a log cannot show."""

import json
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from benchmarks import calibration


def test_it_finds_the_figures_of_robots_in_mujoco(tmp_path):
    pytest.importorskip("mujoco")
    truth = calibration.ROBOTS["turtlebot3"]
    found = calibration.fitted("turtlebot3", truth, tmp_path / "log.csv", seed=0).conditions
    assert found.delay == pytest.approx(0.2, abs=0.03)
    assert found.max_acceleration == pytest.approx(0.5, rel=0.25)
    assert found.max_speed == pytest.approx(0.22, rel=0.05)
    assert found.wheel_noise == pytest.approx(0.05, rel=0.3)
    assert found.variation < 0.02


def write_log(speeds, gains=(1,), lag=3, scale=1):
    """Robots that drive straight, and do as they are told `lag` tenths of a second later."""
    late = np.concatenate([np.zeros(lag + 1), speeds])[: len(speeds)]
    rows = [
        (step / 10, robot, scale * gain * x, robot + 1, 0, speeds[step], 0)
        for robot, gain in enumerate(gains)
        for step, x in enumerate(np.cumsum(late) / 10)
    ]
    np.savetxt("log.csv", rows, "%.8g", ",", header="time,id,x,y,heading,linear,angular")


STEPS = np.repeat(np.random.default_rng(0).uniform(-0.2, 0.2, 20), 10)


def test_the_command_writes_what_was_settled_and_keeps_the_rest(cli):
    write_log(STEPS, gains=np.exp([-0.05, 0.05, -0.05, 0.05]))
    outcome = cli("calibrate", "log.csv", "--conditions", "turtlebot3", "--out", "b.toml", "--json")
    assert json.loads(outcome.out)["unsettled"] == ["max_acceleration", "max_speed"]
    robot = swarmgrn.load_conditions("b.toml")
    assert (robot.delay, robot.variation, robot.wheel_noise) == pytest.approx(
        (0.3, 0.05, 0), abs=5e-3
    )
    assert (robot.max_speed, robot.max_acceleration) == (0.22, None)
    assert robot.arena == swarmgrn.load_conditions("turtlebot3").arena
    assert Path("b.png").stat().st_size > 10_000
    assert cli("calibrate", "log.csv", "--conditions", "b.toml", "--out", "b.toml").status == 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"scale": 1000}, "--units mm"), ({"scale": -1}, "do not explain"), ({"lag": 60}, "a clock")],
)
def test_a_log_that_makes_no_sense_is_refused(cli, changes, message):
    write_log(STEPS, **changes)
    assert message in cli("calibrate", "log.csv", "--out", "b.toml").err
    assert not Path("b.toml").exists()
