"""What lies on the floor: paint, zones, lamps and a mission's own marks.

Each is described once, in metres. Windows, videos, stills and the studio all draw from this.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from arenas.inputs.values import Point
from arenas.lamps import Lamp
from arenas.zones import SHADES, Zone
from sim.missions.marks import Mark
from swarmgrn.drawing import palette
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.pens import Pen
from swarmgrn.drawing.shapes import circles, outlines, rings_of, stamps

HATCHES_PER_ARENA = 70
ARROW = [(-1, 0), (1, 0), (0.3, 0.5), (1, 0), (0.3, -0.5)]
LABEL_SIZE, LETTER_WIDTH = 13, 0.6  # The letter width is a fraction of the size.


def zone_marks(zones: Sequence[Zone]) -> list[Mark]:
    """List the zones' marks. Paint comes first, so that it lies under the rest."""
    marks = [Mark(zone.region, zone.colour, 1.0, label=zone.name) for zone in zones if zone.colour]
    for zone in zones:
        label = "" if zone.colour else zone.name
        if zone.avoid:
            marks.append(
                Mark(zone.region, "vermilion", 0.12, False, True, label, meaning="zone to avoid")
            )
        elif not zone.colour:
            marks.append(Mark(zone.region, "purple", 0.12, label=label))
    return marks


def label_spot(area: shapely.Geometry, marks: Iterable[Mark]) -> shapely.Point:
    """Choose a point in the area, clear of any lines among the marks if there is room."""
    lines = [shapely.LineString(mark.region) for mark in marks if isinstance(mark.region, tuple)]
    clear = area.difference(shapely.union_all([line.buffer(line.length / 6) for line in lines]))
    return (area if clear.is_empty or not lines else clear).representative_point()


class Markings:
    """Marks with their geometry worked out once, to be drawn many times."""

    def __init__(self, size: Point, marks: Iterable[Mark]) -> None:
        self.marks = list(marks)
        self._lines = [mark for mark in self.marks if isinstance(mark.region, tuple)]
        self._areas = [_Area(m, size, self._lines) for m in self.marks if m not in self._lines]

    def draw(self, pen: Pen, camera: Camera, targets: np.ndarray, zoom: float) -> None:
        for area in self._areas:
            target = area.mark.target
            area.draw(pen, camera, np.zeros(2) if target is None else targets[target], zoom)
        for mark in self._lines:
            ends, colour = camera.to_pixels(np.array(mark.region)), getattr(pen.theme, mark.colour)
            dx, dy = ends[1] - ends[0]
            size = min(16 * zoom, np.hypot(dx, dy) / 3)
            arrow = stamps(ends.mean(axis=0), ARROW, size, np.arctan2(-dy, dx) - np.pi / 2)
            pen.stroke([ends, *arrow], colour, 2.4 * zoom)


class _Area:
    def __init__(self, mark: Mark, size: Point, lines: Sequence[Mark]) -> None:
        assert not isinstance(mark.region, tuple)
        polygons = outlines([mark.region])
        self.mark, self._rings, area = mark, rings_of(polygons), polygons[0]
        if mark.target is None and area.intersects(floor := shapely.box(0, 0, *size)):
            area &= floor
        self._middle = np.array(label_spot(area, lines).coords[0])
        self._hatches = _hatches(area, max(size) / HATCHES_PER_ARENA) if mark.hatched else []

    def draw(self, pen: Pen, camera: Camera, shift: np.ndarray, zoom: float) -> None:
        mark, theme, colour = self.mark, pen.theme, getattr(pen.theme, self.mark.colour)
        rings = [camera.to_pixels(ring + shift) for ring in self._rings]
        low, high = rings[0].min(axis=0), rings[0].max(axis=0)
        if (low > camera.size).any() or (high < 0).any():
            return
        if mark.tint:
            pen.fill(rings, colour, mark.tint)
        pen.stroke([camera.to_pixels(line + shift) for line in self._hatches], colour, zoom, 0.3)
        if mark.colour not in SHADES:
            dashes = (6 * zoom, 4 * zoom) if mark.dashed else None
            pen.stroke(rings, colour, 1.4 * zoom, 0.8, dashes)
        if not (mark.label and camera.sees(self._middle + shift, 0)):
            return
        (x, y), size = camera.to_pixels(self._middle + shift).tolist(), LABEL_SIZE * zoom
        if mark.colour in SHADES:
            colour = palette.MUTED if mark.colour == "black" else (88, 100, 120)
            if LETTER_WIDTH * size * len(mark.label) > high[0] - low[0]:  # It is too wide to fit.
                y, colour = low[1] - 0.7 * size, theme.text
        pen.text(mark.label, size, colour, center=(x, y))


def draw_lamps(pen: Pen, camera: Camera, lamps: Iterable[Lamp], zoom: float) -> None:
    """Draw the lamps. One beyond the floor is shown at the nearest point of the floor's edge."""
    size = min(7 * zoom, min(camera.size) / 50)
    for lamp in lamps:
        if lamp.range and lamp.range < np.hypot(*camera.extent):
            reach = circles(camera.to_pixels(lamp.at), lamp.range * camera.scale)
            pen.stroke(reach, pen.theme.yellow, zoom, 0.5, (2 * zoom, 5 * zoom))
        pixel = camera.to_pixels(np.clip(lamp.at, 0, camera.extent))
        for halo in (2.8, 3.8, 4.8):
            pen.fill(circles(pixel, halo * size), palette.YELLOW, 0.09)
        draw_lamp(pen, pixel, size)


def draw_lamp(pen: Pen, pixel: np.ndarray, radius: float) -> None:
    rays = stamps(np.tile(pixel, (8, 1)), [(1.45, 0), (2.2, 0)], radius, np.arange(8) * np.pi / 4)
    pen.stroke(rays, pen.theme.orange, radius / 3.5)
    pen.fill(circles(pixel, 1.12 * radius), pen.theme.orange)
    pen.fill(circles(pixel, 0.9 * radius), palette.YELLOW)


def _hatches(area: shapely.Geometry, spacing: float) -> list[np.ndarray]:
    """Return diagonal lines, cut to the area."""
    left, bottom, right, top = area.bounds
    starts = np.arange(left - (top - bottom), right, spacing)
    lines = shapely.MultiLineString([[(x, bottom), (x + top - bottom, top)] for x in starts])
    return [
        shapely.get_coordinates(part) for part in shapely.get_parts(lines & area) if part.length
    ]
