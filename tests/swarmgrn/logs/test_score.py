"""Logs give the measures that the simulator gave, however a lab keeps them."""

import json
import math
import warnings
from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, Disc, InputError, Robots, Target, Task, Term, Zone

SPOT = Zone("spot", Disc((3, 1), 0.5))
ROOM = Arena(
    "room",
    (4, 2),
    Robots(5, ((0.2, 0.2), (1, 1.8))),
    zones=(SPOT,),
    score=(Term("inside", zone="spot"),),
    task=Task(duration=10, settle=0),
)
# Robot 0 drives along y = 1 at 0.2 m/s, and enters the spot after 7.55 s. Robot 1 stands outside.
TIMES = np.arange(101) / 10
POSES = np.array(
    [(t, k, *((0.99 + 0.2 * t, 1), (1, 0.4))[k], 2 * k) for t in TIMES for k in (0, 1)]
)
INSIDE = 25 / 100 / 2


def saved(path, rows=POSES, header="time,id,x,y,heading"):
    np.savetxt(path, rows, "%.15g", ",", header=header, comments="")
    return path


def changed(scale=1, shift=0):
    return POSES * scale + shift


@pytest.mark.parametrize(
    ("arena", "conditions"), [("patrolled", "ideal"), ("fleeing", "ideal"), ("pen", "ideal")]
)
def test_a_trace_scores_as_its_episode_did(tmp_path, arena, conditions):
    arena = swarmgrn.load_arena(arena)
    arena = replace(arena, task=replace(arena.task, duration=arena.task.settle + 10))
    controller = "arc" if arena.mission == "herd" else "ring"
    ran = swarmgrn.simulate(controller, arena, conditions=conditions, trace=tmp_path / "t.csv")
    with warnings.catch_warnings(action="error"):
        scored = swarmgrn.score(tmp_path / "t.csv", arena)
    for name in vars(ran).keys() - {"seconds", "wall_contacts", "robot_contacts"}:
        assert scored[name] == pytest.approx(ran[name], abs=1e-3), name


def test_a_target_that_is_not_logged_follows_its_path(tmp_path):
    target = Target(((2, 2), (6, 2)), speed=1)
    arena = Arena("hall", (8, 4), Robots(5, ((1, 1), (3, 3))), (target,), task=Task(settle=1))
    rows = [
        (1.7e9 + t, k, 2 + max(t - 1, 0) + math.cos(k * 1.257), 2 + math.sin(k * 1.257))
        for t in TIMES[:51]
        for k in range(5)
    ]
    measures = swarmgrn.score(saved(tmp_path / "log.csv", rows, "time,id,x,y"), arena)
    assert (measures.entrapped, measures.standoff) == pytest.approx((1, 1), abs=1e-3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rows", "header", "options"),
    [
        (POSES[::-1], "Time, ID, X, Y, Yaw", {}),
        (POSES[[*np.random.default_rng(0).permutation(200)[:150], -2, -1]], "", {}),
        (changed((1e9, 1, 1, 1, 1), (1.7e18, 0, 0, 0, 0)), "timestamp,robot,x,y,theta", {}),
        (changed((1000, 1, 1000, 1000, 57.3)), "time_ms,id,x (mm),y [mm],heading (Degrees)", {}),
        (changed((1000, 1, 100, 100, 57.3)), "", {"units": "ms, cm, deg"}),
        (changed(1, (0, 0, -2, -1, 0)), "", {"origin": "centre"}),
        (changed(1, (0, 0, -2, -1, 0)), "", {"origin": np.array([-2, -1])}),
        (changed((1, 1, 1, -1, 1), (0, 0, 8, 7, 0)), "time,id,y,x,yaw", {"origin": "7,8,1.5708"}),
        (np.where((POSES[:, [0]] == 8) * [0, 0, 1, 1, 1], 0, POSES), "", {}),
        (np.where((POSES[:, [0]] == 8) * [0, 0, 1, 1, 1], np.nan, POSES), "", {}),
        (np.vstack([POSES[:2] - (5, 0, 0, 0, 0), POSES]), "", {"start": 5}),
    ],
)  # fmt: skip
def test_an_untidy_log_reads_like_a_clean_one(tmp_path, rows, header, options):
    log = saved(tmp_path / "log.csv", rows, header or "time,id,x,y,heading")
    assert swarmgrn.score(log, ROOM, **options).score == pytest.approx(INSIDE)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (POSES + (POSES[:, [1]] == 0) * [3600, 0, 0, 0, 0], "clocks seem to differ"),
        (POSES[(POSES[:, 0] < 6) | (POSES[:, 0] > 9)], "missing.*'0' for 3.2 s"),
    ],
)
def test_a_repair_is_reported(tmp_path, rows, message):
    with pytest.warns(UserWarning, match=message):
        assert swarmgrn.score(saved(tmp_path / "log.csv", rows), ROOM).score == INSIDE


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (changed((1, 1, 1000, 1000, 1)), "they fit with --units mm"),
        (changed(1, (0, 0, -2, -1, 0)), "they fit with --origin centre"),
        (changed((1000, 1, 1, 1, 1)), "give --units ms"),
        (changed((1, 1, 1, 1, 57.3)), "give --units deg"),
        (changed((1, 0, 1, 1, 1)), "two places"),
        (changed((1, 1, np.inf, 1, 1)), "line 2: x must be a number"),
        (POSES[:2], "measures nothing"),
    ],
)
def test_a_doubtful_log_is_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=f"log.csv: .*{message}"):
        swarmgrn.score(saved(tmp_path / "log.csv", rows), ROOM)


