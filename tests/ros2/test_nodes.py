"""Exported nodes under a real rclpy, in lockstep on simulated time. `make ros2` runs these."""

import json
import math
import os
import signal
import subprocess
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, Polygon, Robots, Target, Task

HERE = Path(__file__).parent
PYTHON = os.environ.get("SWARMGRN_ROS_PYTHON")
pytestmark = pytest.mark.skipif(not PYTHON, reason="needs rclpy: run make ros2")

NETWORK = "XOR(NEG(p2; 0.8), p1; 0)"
DOOR = Arena(
    "door",
    (10, 7),
    Robots(8, ((0.5, 1), (4, 6)), radius=0.11, max_speed=0.22),
    (Target(((2.5, 3.5), (7.5, 3.5)), speed=0.0733),),
    tuple(Polygon(((4.9, a), (5.1, a), (5.1, b), (4.9, b))) for a, b in ((0, 2.7), (4.3, 7))),
    Task(settle=25),
)
LIDAR_BEHIND = 0.032
UNTIL_DISCOVERED = 5000  # steps, since a busy machine may take long to connect a new topic


@contextmanager
def lab(folder, arena, kind="TwistStamped", **parameters):
    """Gives a function that takes one step, and each robot's process."""
    swarmgrn.export(NETWORK, folder, arena=arena, target="ros2")
    names = [f"robot{k}" for k in range(arena.robots.count)]
    environment = {
        "PYTHONPATH": str(folder),
        "OPENBLAS_NUM_THREADS": "1",
        "ROS_HOME": str(folder),
        "ROS_DOMAIN_ID": "77",
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        "FASTRTPS_DEFAULT_PROFILES_FILE": str(HERE / "loopback.xml"),
    }
    options = ["--ros-args", "--params-file", folder / "config" / "parameters.yaml"]
    for name, value in {"use_sim_time": True, **parameters}.items():
        options += ["-p", f"{name}:={json.dumps(value)}"]
    with ExitStack() as running:

        def start(*arguments, **pipes):
            command = [PYTHON, *arguments]
            process = running.enter_context(subprocess.Popen(command, env=environment, **pipes))
            running.callback(process.kill)
            return process

        nodes = [start("-m", "swarmgrn_robot.node", *options, "-r", f"__ns:=/{n}") for n in names]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        bridge = start(HERE / "bridge.py", kind, *names, **pipes)

        def step(**senses):
            print(json.dumps(senses), file=bridge.stdin, flush=True)
            commands = json.loads(bridge.stdout.readline())
            return np.array([commands[name] for name in names])

        yield step, nodes


def scan_of(bodies, robot, rng):
    """As an LDS-02 gives it: of any length, from any first angle, with gaps as NaN or 0."""
    import mujoco

    count, first, heading = rng.integers(230, 461), rng.uniform(0, 0.1), bodies.headings[robot]
    angles = heading + first + np.arange(count) * math.tau / count
    ways = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(count)]).ravel()
    lidar = bodies.data.geom_xpos[bodies.shells[robot]].copy()
    lidar[:2] -= LIDAR_BEHIND * np.array([math.cos(heading), math.sin(heading)])
    ranges, solids = np.empty(count), np.array([1, 1, 0, 0, 0, 0], np.uint8)
    met, own = np.empty(count, np.int32), bodies.ids[robot]
    world = bodies.model, bodies.data
    mujoco.mj_multiRay(*world, lidar, ways, solids, True, own, met, ranges, None, count, 20)
    ranges *= rng.normal(1, 0.02, count)
    ranges[rng.random(count) < 0.05] = np.nan
    ranges[(rng.random(count) < 0.05) | (met < 0)] = 0
    return {"angle_min": first, "angle_increment": math.tau / count, "ranges": ranges.tolist()}


def test_eight_turtlebots_keep_a_target_entrapped_through_a_door(tmp_path):
    from sim.scenario import Scenario
    from swarmgrn.verification.physics.bodies import MujocoBodies

    burger, rng = swarmgrn.load_conditions("turtlebot3"), np.random.default_rng(0)
    arena = swarmgrn.load_arena(os.environ.get("SWARMGRN_ROS_ARENA", DOOR), conditions=burger)
    start, half_base = Scenario(arena, burger).start(0), burger.wheel_base / 2
    bodies = MujocoBodies(arena, burger, np.column_stack([start.positions, start.headings]), rng)
    names, rows = [f"robot{k}" for k in range(8)], []
    times = np.arange(arena.steps + 1) * arena.task.time_step
    path = arena.target_positions(times)[:, 0]

    def senses(target, scanning):
        poses = np.vstack([np.column_stack([bodies.positions, bodies.headings]), (*target, 0)])
        twists = bodies.odometry @ [[0.5, -0.5 / half_base], [0.5, 0.5 / half_base]]
        return {
            "poses": dict(zip([*names, "target0"], (poses - (5, 3, 0)).tolist(), strict=True)),
            "odometry": dict(zip(names, twists.tolist(), strict=True)),
            "scans": {names[k]: scan_of(bodies, k, rng) for k in scanning},
        }

    with lab(tmp_path / "package", arena, origin=[-5, -3, 0]) as (step, _):
        first = senses(path[0], range(8))
        assert any(step(**first).any(axis=1).all() for _ in range(UNTIL_DISCOVERED))
        for tick, target in enumerate(path):
            rows.append(np.column_stack([np.full(8, times[tick]), range(8), bodies.positions]))
            commands = step(**senses(target, range(tick % 2, 8, 2)))  # each lidar turns at 5 Hz
            bodies.drive(commands @ [[1, 1], [-half_base, half_base]], np.zeros(8, bool))
    log = tmp_path / "log.csv"
    np.savetxt(log, np.concatenate(rows), "%g", ",", header="time,id,x,y", comments="")
    measures = swarmgrn.score(log, arena)
    print(measures)
    assert measures.entrapped >= 0.9
    assert measures.breaches <= 0.1


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_robot_on_poses_alone_stops_when_they_go_stale_and_on_exit(tmp_path, ending):
    arena = replace(DOOR, robots=replace(DOOR.robots, count=1))
    poses = {"robot0": (0.6, 1.5, 0.8), "target0": (2.5, 3.5, 0)}
    with lab(tmp_path, arena, "Twist", stamped=False, scan_topic="", odom_topic="") as (
        step,
        nodes,
    ):

        def comes_to(moving, **senses):
            """A command without a stamp may be that of an earlier step."""
            return any(
                step(**senses).any() == moving for _ in range(UNTIL_DISCOVERED if moving else 50)
            )

        assert not step().any()
        assert comes_to(True, poses=poses)
        assert comes_to(False)
        assert comes_to(True, poses=poses)
        assert comes_to(False, poses={**poses, "robot0": (math.nan, 1, 0)})
        assert comes_to(True, poses=poses)
        nodes[0].send_signal(ending)
        assert nodes[0].wait(240) == 0
        assert comes_to(False, tick=False)
