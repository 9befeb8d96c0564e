"""Opening a window, keeping it running, and steering its camera with the mouse."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

import pygame

from arenas.inputs.errors import InputError
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Size

FPS = 60
LONGEST_TICK = 0.1  # In seconds. After a stall, playback does not leap ahead.
HEADLESS_DRIVERS = ("offscreen", "dummy", "evdev")
DISPLAY_SETTINGS = {"DISPLAY", "WAYLAND_DISPLAY", "XDG_RUNTIME_DIR", "SDL_VIDEODRIVER"}
DESKTOP_BARS = 60  # The pixels to leave for a title bar and a task bar.
WHEEL_ZOOM = 1.2


class App(Protocol):
    running: bool

    def handle(self, event: pygame.Event) -> None: ...
    def update(self, seconds: float) -> None: ...
    def draw(self, screen: pygame.Surface) -> None: ...


@contextmanager
def display(advice: str) -> Iterator[None]:
    """Start the display, or raise an error with `advice` if no window could be seen."""
    try:
        if not _start_display():
            raise InputError(f"there is no display to open a window on; {advice}")
        yield
    finally:
        pygame.display.quit()


def _start_display() -> bool:
    """Start the display, and return whether it is visible."""
    if sys.platform == "linux" and not os.environ.keys() & DISPLAY_SETTINGS:
        return False  # SDL would try Wayland, which prints an error of its own.
    try:
        pygame.display.init()
    except pygame.error:
        return False
    # With no screen, SDL falls back on a driver that shows nothing. That is an error unless the
    # driver was asked for by name.
    driver = pygame.display.get_driver()
    return driver not in HEADLESS_DRIVERS or driver in os.getenv("SDL_VIDEODRIVER", "")


def open_window(title: str, size: Size, smallest: Size) -> pygame.Window:
    """Open a window that is no larger than the desktop."""
    desktop = pygame.display.get_desktop_sizes()[0]
    width = max(min(size[0], desktop[0]), smallest[0])
    height = max(min(size[1], desktop[1] - DESKTOP_BARS), smallest[1])
    window = pygame.Window(title, (width, height), resizable=True)
    window.minimum_size = smallest
    return window


def tick(app: App, window: pygame.Window, seconds: float) -> None:
    for event in pygame.event.get():
        app.handle(event)
    app.update(seconds)
    app.draw(window.get_surface())
    window.flip()


def run(app: App, window: pygame.Window) -> None:
    clock = pygame.Clock()
    try:
        while app.running:
            tick(app, window, min(clock.tick(FPS) / 1000, LONGEST_TICK))
    finally:
        window.destroy()


class Pointer:
    """Zooms a camera with the wheel and pans it by dragging, inside one area of the window."""

    def __init__(self) -> None:
        self.position = (0, 0)
        self._panning = False

    def handle(self, event: pygame.Event, camera: Camera, area: pygame.Rect) -> None:
        self.position = getattr(event, "pos", self.position)
        inside = area.collidepoint(self.position)
        if event.type == pygame.MOUSEWHEEL and inside:
            camera.zoom(WHEEL_ZOOM**event.y, (self.position[0] - area.x, self.position[1] - area.y))
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT:
            self._panning = inside
        elif event.type == pygame.MOUSEBUTTONUP:
            self._panning = False
        elif event.type == pygame.MOUSEMOTION and self._panning:
            camera.pan(event.rel)
