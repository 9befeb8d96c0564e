"""What a mission or an arena paints on the floor: zones, shapes and goals.

Each is described once, in metres. Windows, videos, stills and the studio all draw from this.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from arenas.inputs.values import Point
from arenas.obstacles import Disc, Obstacle
from arenas.parts import Target, Task
from arenas.zones import Zone
from sim.missions.herd.ways import lengths_for
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.pens import Pen
from swarmgrn.drawing.shapes import outlines, rings_of

HATCHES_AN_ARENA = 70


@dataclass(frozen=True)
class Mark:
    region: Obstacle
    colour: str
    """The name of one of a theme's colours."""
    tint: float = 0.0
    """The opacity of its inside."""
    dashed: bool = False
    hatched: bool = False
    label: str = ""
    target: int | None = None
    """If given, the region lies about this target, and travels with it."""


def marks_of(targets: Sequence[Target], zones: Iterable[Zone], task: Task) -> Iterator[Mark]:
    for zone in zones:
        colour = "vermilion" if zone.avoid else "purple"
        yield Mark(zone.region, colour, 0.12, hatched=zone.avoid, label=zone.name)
    for index, target in enumerate(targets):
        if target.outline:
            yield Mark(target.outline, "orange", 0.16 * target.fill, dashed=True, target=index)
        if target.goal:
            goal = Disc(target.goal, lengths_for(task).goal_radius)
            yield Mark(goal, "green", 0.16, dashed=True, label="goal")


class Markings:
    """Marks, made ready to be drawn many times."""

    def __init__(self, size: Point, marks: Iterable[Mark]) -> None:
        self._drawings = [_Drawing(mark, size) for mark in marks]

    def draw(self, pen: Pen, camera: Camera, targets: np.ndarray, zoom: float) -> None:
        for drawing in self._drawings:
            target = drawing.mark.target
            drawing.draw(pen, camera, np.zeros(2) if target is None else targets[target], zoom)


class _Drawing:
    def __init__(self, mark: Mark, size: Point) -> None:
        polygons = outlines([mark.region])
        self.mark, self._rings, area = mark, rings_of(polygons), polygons[0]
        if mark.target is None and area.intersects(floor := shapely.box(0, 0, *size)):
            area &= floor
        self._middle = np.array(area.representative_point().coords[0])
        self._hatches = _hatches(area, max(size) / HATCHES_AN_ARENA) if mark.hatched else []

    def draw(self, pen: Pen, camera: Camera, shift: np.ndarray, zoom: float) -> None:
        mark, colour = self.mark, getattr(pen.theme, self.mark.colour)
        rings = [camera.to_pixels(ring + shift) for ring in self._rings]
        low, high = rings[0].min(axis=0), rings[0].max(axis=0)
        if (low > camera.size).any() or (high < 0).any():
            return
        if mark.tint:
            pen.fill(rings, colour, mark.tint)
        pen.stroke([camera.to_pixels(line + shift) for line in self._hatches], colour, zoom, 0.3)
        pen.stroke(rings, colour, 1.4 * zoom, 0.8, (6 * zoom, 4 * zoom) if mark.dashed else None)
        if mark.label and camera.sees(self._middle + shift, 0):
            place = camera.to_pixels(self._middle + shift).tolist()
            pen.text(mark.label, 13 * zoom, colour, center=place)


def _hatches(area: shapely.Geometry, spacing: float) -> list[np.ndarray]:
    """Diagonal lines, cut to the area."""
    left, bottom, right, top = area.bounds
    starts = np.arange(left - (top - bottom), right, spacing)
    lines = shapely.MultiLineString([[(x, bottom), (x + top - bottom, top)] for x in starts])
    return [
        shapely.get_coordinates(part) for part in shapely.get_parts(lines & area) if part.length
    ]
