"""One moment of an episode as pixels. The viewer, the studio and videos all draw with this."""

from sim.frames import Frame
from swarmgrn.drawing import captions, legend
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas, Size
from swarmgrn.drawing.history import Moment
from swarmgrn.drawing.painter import Painter
from swarmgrn.drawing.scenery import draw_floor
from swarmgrn.drawing.shapes import round_length
from swarmgrn.drawing.themes import DARK, Theme
from swarmgrn.episodes.recording import Setting


class EpisodeView(Painter):
    """A painter with a canvas of its own, a camera that moves, and captions."""

    def __init__(
        self, setting: Setting, size: Size, overlays: set[str], camera: str, theme: Theme = DARK
    ) -> None:
        super().__init__(setting, overlays, Camera(size, setting.arena.size, camera), 1.0)
        self.theme = theme.for_zones(setting.arena.zones)
        self.resize(size)

    def resize(self, size: Size) -> None:
        self.canvas = Canvas(size, self.theme)
        self.camera.resize(size)
        # Lettering and lines grow with the picture, but stay legible in a small one.
        fit = min(size[0] / 1280, size[1] / 720)
        self.zoom = max(fit, fit**0.45)
        self._inset = captions.Inset(self.setting.arena, self.walls, self.zoom, self.theme)

    def draw(self, moment: Moment, speed: float = 1.0) -> Canvas:
        canvas, camera = self.canvas, self.camera
        camera.track(self.setting.arena, moment.frame)
        spacing = round_length(min(camera.size) / camera.scale / 5)
        draw_floor(canvas, camera, spacing, 1.5 * self.zoom)
        self.paint(canvas, moment)
        self._draw_captions(moment.frame, speed)
        return canvas

    def _draw_captions(self, frame: Frame, speed: float) -> None:
        canvas, zoom = self.canvas, self.zoom
        captions.draw_scale_bar(canvas, self.camera, zoom)
        if "map" in self.overlays:
            self._inset.draw(canvas, self.camera, frame)
        if "measures" in self.overlays:
            left = captions.draw_measures(canvas, self.mission, frame, speed, zoom)
            if (room := left - 2 * captions.MARGIN * zoom) > 100 * zoom:
                captions.draw_title(canvas, self.setting, room, zoom)
            arena = self.setting.arena
            # With targets, the entry is always shown, so that the legend does not shift midway.
            may_fail = frame.headings is not None if arena.targets else frame.failed.any()
            entries = legend.entries(self, self.theme, frame.layers, bool(may_fail))
            captions.draw_legend(canvas, entries, zoom, as_column=not arena.targets)
