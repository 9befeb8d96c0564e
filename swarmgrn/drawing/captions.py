"""What is written over the picture: the title, the measures, the legend, a scale and a map."""

import re

import numpy as np
import pygame

from arenas.arena import Arena
from sim.frames import Frame
from sim.measures import Measure
from sim.missions.mission import Mission
from sim.missions.reports import captioned
from swarmgrn.drawing import legend
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.scenery import Walls
from swarmgrn.drawing.shapes import rectangle, round_length
from swarmgrn.drawing.themes import Theme
from swarmgrn.episodes.recording import Setting

MARGIN = 18  # All sizes in this file are in pixels, at a zoom of 1.
OPACITY = 0.86


def _panel(
    canvas: Canvas, size: tuple[float, float], zoom: float, corner: str, lift: float = 0
) -> pygame.Rect:
    inside = canvas.surface.get_rect().inflate(-2 * MARGIN * zoom, -2 * MARGIN * zoom)
    box = pygame.Rect(0, 0, *size).move_to(**{corner: getattr(inside, corner)})
    box.y -= round(lift * zoom)
    canvas.rounded_box(box, canvas.theme.panel, OPACITY, 9 * zoom)
    return box


def draw_title(canvas: Canvas, setting: Setting, width: float, zoom: float) -> None:
    count = setting.arena.robots.count
    controller = re.sub(
        r"\d\.\d{4,}", lambda theta: f"{float(theta[0]):.3f}", setting.controller[:500]
    )
    about = f"{count:,} {setting.conditions} robot{'s' if count > 1 else ''}  \u00b7  {controller}"
    if gains := len(setting.network.gains) if setting.network else 0:
        about += f" with {gains} gain{'s' if gains > 1 else ''}"
    name = canvas.shortened(setting.arena.name, 19 * zoom, width - 28 * zoom, bold=True)
    about = canvas.shortened(about, 13 * zoom, width - 28 * zoom)
    widest = max(canvas.width_of(name, 19 * zoom, bold=True), canvas.width_of(about, 13 * zoom))
    box = _panel(canvas, (widest + 28 * zoom, 60 * zoom), zoom, "topleft")
    left = box.left + 14 * zoom
    canvas.text(name, 19 * zoom, bold=True, midleft=(left, box.top + 21 * zoom))
    canvas.text(about, 13 * zoom, canvas.theme.muted, midleft=(left, box.top + 43 * zoom))


def draw_measures(canvas: Canvas, mission: Mission, frame: Frame, speed: float, zoom: float) -> int:
    """Draw the measures, and return the panel's left edge. The last are dropped if need be."""
    metrics = [("time" if speed == 1 else f"time, {speed:.3g}\u00d7", f"{frame.time:.1f} s")]
    for measure in mission.captioned():
        value = caption_of(mission, measure, frame)
        metrics.append((measure.name.replace("_", " "), value))
    widths = [max(canvas.width_of(name, 12 * zoom) + 14 * zoom, 88 * zoom) for name, _ in metrics]
    ends = np.cumsum(widths)
    ends = ends[: max(np.searchsorted(ends, canvas.size[0] - (2 * MARGIN + 12) * zoom), 1)]
    box = _panel(canvas, (ends[-1] + 12 * zoom, 60 * zoom), zoom, "topright")
    all_entrapped = len(frame.entrapped) and frame.entrapped.all()
    for index, ((name, value), end) in enumerate(zip(metrics, ends.tolist(), strict=False)):
        x = box.left + 6 * zoom + end - widths[index] / 2
        colour = canvas.theme.green if index == 1 and all_entrapped else canvas.theme.text
        canvas.text(value, 17 * zoom, colour, bold=True, center=(x, box.top + 22 * zoom))
        canvas.text(name, 12 * zoom, canvas.theme.muted, center=(x, box.top + 43 * zoom))
    return box.left


