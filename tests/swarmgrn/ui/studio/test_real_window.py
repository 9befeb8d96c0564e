"""The studio as a user meets it: its own process, on an X server, worked by mouse and keys."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import av
import numpy as np
import pytest
from PIL import ImageGrab

import swarmgrn
from swarmgrn.drawing import palette
from swarmgrn.ui.studio import layout

pytestmark = pytest.mark.skipif(
    not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool"
)

PATIENCE, PATIENCE_WITH_COMPILING = 60, 300  # seconds


@contextmanager
def running(command, end, **options):
    with subprocess.Popen(command, text=True, stdout=subprocess.PIPE, **options) as process:
        try:
            yield process
        finally:
            process.send_signal(end)


@pytest.fixture
def screen():
    """Just as large as the smallest window, which then fills it."""
    geometry = "{}x{}x24".format(*layout.SMALLEST)
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", geometry]
    with running(command, signal.SIGTERM) as server:
        yield f":{server.stdout.readline().strip()}"


class Desk:
    """`twin` is a studio of the same size in this process, which knows where everything is."""

    def __init__(self, screen, process, twin):
        self.screen, self.process, self.twin = screen, process, twin

    def do(self, *words):
        command = ["xdotool", *map(str, words)]
        subprocess.run(command, env=os.environ | {"DISPLAY": self.screen}, check=True)

    def move(self, place):
        self.do("mousemove", *map(int, self.twin.pixel(place)))

    def click(self, *places):
        for place in places:
            self.move(place)
            self.do("click", 1)

    def drag(self, start, end):
        self.move(start)
        self.do("mousedown", 1)
        self.move(end)
        self.do("mouseup", 1)

    def enter(self, text):
        self.do("type", text)
        self.do("key", "Return")

    def shows(self, colour, box):
        picture = ImageGrab.grab((*box.topleft, *box.bottomright), xdisplay=self.screen)
        return (abs(np.asarray(picture, int) - colour) <= 6).all(axis=-1).any()

    def wait_until(self, condition, patience=PATIENCE):
        deadline = time.monotonic() + patience
        while not condition():
            assert self.process.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.1)


def test_from_an_empty_scene_to_a_saved_network_and_video(user, screen, tmp_path):
    environment = os.environ | {"DISPLAY": screen, "SDL_VIDEODRIVER": "x11"}
    environment["PYTHONPATH"] = str(Path(swarmgrn.__file__).parents[1])
    picture, front = user.studio.workspace.area, user.studio.network_panel.front_box
    bar_end = front.move_to(size=(4, 12), bottomright=(front.right - 1, front.top))
    command = [sys.executable, "-m", "swarmgrn", "studio"]
    with running(command, signal.SIGKILL, env=environment) as process:
        desk = Desk(screen, process, user)
        desk.wait_until(lambda: desk.shows(palette.FLOOR, picture))
        desk.do("search", "--onlyvisible", "--class", ".", "windowfocus", "--sync")
        desk.click("Target path", (3, 7), (8, 7))
        desk.do("key", "Return", "s")
        desk.drag((1, 5), (5, 9))
        desk.click("Wall")
        desk.drag((6, 0), (7, 5.5))
        desk.drag((6, 8.5), (7, 14))
        desk.drag((4, 6), (5, 8))
        desk.wait_until(lambda: desk.shows(palette.VERMILION, picture))
        desk.do("key", "ctrl+z")
        for field, text in (("robots", "16"), ("settle", "3"), ("budget", "2000")):
            desk.click(field)
            desk.enter(text)
        desk.click("Evolve")
        desk.wait_until(lambda: desk.shows(palette.GREEN, bar_end), PATIENCE_WITH_COMPILING)
        desk.wait_until(lambda: desk.shows(palette.GUARD, picture), PATIENCE_WITH_COMPILING)
        for button, name in (
            ("Save arena", "door.toml"),
            ("Save network", "door.json"),
            ("Record video", "door.mp4"),
        ):
            desk.click(button)
            desk.enter(name)
            desk.wait_until((tmp_path / name).exists)
        desk.do("key", "ctrl+q")
        assert (process.wait(PATIENCE), process.stdout.read()) == (0, "")

    arena = swarmgrn.load_arena("door.toml")
    assert (len(arena.obstacles), arena.robots.count, arena.task.settle) == (2, 16, 3)
    assert swarmgrn.load_controller("door.json") == swarmgrn.evolve(arena, evaluations=2000).best
    assert swarmgrn.simulate("door.json", arena).entrapped > 0.95
    with av.open("door.mp4") as film:
        assert film.duration / av.time_base == pytest.approx(arena.duration / 4, abs=0.1)
