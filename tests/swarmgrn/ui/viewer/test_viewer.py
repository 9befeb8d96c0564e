import os
import subprocess
import sys

import numpy as np
import pygame
import pytest

import swarmgrn
from swarmgrn.drawing.overlays import OVERLAYS
from swarmgrn.drawing.themes import LIGHT
from swarmgrn.ui.viewer import viewing
from swarmgrn.ui.viewer import window as windows
from swarmgrn.ui.viewer.viewing import Viewer

SIZE = (960, 540)


@pytest.fixture(scope="module")
def recording():
    return swarmgrn.Episode("ANDN(p1, p2; 0.4)", "tunnel").to_recording()


class Watcher:
    def __init__(self, recording):
        self.window = windows.open_window("test", SIZE, SIZE)
        self.viewer = Viewer(recording, SIZE, 2, set(OVERLAYS), "follow")
        self.playback, self.camera = self.viewer.playback, self.viewer.view.camera
        self.wait(0)

    def wait(self, seconds):
        windows.tick(self.viewer, self.window, seconds)
        return pygame.surfarray.array3d(self.window.get_surface())

    def send(self, kind, **details):
        self.viewer.handle(pygame.Event(kind, details))

    def press(self, *keys, mod=0):
        for key in keys:
            self.send(pygame.KEYDOWN, key=key, mod=mod)
            self.send(pygame.KEYUP, key=key, mod=mod)

    def drag(self, start, end):
        self.send(pygame.MOUSEBUTTONDOWN, pos=start, button=1)
        self.send(pygame.MOUSEMOTION, pos=end, rel=tuple(np.subtract(end, start)))
        self.send(pygame.MOUSEBUTTONUP, pos=end, button=1)

    def on_bar(self, point):
        return point[0], point[1] + self.viewer.view.canvas.size[1]

    def click(self, name):
        place = self.on_bar(self.viewer.transport.buttons[name][0].center)
        self.drag(place, place)


@pytest.fixture
def watcher(recording):
    with windows.display(""):
        watcher = Watcher(recording)
        yield watcher
        watcher.window.destroy()


def test_play_pause_and_speed(watcher):
    watcher.wait(1)
    watcher.press(pygame.K_UP)
    watcher.wait(1)
    assert watcher.playback.time == pytest.approx(2 + 4)
    watcher.click("play")
    assert (watcher.wait(1) == watcher.wait(1)).all()
    watcher.press(pygame.K_SPACE)
    watcher.wait(100)
    assert (watcher.playback.time, watcher.playback.playing) == (70, False)
    watcher.press(pygame.K_SPACE)
    assert (watcher.playback.time, watcher.playback.playing) == (0, True)


def test_stepping_shows_the_recorded_frames(watcher, recording):
    watcher.press(pygame.K_RIGHT, pygame.K_RIGHT, mod=pygame.KMOD_SHIFT)
    for step, button in ((21, "forward"), (20, "back"), (19, "back")):
        watcher.click(button)
        assert watcher.playback.moment().frame.robots == pytest.approx(recording[step].robots)
    assert not watcher.playback.playing


def test_dragging_the_timeline_gives_the_trails_that_playing_does(watcher):
    for _ in range(70):
        watcher.playback.update(0.25)
        played = watcher.playback.moment()
    line = watcher.viewer.transport.timeline
    watcher.drag(watcher.on_bar(line.center), (5000, 0))
    assert watcher.playback.moment().frame.step == 700
    watcher.drag(watcher.on_bar(line.midleft), (line.left + line.width / 2, 0))
    assert watcher.playback.moment().robot_trails == pytest.approx(played.robot_trails)


def test_zoom_and_pan(watcher):
    scale = watcher.camera.scale
    watcher.send(pygame.MOUSEMOTION, pos=(400, 200), rel=(0, 0))
    watcher.send(pygame.MOUSEWHEEL, y=2)
    held = watcher.camera.to_metres((400, 200))
    watcher.drag((400, 200), (300, 260))
    watcher.wait(1)
    assert watcher.camera.scale == pytest.approx(scale * 1.2**2)
    assert watcher.camera.to_pixels(held) == pytest.approx((300, 260))
    watcher.click("arena")
    assert watcher.camera.sees(np.array([(0, 0), (25, 25)]), 0).all()


def test_overlays_switch_by_key_and_by_button(watcher):
    before = watcher.wait(1)
    watcher.press(pygame.K_2)
    assert "field" not in watcher.viewer.view.overlays
    assert (watcher.wait(0) != before).any()
    watcher.click("field")
    assert (watcher.wait(0) == before).all()
    assert "rays" not in watcher.viewer.transport.buttons


def test_the_picture_follows_the_window(watcher):
    watcher.viewer.draw(pygame.Surface((1001, 703)))
    assert watcher.viewer.view.canvas.size == (1001, 627)


@pytest.mark.parametrize("arguments", [["grn-2", "fleeing", "--robots", "8"], ["episode.npz"]])
def test_view_runs_until_it_is_closed(cli, monkeypatch, arguments):
    cli("simulate", "grn-2", "fleeing", "--robots", 8, "--recording", "episode.npz")
    shown, tick = [], windows.tick

    def tick_then_close(viewer, window, seconds):
        tick(viewer, window, seconds)
        shown.append(len(viewer.playback.moment().frame.robots))
        pygame.event.post(pygame.Event(pygame.QUIT))

    monkeypatch.setattr(windows, "tick", tick_then_close)
    assert cli("view", *arguments).status == 0
    assert shown == [8, 8]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_view_points_to_record():
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "XDG_RUNTIME_DIR", "SDL_", "PYGAME_")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}
    command = [sys.executable, "-m", "swarmgrn", "view", "p1", "tunnel"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout) == (2, "")
    (message,) = done.stderr.splitlines()
    assert "no display" in message
    assert "swarmgrn record" in message


def test_the_light_theme_reaches_the_picture_and_the_bar(cli, monkeypatch):
    screen = pygame.Surface(SIZE)
    monkeypatch.setattr(viewing, "run", lambda viewer, window: viewer.draw(screen))
    assert cli("view", "p1", "tunnel", "--theme", "light").status == 0
    assert screen.get_at((2, SIZE[1] - 2))[:3] == LIGHT.panel
    assert pygame.surfarray.array3d(screen).mean() > 220


def test_a_recording_keeps_its_gains_and_g_shows_them(tmp_path):
    network = swarmgrn.parse_network("ANDN(p1, p2; 0.4) with pull=9, ramble=3")
    swarmgrn.simulate(network, "narrow", robots=4, recording=tmp_path / "episode.npz")
    with swarmgrn.load_recording(tmp_path / "episode.npz") as recording, windows.display(""):
        setting, watcher = recording.setting, Watcher(recording)
        assert (setting.network, setting.controller) == (network, network.expression)
        before = watcher.wait(0)
        watcher.press(pygame.K_g)
        assert (watcher.wait(0) != before)[20:250, 90:160].mean() > 0.5
        watcher.window.destroy()
