"""Frames a second of the viewer, with 200 robots and every overlay.

Each frame is the whole of the viewer's loop: events, reading the recording, drawing and showing.
It opens a window if there is a display, and uses SDL's dummy driver if there is none.
"""

import os
import sys
import time

import numpy as np

import swarmgrn
from benchmarks.tables import report
from swarmgrn.drawing.overlays import OVERLAYS
from swarmgrn.ui.viewer.viewing import Viewer
from swarmgrn.ui.viewer.window import FPS, display, open_window, tick

NETWORK = "ANDN(p1, POS(p2; 0.4); 0.4)"
ROBOTS, SIZE, SPEED = 200, (1280, 796), 4
CASES = (("ideal", "follow"), ("realistic", "follow"), ("realistic", "arena"))


def frame_times(recording: swarmgrn.Recording, camera: str) -> np.ndarray:
    """Rows (elapsed, processor) of seconds, for each frame of an episode played at 60 a second."""
    with display("set SDL_VIDEODRIVER=dummy"):
        window = open_window("benchmark", SIZE, SIZE)
        viewer = Viewer(recording, SIZE, SPEED, set(OVERLAYS), camera)
        tick(viewer, window, 0)
        stamps = [(time.perf_counter(), time.process_time())]
        while viewer.playback.playing:
            tick(viewer, window, 1 / FPS)
            stamps.append((time.perf_counter(), time.process_time()))
        window.destroy()
    return np.diff(stamps, axis=0)


def main() -> None:
    if sys.platform == "linux" and not os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}:
        os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    recordings = {
        name: swarmgrn.Episode(NETWORK, "tunnel", robots=ROBOTS, conditions=name).to_recording()
        for name in dict(CASES)
    }
    rows = []
    for conditions, camera in CASES:
        elapsed, busy = frame_times(recordings[conditions], camera).T
        costs = (f"{1000 * cost:.1f}" for cost in (busy.mean(), np.percentile(busy, 99)))
        rows.append((conditions, camera, f"{1 / elapsed.mean():.0f}", *costs))
    headers = ("conditions", "camera", "frames a second", "processor ms a frame", "99th percentile")
    report("viewer", headers, rows, f"The viewer on tunnel: {ROBOTS} robots, all overlays")


if __name__ == "__main__":
    main()
