import math
import os
import runpy
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest

import swarmgrn


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("robotarium") / "run.py"
    swarmgrn.export("XOR(NEG(p2; 0.8), p1; 0)", path, target="robotarium", arena="doors:1")
    return path


@pytest.mark.parametrize("lies", [1, 4])
def test_a_false_wall_is_gone_within_a_second(path, lies):
    code = runpy.run_path(str(path))
    robot, known = code["Controller"](), []
    for step in range(lies + 10):
        robot.step(code["Readings"](rays=[0.1 if step < lies else 1.2, *[1.2] * 6]))
        known.append(robot.memory.wall.known)
    assert (any(known), known[-1]) == (lies > 1, 0)


def test_robots_driven_at_walls_and_at_each_other_stop_short(path):
    code, rng = runpy.run_path(str(path)), np.random.default_rng(0)
    walls = np.array([(0, 0, 0.6, 0, 0), (0.6, 0, 0, 0.8, 0), (0, 0.8, 0, 0, 0)])
    poses = np.array([(0.1, 0.1, 0), (0.35, 0.1, math.pi), (0.1, 0.45, 1)])
    nearest, to_wall = [], []
    for twists in rng.uniform((-0.2, -2), (0.2, 2), (20, 3, 2)).repeat(20, axis=0):
        speed, turn = code["stopping_short"](twists, poses, walls, 0.033).T
        poses += 0.033 * np.column_stack(
            [*(speed * f(poses[:, 2]) for f in (np.cos, np.sin)), turn]
        )
        x, y, heading = poses.T
        noses = x + 1j * y + 0.025 * np.exp(1j * heading)
        nearest.append(np.abs(noses - np.roll(noses, 1)).min())
        to_wall.append(np.min([x, y, 0.48 - 0.8 * x - 0.6 * y]))
    assert 0.135 < min(nearest) < 0.15
    assert 0.055 < min(to_wall) < 0.07


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ring", "--arena", "tunnel"], "give a smaller --arena"),
        (["ring", "--conditions", "e-puck2"], "give --conditions robotarium"),
    ],
)
def test_what_the_robotarium_cannot_run_is_explained(cli, arguments, message):
    outcome = cli("export", *arguments, "--for", "robotarium", "--out", "run.py")
    assert (outcome.status, message in outcome.err) == (2, True)


@pytest.mark.skipif(not find_spec("rps"), reason="needs the Robotarium's simulator")
def test_the_script_passes_the_robotariums_checks(path):
    command, settings = [sys.executable, path, "--quick"], os.environ | {"MPLBACKEND": "Agg"}
    said = subprocess.check_output(command, cwd=path.parent, env=settings, text=True)
    assert "No errors or warnings" in said
    rows = np.loadtxt(path.with_name("trace.csv"), delimiter=",", skiprows=1)
    arena = swarmgrn.load_arena("doors:1", conditions="robotarium")
    target = arena.target_positions(rows[-1:, 0])[0, 0]
    assert np.median(np.hypot(*(rows[-8:, 2:4] - target).T)) < arena.task.max_distance
