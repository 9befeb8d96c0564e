import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import swarmgrn
from sim.world.placement import StartSpots
from swarmgrn import Mover, Task

TRIP = ("--start", "10,10", "--goal", "18,10", "--evaluations", 150)


@pytest.fixture
def run(cli, hook):
    swarmgrn.save_arena(hook, "hook.toml")
    return lambda *arguments: cli("plan", "hook.toml", *TRIP, *arguments)


def rows(name):
    return np.loadtxt(name, delimiter=",", skiprows=1)


def test_it_writes_the_shortest_path_the_front_and_a_picture(run):
    outcome = run("--out", "path.csv", "--front", "front.csv", "--plot", "paths.png")
    assert outcome.status == 0
    assert "smoothness" in outcome.out
    path, front = rows("path.csv"), rows("front.csv")
    assert path[[0, -1]].tolist() == [[10, 10], [18, 10]]
    assert np.array_equal(front[front[:, 1] == front[:, 1].min(), 3:], path)
    assert run().out == Path("path.csv").read_text()
    with Image.open("paths.png") as picture:
        assert (0, 114, 178) in {colour for _, colour in picture.convert("RGB").getcolors(10**6)}


def test_a_saved_arena_runs_with_the_swarm_escorting_the_picked_path(run, cli):
    outcome = run(
        "--save-arena", "escort.toml", "--pick", "knee", "--clearance", 0.9, "--out", "path.csv"
    )
    assert outcome.status == 0
    (target,) = swarmgrn.load_arena("escort.toml").targets
    assert np.array_equal(target.path, rows("path.csv"))
    measures = json.loads(cli("simulate", "ANDN(p1, p2; 0.4)", "escort.toml", "--json").out)
    assert measures["time_to_entrap"] < Task.settle
    assert measures["entrapped"] > 0.9


def test_the_robots_start_on_the_target_s_side_of_a_thin_wall_and_off_a_mover(build):
    arena = build(
        (10, 0, 10.1, 18), movers=(Mover(((11, 11.5), (15, 15)), 0.2, 0.3),), task=Task(duration=11)
    )
    escorted = swarmgrn.plan(arena, start=(10.4, 10), goal=(5, 5), evaluations=1).escorted()
    spots = StartSpots(escorted).draw(0)
    assert (spots[:, 0] > 10.1).all()
    assert np.hypot(*(spots - (10.4, 10)).T).max() < 4
    assert escorted.target_positions(np.array([escorted.duration]))[0, 0] == pytest.approx([5, 5])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--start", "13.5,10"), "start (13.5, 10) is in a wall"),
        (("--start", "13.5,10", "--clearance", 0), "start (13.5, 10) is in a wall"),
        (("--goal", "14.1,10"), "goal (14.1, 10) is 0.1 m from a wall, less than the clearance"),
        (("--goal", "19.9,10"), "goal (19.9, 10) is 0.1 m from a wall"),
        (("--goal", "21,10"), "goal (21, 10) is outside the arena"),
        (("--goal", "10,10"), "start and goal are the same place"),
        (("--goal", "nan,1"), "goal: x must be from"),
        (("--goal", "here"), "--goal must be X,Y"),
        (("--clearance", 1.1), "there is no path from (10, 10) to (18, 10): every way"),
        (("--clearance", 1.1, "--encoding", "columns"), "there is no path from"),
        (("--clearance", -1), "clearance must be from 0"),
        (("--algorithm", "pso"), "minimises one objective"),
        (("--encoding", "colums"), "did you mean 'columns'"),
        (("--pick", 99), "pick must be from 0 to"),
        (("--set", "goal=3"), "goal is not a setting of the algorithm"),
        (("--plot", "paths.txt"), "must end in .png"),
        (("--front", "path.csv"), "need a file each"),
        (("--front", "hook.toml"), "is no table, but an arena file"),
    ],
)
def test_bad_input_gets_one_plain_message_and_no_file(run, arguments, message):
    outcome = run("--out", "path.csv", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert [path.name for path in Path().iterdir()] == ["hook.toml"]


def test_a_plan_shows_itself_and_becomes_a_dataframe():
    plan = swarmgrn.plan("winding", evaluations=100)
    shortest = plan.to_dataframe().query("path == 0")
    assert np.array_equal(shortest[["x", "y"]], plan.path())
    assert "<img" in plan._repr_html_()
    with pytest.raises(swarmgrn.SettingError, match="unknown crmoapo setting 'maximize'"):
        swarmgrn.plan("winding", maximize=True)
