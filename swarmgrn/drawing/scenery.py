"""What stands still: the floor, the walls and the paths."""

from collections.abc import Iterable

import numpy as np

from arenas.arena import Arena
from arenas.inputs.values import Point
from arenas.obstacles import Obstacle
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.pens import Pen
from swarmgrn.drawing.shapes import circles, outlines, rectangle, rings_of

MAX_SMOOTH_DOTS = 600  # Above this, dots are rounded to whole pixels, which is faster.


class Walls:
    def __init__(self, size: Point, obstacles: Iterable[Obstacle]) -> None:
        self._edge = rectangle((0, 0), size)[::-1]
        self._rings = rings_of(outlines(obstacles))
        boxes = np.reshape([(r.min(axis=0), r.max(axis=0)) for r in self._rings], (-1, 2, 2))
        self._lows, self._highs = boxes[:, 0], boxes[:, 1]

    def draw(self, pen: Pen, camera: Camera, edge_width: float) -> None:
        """Draw the walls. Everything beyond the arena's edge is wall too."""
        low, high = camera.corners
        seen = np.flatnonzero(((self._lows < high) & (self._highs > low)).all(axis=1))
        beyond = rectangle(np.minimum(low, 0) - 1, np.maximum(high, camera.extent) + 1)
        rings = [beyond, self._edge, *(self._rings[index] for index in seen)]
        points = camera.to_pixels(np.concatenate(rings))
        rings = np.split(points, np.cumsum([len(ring) for ring in rings[:-1]]))
        # The fill covers half of the stroke, and all of it where obstacles overlap.
        if edge_width:
            pen.stroke(rings[1:], pen.theme.wall_edge, 2 * edge_width)
        pen.fill(rings, pen.theme.wall if edge_width else pen.theme.wall_edge)


def draw_floor(canvas: Canvas, camera: Camera, spacing: float, radius: float) -> None:
    """Draw the floor, with dots `spacing` metres apart that show the camera's motion."""
    canvas.surface.fill(canvas.theme.floor)
    low, high = camera.corners
    first, last = np.ceil(np.maximum(low, 0) / spacing), np.minimum(high, camera.extent) / spacing
    grid = np.meshgrid(*(np.arange(first[axis], last[axis]) * spacing for axis in (0, 1)))
    pixels = camera.to_pixels(np.stack(grid, axis=-1).reshape(-1, 2))
    if len(pixels) > MAX_SMOOTH_DOTS:
        canvas.dots(pixels, radius, canvas.theme.grid)
    else:
        canvas.fill(circles(pixels, radius), canvas.theme.grid)


def draw_paths(pen: Pen, camera: Camera, arena: Arena, zoom: float) -> None:
    for travellers, colour in ((arena.targets, pen.theme.orange), (arena.movers, pen.theme.purple)):
        lines = [camera.to_pixels(each.path) for each in travellers if each.length]
        pen.stroke(lines, colour, 1.3 * zoom, 0.3)
    ends = [target.path[-1] for target in arena.targets if target.length]
    if ends:
        rings = circles(camera.to_pixels(ends), min(5 * zoom, 0.2 * camera.scale))
        pen.stroke(rings, pen.theme.orange, 1.3 * zoom, 0.55)
