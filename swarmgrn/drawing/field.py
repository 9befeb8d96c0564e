"""The morphogen field as light on the floor, and the pattern's contour."""

import math
from functools import cached_property, lru_cache

import contourpy
import numpy as np
import pygame
import shapely

from arenas.arena import Arena
from arenas.geometry.distance import build_wall_field
from sim.frames import Frame
from sim.missions.catalog import mission_for
from sim.missions.shape.parts import parts_of
from swarmgrn.control.pattern.shapes.facing import NEAREST
from swarmgrn.control.pattern.sources import LEAD_STANDOFFS
from swarmgrn.drawing import palette
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.patches import Patch, lengths, signed_distances
from swarmgrn.drawing.shapes import outlines
from swarmgrn.networks.network import Network
from swarmgrn.networks.pattern import P1_AT_STANDOFF, morphogens, pattern_depth

REACH = 3.0  # A target's glow has faded at this many standoffs.
CELLS_PER_STANDOFF = 12
FINEST_PIXELS = 3  # No cell is smaller than this on the screen.
CELLS_FOR_CORNERS = 40  # Cells per standoff round a shape, whose corners need finer ones.
MAX_POINTS = 120_000

Output = tuple[Patch, Patch]  # The depth inside the pattern, and the distance to the target.


class MorphogenField:
    def __init__(self, arena: Arena) -> None:
        self._arena, self._walls = arena, build_wall_field(arena)
        self._mission = mission_for(arena)
        self._has_shapes = any(target.shape for target in arena.targets)
        self._zones: dict[str, Patch] = {}

    def to_obstacles(self, camera: Camera, frame: Frame) -> Patch:
        """Sample the distance to the nearest wall or mover, over the picture."""
        distance, cell = self._walls
        wanted = max(self._arena.task.standoff / CELLS_PER_STANDOFF, FINEST_PIXELS / camera.scale)
        stride = max(1, min(round(wanted / cell), min(distance.shape) // 2))
        low, high = (corner / (cell * stride) for corner in camera.corners)
        coarse = distance[::stride, ::stride]
        first = np.floor(low - 1).astype(int).clip(0, np.array(coarse.shape[::-1]) - 2)
        last = np.ceil(high + 2).astype(int).clip(first + 2, coarse.shape[::-1])
        xs, ys = (np.arange(first[i], last[i], dtype=np.float32) * cell * stride for i in (0, 1))
        walls = Patch(xs, ys, coarse[first[1] : last[1], first[0] : last[0]])
        return Patch(xs, ys, self._with_movers(walls, frame))

    def outputs(self, network: Network, obstacles: Patch, frame: Frame) -> list[Output]:
        """Compute the network's output: one patch for all targets, or one for each visible part."""
        if not self._has_shapes:
            return [output] if (output := self.output(network, obstacles, frame)) else []
        outputs, standoff = [], self._arena.task.standoff
        shifts = self._lead_shifts(frame)
        for target, part in self._parts:
            xs, ys = part.xs + frame.targets[target, 0], part.ys + frame.targets[target, 1]
            if not (_overlap(xs, obstacles.xs) and _overlap(ys, obstacles.ys)):
                continue
            # As a robot does, take the target to stand one standoff inside the nearest edge.
            to_target = np.maximum(standoff + part.values, NEAREST * standoff)
            to_lead = to_target
            if shifts[target].any() and _reads_lead(network):
                ny, nx = np.gradient(part.values, ys, xs)
                dx, dy = shifts[target]
                to_lead = np.hypot(dx - to_target * nx, dy - to_target * ny)
            near = Patch(xs, ys, to_target)
            outputs.append((self._depth(network, frame, near, obstacles.at(xs, ys), to_lead), near))
        return outputs

    def output(self, network: Network, obstacles: Patch, frame: Frame) -> Output | None:
        """Compute the network's output round targets that have no shape."""
        standoff = self._arena.task.standoff
        reach = max(REACH * standoff, self._arena.task.max_distance)
        low, high = frame.targets.min(axis=0) - reach, frame.targets.max(axis=0) + reach
        columns = slice(*np.searchsorted(obstacles.xs, (low[0], high[0])))
        rows = slice(*np.searchsorted(obstacles.ys, (low[1], high[1])))
        xs, ys = obstacles.xs[columns], obstacles.ys[rows]
        if min(len(xs), len(ys)) < 2:
            return None
        near = Patch(xs, ys, _to_nearest(xs, ys, frame.targets, reach))
        to_lead = near.values
        if _reads_lead(network):
            leads = frame.targets + self._lead_shifts(frame)
            to_lead = _to_nearest(xs, ys, leads, reach + LEAD_STANDOFFS * standoff)
        return self._depth(network, frame, near, obstacles.values[rows, columns], to_lead), near

    def _depth(
        self, network: Network, frame: Frame, near: Patch, to_wall: np.ndarray, to_lead: np.ndarray
    ) -> Patch:
        """Compute the depth in the pattern. `neighbour` varies by robot, so it is taken as 0."""
        xs, ys, standoff = near.xs, near.ys, self._arena.task.standoff
        distances = {"target": near.values, "obstacle": to_wall, "lead": to_lead}
        for source in {each.source for each in network.morphogens}:
            if source == "mover":
                far = np.full(near.values.shape, np.inf)
                distances[source] = self._with_movers(Patch(xs, ys, far), frame)
            elif source in self._arena.zone_names:
                distances[source] = self._zone(source).at(xs, ys).clip(0)
        levels = {
            each.name: np.exp(-distances[each.source] / (each.length * standoff))
            for each in network.morphogens
            if each.source in distances
        }
        return Patch(xs, ys, pattern_depth(network, **levels) / _slope(network))

    def _with_movers(self, patch: Patch, frame: Frame) -> np.ndarray:
        nearest = patch.values
        for (x, y), mover in zip(frame.movers, self._arena.movers, strict=True):
            nearest = np.minimum(nearest, lengths(patch.xs - x, patch.ys - y) - mover.radius)
        return nearest.clip(0)

    def _zone(self, name: str) -> Patch:
        if name not in self._zones:
            regions = [zone.region for zone in self._arena.zones if zone.name == name]
            area, standoff = shapely.union_all(outlines(regions)), self._arena.task.standoff
            cell = standoff / CELLS_PER_STANDOFF
            self._zones[name] = signed_distances(area, 2 * REACH * standoff, cell, MAX_POINTS)
        return self._zones[name]

    @cached_property
    def _parts(self) -> list[tuple[int, Patch]]:
        """Each part's target, and the signed distance to the part, about that target."""
        task, parts = self._arena.task, parts_of(self._arena)
        margin, cell = task.max_distance - task.standoff, task.standoff / CELLS_FOR_CORNERS
        most = max(MAX_POINTS // len(parts), 2000)
        return [(p.target, signed_distances(p.region, margin, cell, most)) for p in parts]

    def _lead_shifts(self, frame: Frame) -> np.ndarray:
        """Return the vector from each target to the source of its `lead` morphogen."""
        return LEAD_STANDOFFS * self._arena.task.standoff * self._mission.paces(frame)

    def draw_glow(
        self, canvas: Canvas, camera: Camera, obstacles: Patch, outputs: list[Output]
    ) -> None:
        """Draw p2 as light along the obstacles, and the network's output round the targets."""
        task, brightest = self._arena.task, np.zeros_like(obstacles.values)
        # The letters of a word would run together in a wide glow.
        reach, fading = REACH, 1.7
        if self._has_shapes:
            reach = task.max_distance / task.standoff
            fading = reach - 0.9
        for depth, to_target in outputs:
            fade = ((reach - to_target.values / task.standoff) / fading).clip(0, 1)
            level = (0.45 + 0.55 * np.tanh(2.4 * depth.values)) * fade * fade * (3 - 2 * fade)
            rows, columns = _within(obstacles.ys, depth.ys), _within(obstacles.xs, depth.xs)
            own = Patch(depth.xs, depth.ys, level).at(obstacles.xs[columns], obstacles.ys[rows])
            np.maximum(brightest[rows, columns], own, out=brightest[rows, columns])
        light = _packed_colours(
            morphogens(0, obstacles.values, task.standoff)[1], palette.OBSTACLE_GLOW
        )
        light += _packed_colours(brightest, palette.OUTPUT_GLOW)
        _add_light(canvas, camera, Patch(obstacles.xs, obstacles.ys, light))

    def contour(self, depth: Patch, to_target: Patch) -> list[np.ndarray]:
        """Trace the pattern, in metres, within `max_distance` of a target, as robots follow it."""
        near = np.ma.masked_where(to_target.values > self._arena.task.max_distance, depth.values)
        tracer = contourpy.contour_generator(depth.xs, depth.ys, near, line_type="Separate")
        return [np.asarray(line) for line in tracer.lines(0)]


@lru_cache(maxsize=8)
def _slope(network: Network) -> float:
    """Return the output's slope against p1, on the pattern in open space."""
    return max(float(pattern_depth(network, P1_AT_STANDOFF + 0.01, 0.0)) / 0.01, 1e-12)


def _reads_lead(network: Network) -> bool:
    return any(each.source == "lead" for each in network.morphogens)


def _within(ticks: np.ndarray, others: np.ndarray) -> slice:
    return slice(np.searchsorted(ticks, others[0]), np.searchsorted(ticks, others[-1], "right"))


def _overlap(ticks: np.ndarray, others: np.ndarray) -> bool:
    return bool(ticks[0] < others[-1] and others[0] < ticks[-1])


def _to_nearest(xs: np.ndarray, ys: np.ndarray, targets: np.ndarray, reach: float) -> np.ndarray:
    """Return the distance to the nearest target, capped at `reach` so that each costs little."""
    nearest = np.full((len(ys), len(xs)), reach, np.float32)
    for x, y in targets.tolist():
        columns = slice(*np.searchsorted(xs, (x - reach, x + reach)))
        rows = slice(*np.searchsorted(ys, (y - reach, y + reach)))
        window = nearest[rows, columns]
        np.minimum(window, lengths(xs[columns] - x, ys[rows] - y), out=window)
    return nearest


def _packed_colours(levels: np.ndarray, ramp: np.ndarray) -> np.ndarray:
    """Map levels from 0 to 1 to colours, each packed into one integer."""
    packed = ramp.astype(np.uint32) @ np.array([1 << 16, 1 << 8, 1], np.uint32)
    return packed.take((255 * levels).astype(int), mode="clip")


def _add_light(canvas: Canvas, camera: Camera, patch: Patch) -> None:
    """Add a patch of packed pixels to the canvas."""
    light = np.ascontiguousarray(patch.values[::-1])
    image = pygame.image.frombuffer(light.data, light.shape[::-1], "BGRA")
    (left, top), (right, bottom) = camera.to_pixels(
        [(patch.xs[0], patch.ys[-1]), (patch.xs[-1], patch.ys[0])]
    )
    size = math.ceil(right - left), math.ceil(bottom - top)
    stretched = pygame.transform.smoothscale(image, size)
    canvas.surface.blit(stretched, (round(left), round(top)), special_flags=pygame.BLEND_RGB_ADD)
