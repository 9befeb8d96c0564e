"""The viewer."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import pygame

from arenas.catalog import ArenaLike
from sim.frames import Frame
from sim.robots.conditions import ConditionsLike
from swarmgrn.drawing.camera import check_mode
from swarmgrn.drawing.canvas import Canvas, Size
from swarmgrn.drawing.episode_view import EpisodeView
from swarmgrn.drawing.footage import SizeLike, Source, check_size, check_speed, open_footage
from swarmgrn.drawing.overlays import OVERLAYS, SENSES, Names, choose_layer, choose_overlays
from swarmgrn.drawing.themes import DARK, Theme, load_theme
from swarmgrn.episodes.episode import Episode
from swarmgrn.episodes.recording import Recording, Setting
from swarmgrn.networks.gains import default_gains
from swarmgrn.ui.viewer import transport
from swarmgrn.ui.viewer.playback import Playback
from swarmgrn.ui.viewer.window import WHEEL_ZOOM, Pointer, display, open_window, run

SMALLEST = (900, 480)
HELP = {
    "Space": "play or pause",
    "\u2190  \u2192": "one step; with Shift, ten",
    "Home  End": "the start, the end",
    "\u2191  \u2193": "faster, slower",
    "wheel  +  \u2212": "zoom",
    "drag": "pan",
    "F  C  A": "camera: follow, close, arena",
    "1 to 9": "switch an overlay",
    "L": "colour robots by the next gene",
    "G": "the network's gains",
    "H": "this help",
    "Q  Esc": "quit",
}


def view(
    source: Source,
    arena: ArenaLike | None = None,
    *,
    robots: int | None = None,
    conditions: ConditionsLike = "ideal",
    seed: int = 0,
    size: SizeLike = (1280, 796),
    speed: float = 2.0,
    camera: str = "follow",
    overlays: Names = "all",
    hide: Names = (),
    theme: str = "dark",
    colour_by: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> None:
    """Show a controller on an arena, or a recording, in a window. Returns when that is closed.

    Args:
        source: A controller; a trace, a log or a ROS bag; or a recording or its file.
        arena: Where the controller or the log runs. A recording holds its own.
        robots: How many robots, in place of the arena's count.
        conditions: "ideal", "realistic", a `Conditions` or a TOML file of them.
        seed: The same seed gives the same episode.
        size: The window's width and height, in pixels.
        speed: The playback speed, as a multiple of real time.
        camera: "follow" keeps the swarm in view, "close" zooms in on the first target or robot, and
            "arena" shows everything.
        overlays: "all", "none", or names such as "trails,contour".
        hide: Overlays to leave out.
        theme: "dark" or "light".
        colour_by: Colour robots by the level of this gene of a circuit, or by `load` or `glow`.
        progress: Called with the steps taken and their total, since the episode is run first.
    """
    size, speed, camera = check_size(size), check_speed(speed), check_mode(camera)
    shown, colours = choose_overlays(overlays, hide), load_theme(theme)
    with display("use `swarmgrn record ... --out FILE.mp4` to make a video instead"):
        footage = open_footage(source, arena, robots, conditions, seed)
        first = footage.frame() if isinstance(footage, Episode) else footage[0]
        layer = choose_layer(colour_by, first.layers)
        if isinstance(footage, Episode):
            footage = Recording.of(footage.setting, _with_progress(footage, progress))
        window = open_window(f"swarmgrn: {footage.setting.arena.name}", size, SMALLEST)
        viewer = Viewer(footage, window.size, speed, shown, camera, colours)
        viewer.view.layer = layer
        run(viewer, window)


def _with_progress(
    episode: Episode, progress: Callable[[int, int], None] | None
) -> Iterator[Frame]:
    steps = episode.setting.arena.steps
    for frame in episode.frames():
        if progress:
            progress(frame.step, steps)
        yield frame


class Viewer:
    def __init__(
        self,
        recording: Recording,
        size: Size,
        speed: float,
        overlays: set[str],
        camera: str,
        theme: Theme = DARK,
    ) -> None:
        self.running, self.showing_help, self.showing_gains = True, False, False
        self.playback = Playback(recording, speed)
        self.view = EpisodeView(recording.setting, _above_bar(size), overlays, camera, theme)
        lacking = () if self.view.field else ("field", "contour")
        absent = {*lacking, *(SENSES if recording[0].headings is None else ())}
        if not (recording.setting.arena.targets or recording.setting.arena.movers):
            absent.add("paths")
        switches = [name for name in OVERLAYS if name not in absent]
        self.transport = transport.Transport(
            self.playback, self.view, theme, switches, self._toggle_help
        )
        self._pointer = Pointer()
        self._keys = self._bind_keys(switches)
        self._held: set[int] = set()  # Only the keys that step repeat while they are held.
        pygame.key.set_repeat(350, 40)

    def handle(self, event: pygame.Event) -> None:
        area = self.view.canvas.surface.get_rect()
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.running = False
        elif event.type == pygame.KEYUP:
            self._held.discard(event.key)
        elif event.type == pygame.KEYDOWN and event.key in (pygame.K_LEFT, pygame.K_RIGHT):
            steps = 10 if event.mod & pygame.KMOD_SHIFT else 1
            self.playback.step(steps if event.key == pygame.K_RIGHT else -steps)
        elif event.type == pygame.KEYDOWN and event.key in self._keys.keys() - self._held:
            self._held.add(event.key)
            self._keys[event.key]()
        elif not self.transport.handle(event, area.bottom):
            self._pointer.handle(event, self.view.camera, area)

    def update(self, seconds: float) -> None:
        if not self.transport.scrubbing:
            self.playback.update(seconds)

    def draw(self, screen: pygame.Surface) -> None:
        if (size := _above_bar(screen.get_size())) != self.view.canvas.size:
            self.view.resize(size)
        canvas = self.view.draw(self.playback.moment())
        if self.showing_gains:
            _draw_gains(canvas, self.view.setting)
        if self.showing_help:
            _draw_help(canvas)
        screen.blit(canvas.surface)
        screen.blit(self.transport.draw(size[0]).surface, (0, size[1]))

    def _bind_keys(self, switches: list[str]) -> dict[int, Callable[[], None]]:
        playback, camera = self.playback, self.view.camera
        zoom_in, zoom_out = partial(self._zoom, WHEEL_ZOOM), partial(self._zoom, 1 / WHEEL_ZOOM)
        return {
            pygame.K_SPACE: playback.toggle,
            pygame.K_HOME: partial(playback.seek, 0),
            pygame.K_END: partial(playback.seek, playback.duration),
            pygame.K_UP: playback.faster,
            pygame.K_DOWN: playback.slower,
            **dict.fromkeys((pygame.K_PLUS, pygame.K_EQUALS, pygame.K_KP_PLUS), zoom_in),
            **dict.fromkeys((pygame.K_MINUS, pygame.K_KP_MINUS), zoom_out),
            pygame.K_f: partial(camera.set_mode, "follow"),
            pygame.K_c: partial(camera.set_mode, "close"),
            pygame.K_a: partial(camera.set_mode, "arena"),
            **{pygame.K_1 + i: partial(self.transport.switch, s) for i, s in enumerate(switches)},
            **dict.fromkeys((pygame.K_h, pygame.K_F1), self._toggle_help),
            pygame.K_l: partial(self.view.next_layer, playback.recording[0]),
            pygame.K_g: self._toggle_gains,
            pygame.K_q: self._quit,
            pygame.K_ESCAPE: lambda: self._toggle_help() if self.showing_help else self._quit(),
        }

    def _zoom(self, factor: float) -> None:
        self.view.camera.zoom(factor, self.view.camera.size / 2)

    def _toggle_help(self) -> None:
        self.showing_help = not self.showing_help

    def _toggle_gains(self) -> None:
        self.showing_gains = not self.showing_gains

    def _quit(self) -> None:
        self.running = False


def _above_bar(size: Size) -> Size:
    return size[0], max(size[1] - transport.HEIGHT, 1)


def _draw_gains(canvas: Canvas, setting: Setting) -> None:
    """List the gains, each with its ratio to the default. A long list takes more columns."""
    gains = setting.network.gains if setting.network else {}
    defaults = default_gains(realistic=setting.conditions != "ideal")
    rows = max(min(len(gains), (canvas.size[1] - 190) // 20), 1)
    box = pygame.Rect(18, 88, 240 * max(math.ceil(len(gains) / rows), 1), 20 * rows + 44)
    canvas.rounded_box(box, canvas.theme.panel, 0.9, 9)
    canvas.text("gains", 13, bold=True, midleft=(box.left + 14, box.top + 18))
    if not gains:
        note = "All have their defaults." if setting.network else "Only a network's are shown."
        canvas.text(note, 13, canvas.theme.muted, midleft=(box.left + 14, box.top + 42))
        return
    canvas.text("\u00d7 default", 12, canvas.theme.muted, midright=(box.left + 226, box.top + 18))
    for index, (name, value) in enumerate(gains.items()):
        x, y = box.left + 240 * (index // rows), box.top + 42 + 20 * (index % rows)
        canvas.text(name, 13, canvas.theme.muted, midleft=(x + 14, y))
        canvas.text(f"{value:.3g}", 13, midright=(x + 160, y))
        ratio = f"{value / defaults[name]:.2f}" if defaults[name] else "was off"
        canvas.text(ratio, 12, canvas.theme.muted, midright=(x + 226, y))


def _draw_help(canvas: Canvas) -> None:
    box = pygame.Rect(0, 0, 420, 28 * len(HELP) + 32)
    box.center = canvas.surface.get_rect().center
    canvas.rounded_box(box, canvas.theme.panel, 0.94, 12)
    for row, (keys, meaning) in enumerate(HELP.items()):
        y = box.top + 30 + 28 * row
        canvas.text(keys, 15, bold=True, midright=(box.left + 140, y))
        canvas.text(meaning, 15, canvas.theme.muted, midleft=(box.left + 160, y))