def caption_of(mission: Mission, measure: Measure, frame: Frame) -> str:
    """Format a measure's value. Fractions and scores have none until the swarm has settled."""
    is_early = frame.step <= mission.arena.settle_steps
    needs_settling = not measure.is_count and (measure.unit == "" or bool(mission.arena.score))
    return captioned(measure, None if is_early and needs_settling else frame.measures[measure.name])


def draw_legend(canvas: Canvas, entries: list[legend.Entry], zoom: float, as_column: bool) -> None:
    """Draw the legend along the bottom of the picture, or in a column above the scale bar."""

    def room(entry: legend.Entry) -> float:
        return canvas.width_of(entry.name, 12 * zoom) + 32 * zoom

    rows = legend.wrapped(entries, room, 0 if as_column else canvas.size[0] - 400 * zoom)
    fits = len(rows) <= (canvas.size[1] / zoom - 150) / 22 and (as_column or len(rows) <= 2)
    if not (rows and fits):
        return
    size = max(sum(map(room, row)) for row in rows) + 12 * zoom, (8 + 22 * len(rows)) * zoom
    corner, lift = ("bottomleft", 38) if as_column else ("midbottom", 0)
    box = _panel(canvas, size, zoom, corner, lift)
    for number, row in enumerate(rows):
        x, y = box.left + 19 * zoom, box.top + (15 + 22 * number) * zoom
        for entry in row:
            legend.draw_symbol(canvas, entry, (x, y), 4 * zoom)
            canvas.text(entry.name, 12 * zoom, canvas.theme.muted, midleft=(x + 11 * zoom, y))
            x += room(entry)


def draw_scale_bar(canvas: Canvas, camera: Camera, zoom: float) -> None:
    metres = round_length(110 * zoom / camera.scale)
    length, label = metres * camera.scale, f"{metres:g} m"
    width = length + canvas.width_of(label, 12 * zoom) + 34 * zoom
    box = _panel(canvas, (width, 30 * zoom), zoom, "bottomleft")
    bar = np.array([(0, -4 * zoom), (0, 3 * zoom), (length, 3 * zoom), (length, -4 * zoom)])
    canvas.stroke(
        [bar + np.array([box.left + 13 * zoom, box.centery])], canvas.theme.text, 1.5 * zoom
    )
    canvas.text(label, 12 * zoom, midright=(box.right - 12 * zoom, box.centery))


class Inset:
    """A map of the whole arena, shown while much of it is out of the picture."""

    def __init__(self, arena: Arena, walls: Walls, zoom: float, theme: Theme) -> None:
        scale = min(170 / arena.size[0], 110 / arena.size[1]) * zoom
        width, height = (max(round(side * scale), 8) for side in arena.size)
        self._camera, self._zoom = Camera((width, height), arena.size), zoom
        self._camera.scale = scale
        self._map = Canvas((width, height), theme)
        self._map.surface.fill(theme.floor)
        walls.draw(self._map, self._camera, 0)

    def draw(self, canvas: Canvas, camera: Camera, frame: Frame) -> None:
        low, high = (corner.clip(0, camera.extent) for corner in camera.corners)
        if np.prod((high - low) / camera.extent) > 0.6:
            return
        zoom, (width, height) = self._zoom, self._map.size
        box = _panel(canvas, (width + 14 * zoom, height + 14 * zoom), zoom, "bottomright")
        box = self._map.surface.get_rect(center=box.center)
        canvas.surface.blit(self._map.surface, box)
        window = self._camera.to_pixels(rectangle(low, high)) + box.topleft
        canvas.stroke([rectangle(box.topleft, box.bottomright)], canvas.theme.wall, zoom)
        canvas.stroke([window], canvas.theme.text, zoom, 0.8)
        subjects = frame.targets if len(frame.targets) else frame.robots
        colour = canvas.theme.orange if len(frame.targets) else canvas.theme.sky
        canvas.dots(self._camera.to_pixels(subjects) + box.topleft, 2 * zoom, colour)
