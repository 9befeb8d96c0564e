# mypy: disable-error-code="import-not-found, import-untyped"
"""ir-sim: one headless world. Speeds are given, so no behaviour runs."""

import json
import tempfile
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import Any

import irsim
import numpy as np

from benchmarks import peers

LIDAR = {
    "name": "lidar2d",
    "number": peers.RAYS,
    "range_max": peers.RAY_RANGE,
    "angle_range": 2 * np.pi,
}


def _discs(positions: list[tuple[float, float]], radius: float) -> dict[str, Any]:
    return {
        "number": len(positions),
        "distribution": {"name": "manual"},
        "shape": {"name": "circle", "radius": radius},
        "state": [[x, y, 0] for x, y in positions],
    }


def build(set_up: str) -> Callable[[], int]:
    robots = _discs(peers.STARTS, peers.RADIUS) | {"kinematics": {"name": "diff"}}
    scene = {"world": {"width": 25, "height": 25, "step_time": peers.TIME_STEP}, "robot": [robots]}
    if set_up == peers.SENSORS:
        robots["sensors"] = [LIDAR]
        scene["obstacle"] = [_discs(peers.PILLARS, peers.PILLAR_RADIUS)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "world.yaml")
        path.write_text(json.dumps(scene))
        env = irsim.make(str(path), display=False, disable_all_plot=True, log_level="CRITICAL")
    speeds = [np.array([[peers.SPEED], [peers.TURN_RATE]])] * peers.ROBOTS

    def work() -> int:
        env.step(speeds, action_id=list(range(peers.ROBOTS)))
        return peers.ROBOTS

    return work


if __name__ == "__main__":
    peers.report(metadata.version("ir-sim"), build)