def test_the_commands_score_and_draw_a_log(cli, tmp_path):
    swarmgrn.save_arena(ROOM, "room.toml")
    outcome = cli("score", saved("log.csv"), "room.toml", "--json", "--recording", "run.npz")
    assert json.loads(outcome.out)["score"] == INSIDE
    with swarmgrn.load_recording("run.npz") as recording:
        assert recording[50].robots == pytest.approx(POSES[100:102, 2:4])
        assert recording[50].headings == pytest.approx([0, 2])
    ran = swarmgrn.simulate("ring", "tunnel", trace="trace.csv")
    drawn = swarmgrn.record("trace.csv", "tunnel", out="run.png")
    assert drawn.entrapped == pytest.approx(ran.entrapped, abs=0.01)
    assert "name the one" in cli("record", "log.csv", "--out", "run.png").err
    assert cli("score", "log.csv", "room.toml", "--recording", "log.csv").status == 2


@pytest.mark.parametrize("version", [1, 2])
def test_a_bag_reads_like_a_table(tmp_path, version):
    rosbag = pytest.importorskip(f"rosbags.rosbag{version}")
    from rosbags.typesys import Stores, get_typestore

    store = get_typestore(Stores.ROS1_NOETIC if version == 1 else Stores.ROS2_JAZZY)
    serialise = store.serialize_ros1 if version == 1 else store.serialize_cdr
    path, kind = tmp_path / ("run.bag" if version == 1 else "run"), "geometry_msgs/msg/PoseStamped"

    def new(name, *fields):
        return store.types[name.replace("/", "/msg/")](*fields)

    with rosbag.Writer(path, **({"version": 9} if version == 2 else {})) as bag:
        names = ("/mocap/tb0/pose", "/mocap/tb1/pose", "/goal_pose")
        topics = [bag.add_connection(name, kind, typestore=store) for name in names]
        for time, robot, x, y, heading in POSES:
            stamp = new(
                "builtin_interfaces/Time", *divmod(round((time + 50 * robot + 1) * 1e9), 10**9)
            )
            header = new("std_msgs/Header", *[0] * (version == 1), stamp, "world")
            turn = new(
                "geometry_msgs/Quaternion", 0, 0, math.sin(heading / 2), math.cos(heading / 2)
            )
            pose = new("geometry_msgs/Pose", new("geometry_msgs/Point", x, y, 0), turn)
            data = serialise(new("geometry_msgs/PoseStamped", header, pose), kind)
            for topic in (topics[int(robot)], topics[2]):
                bag.write(topic, 17 * 10**17 + round(time * 1e9), data)
    assert swarmgrn.score(path, ROOM, recording=tmp_path / "run.npz").score == INSIDE
    with swarmgrn.load_recording(tmp_path / "run.npz") as recording:
        assert recording[0].headings == pytest.approx([0, 2])
    assert swarmgrn.score(path, ROOM, topics="*/tb0/*").score == 2 * INSIDE
    (tmp_path / "bad.mcap").write_text("no bag")
    with pytest.raises(InputError, match=r"bad\.mcap: not a ROS bag"):
        swarmgrn.score(tmp_path / "bad.mcap", ROOM)
