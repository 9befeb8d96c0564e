"""The morphogen field as light on the floor, and the pattern's contour."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import contourpy
import numpy as np
import pygame

from arenas.arena import Arena
from arenas.geometry.distance import build_wall_field
from sim.frames import Frame
from sim.missions.herd.ways import Ways, build_ways, directions
from swarmgrn.control.sources import LEAD_STANDOFFS
from swarmgrn.drawing import palette
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.networks.network import Network
from swarmgrn.networks.pattern import P1_AT_STANDOFF, morphogens, pattern_depth

REACH = 3.0  # standoffs from a target, by which its glow has faded
CELLS_A_STANDOFF, FINEST_PIXELS = 12, 3


@dataclass(frozen=True)
class Patch:
    """Values (row, column) on a grid of points, in metres."""

    xs: np.ndarray
    ys: np.ndarray
    values: np.ndarray


class Field:
    def __init__(self, arena: Arena) -> None:
        self._arena, self._walls = arena, build_wall_field(arena)

    def to_obstacles(self, camera: Camera, frame: Frame) -> Patch:
        """The distance to the nearest wall or mover, over the picture."""
        distance, cell = self._walls
        wanted = max(self._arena.task.standoff / CELLS_A_STANDOFF, FINEST_PIXELS / camera.scale)
        stride = max(1, min(round(wanted / cell), min(distance.shape) // 2))
        low, high = (corner / (cell * stride) for corner in camera.corners)
        coarse = distance[::stride, ::stride]
        first = np.floor(low - 1).astype(int).clip(0, np.array(coarse.shape[::-1]) - 2)
        last = np.ceil(high + 2).astype(int).clip(first + 2, coarse.shape[::-1])
        xs, ys = (np.arange(first[i], last[i], dtype=np.float32) * cell * stride for i in (0, 1))
        nearest = coarse[first[1] : last[1], first[0] : last[0]].copy()
        for (x, y), mover in zip(frame.movers, self._arena.movers, strict=True):
            np.minimum(nearest, _lengths(xs - x, ys - y) - mover.radius, out=nearest)
        return Patch(xs, ys, nearest.clip(0))

    def output(
        self, network: Network, obstacles: Patch, frame: Frame
    ) -> tuple[Patch, Patch] | None:
        """Round the targets: the depth inside the pattern, and the distance to the nearest."""
        standoff = self._arena.task.standoff
        reach = max(REACH * standoff, self._arena.task.max_distance)
        low, high = frame.targets.min(axis=0) - reach, frame.targets.max(axis=0) + reach
        columns = slice(*np.searchsorted(obstacles.xs, (low[0], high[0])))
        rows = slice(*np.searchsorted(obstacles.ys, (low[1], high[1])))
        xs, ys = obstacles.xs[columns], obstacles.ys[rows]
        if min(len(xs), len(ys)) < 2:
            return None
        to_target = _to_nearest(xs, ys, frame.targets, reach)
        p1, p2 = morphogens(to_target, obstacles.values[rows, columns], standoff)
        leads = self._leads(network, xs, ys, frame) if self._arena.mission == "herd" else {}
        depth = pattern_depth(network, p1, p2, **leads) / _slope(network)
        return Patch(xs, ys, depth), Patch(xs, ys, to_target)

    @cached_property
    def _ways(self) -> Ways:
        return build_ways(self._arena, self._walls)

    def _leads(
        self, network: Network, xs: np.ndarray, ys: np.ndarray, frame: Frame
    ) -> dict[str, np.ndarray]:
        """The levels of the morphogens that lie ahead of a herded target, until it is home."""
        standoff = self._arena.task.standoff
        ways = directions(self._ways, frame.targets) * ~frame.entrapped[:, None]
        places = frame.targets + LEAD_STANDOFFS * standoff * ways
        distance = _to_nearest(xs, ys, places, (REACH + LEAD_STANDOFFS) * standoff)
        leads = (each for each in network.morphogens if each.source == "lead")
        return {each.name: np.exp(-distance / (each.length * standoff)) for each in leads}

    def draw_glow(
        self, canvas: Canvas, camera: Camera, obstacles: Patch, output: tuple[Patch, Patch] | None
    ) -> None:
        """Light for p2 along the obstacles, and for the network's output round the targets."""
        standoff = self._arena.task.standoff
        light = _lit(morphogens(0, obstacles.values, standoff)[1], palette.OBSTACLE_GLOW)
        if output:
            depth, to_target = output
            fade = ((REACH - to_target.values / standoff) / 1.7).clip(0, 1)
            level = (0.45 + 0.55 * np.tanh(2.4 * depth.values)) * fade * fade * (3 - 2 * fade)
            row, column = (obstacles.ys < depth.ys[0]).sum(), (obstacles.xs < depth.xs[0]).sum()
            light[row:, column:][: len(depth.ys), : len(depth.xs)] += _lit(
                level, palette.OUTPUT_GLOW
            )
        _shine(canvas, camera, Patch(obstacles.xs, obstacles.ys, light))

    def contour(self, depth: Patch, to_target: Patch) -> list[np.ndarray]:
        """Lines in metres. Robots follow the pattern only within `max_distance` of a target."""
        near = np.ma.masked_where(to_target.values > self._arena.task.max_distance, depth.values)
        tracer = contourpy.contour_generator(depth.xs, depth.ys, near, line_type="Separate")
        return [np.asarray(line) for line in tracer.lines(0)]


@lru_cache(maxsize=8)
def _slope(network: Network) -> float:
    """Of the output against p1, on the pattern in the open."""
    return max(float(pattern_depth(network, P1_AT_STANDOFF + 0.01, 0.0)) / 0.01, 1e-12)


def _lengths(dx: np.ndarray, dy: np.ndarray) -> np.ndarray:
    return np.sqrt(dx * dx + (dy * dy)[:, None])


def _to_nearest(xs: np.ndarray, ys: np.ndarray, targets: np.ndarray, reach: float) -> np.ndarray:
    """Capped at `reach`, so that each target costs only the points round it."""
    nearest = np.full((len(ys), len(xs)), reach, np.float32)
    for x, y in targets.tolist():
        columns = slice(*np.searchsorted(xs, (x - reach, x + reach)))
        rows = slice(*np.searchsorted(ys, (y - reach, y + reach)))
        window = nearest[rows, columns]
        np.minimum(window, _lengths(xs[columns] - x, ys[rows] - y), out=window)
    return nearest


def _lit(levels: np.ndarray, ramp: np.ndarray) -> np.ndarray:
    """Packed pixels, for levels from 0 to 1."""
    packed = ramp.astype(np.uint32) @ np.array([1 << 16, 1 << 8, 1], np.uint32)
    return packed.take((255 * levels).astype(int), mode="clip")


def _shine(canvas: Canvas, camera: Camera, patch: Patch) -> None:
    """Add a patch of packed pixels to the canvas."""
    light = np.ascontiguousarray(patch.values[::-1])
    image = pygame.image.frombuffer(light.data, light.shape[::-1], "BGRA")
    (left, top), (right, bottom) = camera.to_pixels(
        [(patch.xs[0], patch.ys[-1]), (patch.xs[-1], patch.ys[0])]
    )
    size = math.ceil(right - left), math.ceil(bottom - top)
    stretched = pygame.transform.smoothscale(image, size)
    canvas.surface.blit(stretched, (round(left), round(top)), special_flags=pygame.BLEND_RGB_ADD)
