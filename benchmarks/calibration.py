"""`calibrate` on logs from MuJoCo, of robots whose true parameters are known.

python -m benchmarks.calibration [--seeds N]
"""

import argparse
import sys
import tempfile
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import swarmgrn
from benchmarks.tables import report

SEEDS = 3
KEYS = ("delay", "max_acceleration", "max_speed", "wheel_noise")
ROBOTS = {  # For each preset, the true values of KEYS.
    "turtlebot3": (0.2, 0.5, 0.22, 0.05),
    "robotarium": (0.07, 0.3, 0.15, 0.02),
    "e-puck2": (0.35, 1.0, 0.12, 0.1),
}
DELAY_WITHIN, ACCELERATION_WITHIN = 0.03, 0.25  # In seconds, and as a fraction.
POSE_NOISE, HEADING_NOISE = 0.0005, 0.005  # of the motion capture, in metres and radians


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.calibration")
    parser.add_argument("--seeds", type=int, default=SEEDS, help="logs of each robot")
    seeds = range(parser.parse_args().seeds)
    if not find_spec("mujoco"):
        print("Skipped: install swarmgrn[mujoco].")
        return
    rows, missed = [], []
    for name, truth in ROBOTS.items():
        with tempfile.TemporaryDirectory() as folder:
            fits = [fitted(name, truth, Path(folder, "log.csv"), seed) for seed in seeds]
        found = np.array([[getattr(f.conditions, key) for key in KEYS] for f in fits], float)
        found[[[key in f.unsettled for key in KEYS] for f in fits]] = np.nan
        cells = zip(truth, found.min(axis=0), found.max(axis=0), strict=True)
        rows.append((f"`{name}`", *(f"{true:g}: {low:g} to {high:g}" for true, low, high in cells)))
        if not (abs(found - truth)[:, :2] <= (DELAY_WITHIN, ACCELERATION_WITHIN * truth[1])).all():
            missed.append(name)
    header = ("Body", *(f"`{key}`" for key in KEYS))
    title = f"The truth, and the fits to {len(seeds)} logs"
    report("calibration", header, rows, title, is_whole=len(seeds) == SEEDS)
    if missed:
        sys.exit(f"the delay or the acceleration is wrong: {', '.join(missed)}")


def fitted(preset: str, truth: tuple[float, ...], log: Path, seed: int) -> swarmgrn.Calibration:
    """Simulate a log and calibrate on it, starting from a robot with no delay and no limits."""
    usual = swarmgrn.load_conditions(preset)
    assert usual is not None
    delay, acceleration, speed, noise = truth
    plain = replace(
        usual, variation=0, delay=0, max_acceleration=None, max_speed=None, max_turn_rate=1000
    )
    robot = replace(
        plain, delay=delay, max_acceleration=acceleration, max_speed=speed, wheel_noise=noise
    )
    write_log(robot, log, seed)
    return swarmgrn.calibrate(log, plain)


def write_log(robot: swarmgrn.Conditions, path: Path, seed: int, count: int = 4) -> None:
    """A minute of random commands, in a room so small that the robots sometimes collide."""
    from swarmgrn.verification.physics.bodies import MujocoBodies

    assert robot.radius and robot.max_speed and robot.wheel_base
    rng, side, top = np.random.default_rng(seed), 40 * robot.radius, robot.max_speed
    swarm = swarmgrn.Robots(count, ((0, 0), (side, side)), robot.radius, top)
    arena = swarmgrn.Arena("room", (side, side), swarm, task=swarmgrn.Task(duration=60))
    across = np.linspace(0.2, 0.8, count) * side
    bodies = MujocoBodies(
        arena, robot, np.column_stack([across, across, rng.uniform(0, 6, count)]), rng
    )
    wheels, rows = np.zeros((count, 2)), []
    for step in range(arena.steps):
        changing = rng.random(count) < 0.08
        wheels[changing] = rng.uniform(-1.4 * top, 1.4 * top, (changing.sum(), 2))
        sent = wheels.mean(axis=1), (wheels[:, 1] - wheels[:, 0]) / robot.wheel_base
        positions = rng.normal(bodies.positions, POSE_NOISE)
        headings = rng.normal(bodies.headings, HEADING_NOISE)
        time = np.full(count, step * arena.task.time_step)
        rows.append(np.column_stack([time, range(count), positions, headings, *sent]))
        bodies.drive(wheels.clip(-top, top), np.zeros(count, bool))
    header = "time,id,x,y,heading,linear,angular"
    np.savetxt(path, np.concatenate(rows), "%.6g", ",", header=header, comments="")


if __name__ == "__main__":
    main()
