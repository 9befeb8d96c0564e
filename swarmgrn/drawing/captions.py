"""What is written over the picture: the title, the measures, the key, a scale bar and a map."""

import re

import numpy as np
import pygame

from arenas.arena import Arena
from sim.frames import Frame
from sim.missions.reports import captioned, tabled
from swarmgrn.drawing import key
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.scenery import Walls
from swarmgrn.drawing.shapes import rectangle, round_length
from swarmgrn.drawing.themes import Theme
from swarmgrn.episodes.recording import Setting

MARGIN = 18  # this and the sizes below are pixels at a zoom of 1
OPACITY = 0.86


def _card(canvas: Canvas, size: tuple[float, float], zoom: float, corner: str) -> pygame.Rect:
    inside = canvas.surface.get_rect().inflate(-2 * MARGIN * zoom, -2 * MARGIN * zoom)
    box = pygame.Rect(0, 0, *size).move_to(**{corner: getattr(inside, corner)})
    canvas.card(box, canvas.theme.panel, OPACITY, 9 * zoom)
    return box


def draw_title(canvas: Canvas, setting: Setting, width: float, zoom: float) -> None:
    count = setting.arena.robots.count
    controller = re.sub(
        r"\d\.\d{4,}", lambda theta: f"{float(theta[0]):.3f}", setting.controller[:500]
    )
    about = f"{count:,} {setting.conditions} robot{'s' * (count > 1)}  \u00b7  {controller}"
    if gains := len(setting.network.gains) if setting.network else 0:
        about += f" with {gains} gain{'s' * (gains > 1)}"
    name = canvas.shortened(setting.arena.name, 19 * zoom, width - 28 * zoom, bold=True)
    about = canvas.shortened(about, 13 * zoom, width - 28 * zoom)
    widest = max(canvas.width_of(name, 19 * zoom, bold=True), canvas.width_of(about, 13 * zoom))
    box = _card(canvas, (widest + 28 * zoom, 60 * zoom), zoom, "topleft")
    left = box.left + 14 * zoom
    canvas.text(name, 19 * zoom, bold=True, midleft=(left, box.top + 21 * zoom))
    canvas.text(about, 13 * zoom, canvas.theme.muted, midleft=(left, box.top + 43 * zoom))


def draw_measures(canvas: Canvas, arena: Arena, frame: Frame, speed: float, zoom: float) -> int:
    """Gives the card's left edge. The shares have no value until the swarm has settled."""
    figures = {"time" if speed == 1 else f"time, {speed:.3g}\u00d7": f"{frame.time:.1f} s"}
    shown = [measure for measure in tabled(arena) if not measure.is_count][:3]
    for measure in shown:
        known = measure.unit or frame.step > arena.settle_steps
        value = getattr(frame.measures, measure.name) if known else None
        figures[measure.name.replace("_", " ")] = captioned(measure, value)
    figures["wall hits"] = f"{frame.measures.wall_contacts:,}"
    box = _card(canvas, ((88 * len(figures) + 12) * zoom, 60 * zoom), zoom, "topright")
    for index, (name, value) in enumerate(figures.items()):
        x = box.left + (50 + 88 * index) * zoom
        colour = canvas.theme.green if index == 1 and frame.entrapped.all() else canvas.theme.text
        canvas.text(value, 17 * zoom, colour, bold=True, center=(x, box.top + 22 * zoom))
        canvas.text(name, 12 * zoom, canvas.theme.muted, center=(x, box.top + 43 * zoom))
    return box.left


def draw_key(canvas: Canvas, mission: str, realistic: bool, zoom: float) -> None:
    entries = key.entries(canvas.theme, mission, realistic)
    widths = [canvas.width_of(entry.name, 12 * zoom) + 32 * zoom for entry in entries]
    if sum(widths) > canvas.size[0] - 400 * zoom:
        return
    box = _card(canvas, (sum(widths) + 12 * zoom, 30 * zoom), zoom, "midbottom")
    x = box.left + 19 * zoom
    for entry, width in zip(entries, widths, strict=True):
        key.draw_symbol(canvas, entry, (x, box.centery), 4 * zoom)
        canvas.text(entry.name, 12 * zoom, canvas.theme.muted, midleft=(x + 11 * zoom, box.centery))
        x += width


def draw_scale_bar(canvas: Canvas, camera: Camera, zoom: float) -> None:
    metres = round_length(110 * zoom / camera.scale)
    length, label = metres * camera.scale, f"{metres:g} m"
    width = length + canvas.width_of(label, 12 * zoom) + 34 * zoom
    box = _card(canvas, (width, 30 * zoom), zoom, "bottomleft")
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
        box = _card(canvas, (width + 14 * zoom, height + 14 * zoom), zoom, "bottomright")
        box = self._map.surface.get_rect(center=box.center)
        canvas.surface.blit(self._map.surface, box)
        window = self._camera.to_pixels(rectangle(low, high)) + box.topleft
        canvas.stroke([rectangle(box.topleft, box.bottomright)], canvas.theme.wall, zoom)
        canvas.stroke([window], canvas.theme.text, zoom, 0.8)
        canvas.dots(
            self._camera.to_pixels(frame.targets) + box.topleft, 2 * zoom, canvas.theme.orange
        )
