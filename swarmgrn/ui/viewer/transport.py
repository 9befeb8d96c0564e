"""The bar under the picture: a timeline, the playback buttons and the switches."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pygame

from swarmgrn.drawing.camera import MODES
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.episode_view import EpisodeView
from swarmgrn.drawing.shapes import circles, stamps
from swarmgrn.drawing.themes import Theme
from swarmgrn.ui.viewer.playback import Playback

HEIGHT, MARGIN = 76, 18
TOP_ROW, BOTTOM_ROW = 22, 55

_BAR = np.array([(0, -1), (0.55, -1), (0.55, 1), (0, 1)])
_ARROW = np.array([(-0.7, -1), (1, 0), (-0.7, 1), (-0.7, -1)])
_STEP = np.array([_ARROW * 0.8 - (0.3, 0), _BAR * (0.6, 0.8) + (0.55, 0)])
ICONS = {
    "play": _ARROW[None],
    "pause": np.array([_BAR - (0.8, 0), _BAR + np.array([0.25, 0])]),
    "back": -_STEP,
    "forward": _STEP,
}


class Transport:
    """The playback bar. Each control records its position as it is drawn."""

    def __init__(
        self,
        playback: Playback,
        view: EpisodeView,
        theme: Theme,
        overlays: list[str],
        show_help: Callable[[], None],
    ) -> None:
        self._playback, self._view, self._show_help = playback, view, show_help
        self._overlays, self._theme = overlays, theme
        self._canvas, self.scrubbing = Canvas((1, HEIGHT), theme), False
        self.buttons: dict[str, tuple[pygame.Rect, Callable[[], None]]] = {}
        self.timeline = pygame.Rect()
        self._drawn: object = None

    def handle(self, event: pygame.Event, top: int) -> bool:
        """Handle an event, and return whether it was for the bar."""
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            pixel = event.pos[0], event.pos[1] - top
            self.scrubbing = self.timeline.inflate(16, 24).collidepoint(pixel)
            for box, action in self.buttons.values():
                if box.collidepoint(pixel):
                    action()
        elif event.type == pygame.MOUSEBUTTONUP:
            self.scrubbing = False
        if self.scrubbing and hasattr(event, "pos"):
            share = (event.pos[0] - self.timeline.left) / self.timeline.width
            self._playback.seek(share * self._playback.duration)
        return self.scrubbing

    def switch(self, overlay: str) -> None:
        self._view.overlays ^= {overlay}

    def draw(self, width: int) -> Canvas:
        if self._canvas.size[0] != width:
            self._canvas = Canvas((width, HEIGHT), self._theme)
        view, playback = self._view, self._playback
        state = width, playback.playing, playback.speed, set(view.overlays), view.camera.mode
        if state != self._drawn:
            self._drawn = state
            self._canvas.surface.fill(self._theme.panel)
            self._draw_buttons(width)
            self._draw_switches(width)
        self._draw_timeline(width)
        return self._canvas

    def _draw_buttons(self, width: int) -> None:
        playback, canvas = self._playback, self._canvas
        self._icon("back", "back", 28, partial(playback.step, -1))
        self._icon("play", "pause" if playback.playing else "play", 62, playback.toggle)
        self._icon("forward", "forward", 96, partial(playback.step, 1))
        self._toggle_button("\u2212", width - 132, TOP_ROW, playback.slower)
        canvas.text(f"{playback.speed:g}\u00d7", 14, bold=True, center=(width - 75, TOP_ROW))
        self._toggle_button("+", width - 46, TOP_ROW, playback.faster)

    def _draw_timeline(self, width: int) -> None:
        playback, canvas = self._playback, self._canvas
        canvas.surface.fill(self._theme.panel, (116, 0, width - 256, 2 * TOP_ROW - 4))
        clock = f"{playback.time:.1f} / {playback.duration:.1f} s"
        canvas.text(clock, 13, self._theme.muted, midright=(width - 148, TOP_ROW))
        room = canvas.width_of(f"{playback.duration:.1f} s" * 2, 13) + 168
        self.timeline = line = pygame.Rect(128, TOP_ROW - 2, width - 128 - room, 5)
        done = line.width * playback.time / max(playback.duration, 1e-9)
        canvas.rounded_box(line, self._theme.wall, radius=2)
        canvas.rounded_box(line.move_to(width=round(done)), self._theme.sky, radius=2)
        canvas.fill(circles((line.left + done, line.centery + 0.5), 7), self._theme.guard)

    def _draw_switches(self, width: int) -> None:
        x, camera = MARGIN, self._view.camera
        for name in self._overlays:
            x = self._toggle_button(
                name, x, BOTTOM_ROW, partial(self.switch, name), self._view.overlays
            )
        x = max(x + 10, width - 262)
        for mode in MODES:
            x = self._toggle_button(
                mode, x, BOTTOM_ROW, partial(camera.set_mode, mode), {camera.mode}
            )
        self._toggle_button("?", max(x, width - 46), BOTTOM_ROW, self._show_help)

    def _icon(self, name: str, icon: str, x: int, action: Callable[[], None]) -> None:
        for outline in ICONS[icon]:
            self._canvas.fill(stamps((x, TOP_ROW), outline, 8), self._theme.text)
        self.buttons[name] = pygame.Rect(0, 0, 32, 32).move_to(center=(x, TOP_ROW)), action

    def _toggle_button(
        self, label: str, x: int, y: int, action: Callable[[], None], active: set | None = None
    ) -> int:
        """Draw a toggle, lit if its label is in `active`. Returns the x of the next one."""
        box = pygame.Rect(x, y - 12, max(self._canvas.width_of(label, 13) + 18, 28), 24)
        on = label in (active or ())
        self._canvas.rounded_box(
            box, self._theme.blue if on else self._theme.wall, 0.9 if on else 0.6, 6
        )
        self._canvas.text(
            label, 13, self._theme.text if on else self._theme.muted, center=box.center
        )
        self.buttons[label] = box, action
        return box.right + 6
