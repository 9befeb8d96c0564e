import time

import pygame
import pytest

from swarmgrn.ui.studio import layout
from swarmgrn.ui.studio.app import Studio
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.jobs import Jobs
from swarmgrn.ui.studio.scene import Scene
from swarmgrn.ui.viewer.window import display, open_window

PATIENCE = 300  # seconds: a cold simulator has to compile


class User:
    """Works the studio through events alone. A place is a widget's name, or metres."""

    def __init__(self, studio):
        self.studio, self.document = studio, studio.document

    @property
    def scene(self):
        return self.document.scene

    def tick(self):
        for event in pygame.event.get():
            self.studio.handle(event)
        self.studio.update(0.05)

    def look(self):
        screen = self.studio.window.get_surface()
        self.studio.draw(screen)
        return pygame.surfarray.array3d(screen)

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self.studio.status.message
            self.tick()
            time.sleep(0.002)

    def pixel(self, place):
        workspace, dialog = self.studio.workspace, self.studio.files.dialog
        if isinstance(place, str):
            return (dialog.buttons if dialog else self.studio.widgets.named)[place].rect.center
        if isinstance(place, pygame.Rect):
            return place.center
        return tuple((workspace.camera.to_pixels(place) + workspace.area.topleft).round().tolist())

    def send(self, kind, **details):
        pygame.event.post(pygame.Event(kind, details))
        self.tick()

    def hover(self, place):
        self.send(pygame.MOUSEMOTION, pos=self.pixel(place), rel=(0, 0))

    def drag(self, start, *stops):
        self.hover(start)
        self.send(pygame.MOUSEBUTTONDOWN, pos=self.pixel(start), button=1)
        for stop in stops:
            self.hover(stop)
        self.send(pygame.MOUSEBUTTONUP, pos=self.pixel((start, *stops)[-1]), button=1)
        self.tick()

    def click(self, *places):
        for place in places:
            self.drag(place)

    def press(self, name, mod=0):
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            self.send(kind, key=pygame.key.key_code(name), mod=mod, unicode="")

    def enter(self, text):
        self.send(pygame.TEXTINPUT, text=text)
        self.press("return")

    def fill(self, field, text):
        self.click(field)
        self.enter(text)

    def open(self, name):
        self.click("Open")
        self.enter(str(name))

    def draw_a_doorway(self):
        self.click("Target path", (3, 7), (8, 7), (8, 7), "Start area")
        self.drag((1, 5), (5, 9))
        self.click("Wall")
        self.drag((6, 0), (7, 5.5))
        self.drag((6, 8.5), (7, 14))


@pytest.fixture
def user(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    with Jobs() as jobs, display(""):
        window = open_window("test", layout.SMALLEST, layout.SMALLEST)
        user = User(Studio(window, Document(Scene()), jobs))
        yield user
        user.look()
        window.destroy()
    assert "Traceback" not in capfd.readouterr().err
