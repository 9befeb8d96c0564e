"""Which part of the arena is in the picture."""

import math

import numpy as np
from numpy.typing import ArrayLike

from arenas.arena import Arena
from arenas.inputs.errors import unknown
from arenas.inputs.values import Point
from sim.frames import Frame

MODES = ("follow", "close", "arena")
STANDOFFS_SHOWN = {"follow": 3.0, "close": 2.2}  # How far the view extends round a target.
RADII_SHOWN = {"follow": 100, "close": 30}  # The smallest view, in radii, with no target.
RADII_SHOWN_WHOLE = 500  # A floor with zones or walls is shown whole up to this width in radii.
LAG = 1.5  # The time constant of the camera's motion, in simulated seconds.
MARGIN = 0.03  # The margin round the arena, as a fraction of the picture.
MAX_SCALE = 2000.0  # pixels per metre


def check_mode(mode: str) -> str:
    if str(mode).lower() not in MODES:
        raise unknown("camera", mode, MODES)
    return mode.lower()


def is_shown_whole(arena: Arena) -> bool:
    """Whether the floor is small enough, and has enough on it, for `follow` to show all of it."""
    is_small = max(arena.size) <= RADII_SHOWN_WHOLE * arena.robots.radius
    return is_small and not arena.targets and bool(arena.zones or arena.obstacles)


class Camera:
    """`follow` frames the swarm, `close` the first target or robot, and `arena` everything.

    Panning by hand sets the mode to None; zooming keeps a moving camera on its subject.
    """

    def __init__(self, size: tuple[int, int], extent: Point, mode: str | None = "arena") -> None:
        self.size, self.extent = np.array(size), np.array(extent)
        self.centre, self.scale = self.extent / 2, self.widest_scale
        """The point in the middle of the picture, and the pixels per metre."""
        self.set_mode(mode)

    def set_mode(self, mode: str | None) -> None:
        self.mode, self._zoom = mode, 1.0
        self._time = -math.inf
        if mode == "arena":
            self.centre, self.scale = self.extent / 2, self.widest_scale

    def resize(self, size: tuple[int, int]) -> None:
        self.size = np.array(size)
        self.set_mode(self.mode)

    @property
    def widest_scale(self) -> float:
        return float(min(self.size / self.extent)) * (1 - 2 * MARGIN)

    @property
    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        """The picture's lower left and upper right corners, in metres."""
        half = self.size / (2 * self.scale)
        return self.centre - half, self.centre + half

    def to_pixels(self, points: ArrayLike) -> np.ndarray:
        return (np.asarray(points) - self.centre) * (self.scale, -self.scale) + self.size / 2

    def to_metres(self, pixels: ArrayLike) -> np.ndarray:
        return (np.asarray(pixels) - self.size / 2) / (self.scale, -self.scale) + self.centre

    def sees(self, points: np.ndarray, margin: float) -> np.ndarray:
        return (abs(points - self.centre) < self.size / (2 * self.scale) + margin).all(axis=-1)

    def pan(self, pixels: ArrayLike) -> None:
        self.mode = None
        self.centre = self.to_metres(self.size / 2 - np.asarray(pixels)).clip(0, self.extent)

    def zoom(self, factor: float, about: ArrayLike) -> None:
        """Zoom, keeping the pixel `about` where it is."""
        held, before = self.to_metres(about), self.scale
        self.scale = self._clamped(self.scale * factor)
        self._zoom *= self.scale / before
        if self.mode not in STANDOFFS_SHOWN:
            self.pan(np.asarray(about) - self.to_pixels(held))

    def track(self, arena: Arena, frame: Frame) -> None:
        """Move smoothly towards the subject. After a jump in time, go straight to it."""
        if self.mode not in STANDOFFS_SHOWN:
            return
        low, high = self._subject(arena, frame, STANDOFFS_SHOWN[self.mode] * arena.task.standoff)
        scale = self._clamped(max(min(self.size / (high - low)), self.widest_scale) * self._zoom)
        centre = self.kept_inside((low + high) / 2, scale)
        elapsed, self._time = frame.time - self._time, frame.time
        share = 1 - math.exp(-abs(elapsed) / LAG)
        self.centre = self.centre + share * (centre - self.centre)
        self.scale *= (scale / self.scale) ** share
        # However fast the subject is, it stays in the picture.
        max_offset = 0.15 * self.size / self.scale
        self.centre = self.centre.clip(centre - max_offset, centre + max_offset)

    def kept_inside(self, centre: np.ndarray, scale: float) -> np.ndarray:
        """Return the nearest centre that shows as little as possible beyond the arena."""
        slack = np.maximum(self.extent / 2 - self.size * (0.5 - MARGIN) / scale, 0)
        return centre.clip(self.extent / 2 - slack, self.extent / 2 + slack)

    def _subject(self, arena: Arena, frame: Frame, room: float) -> tuple[np.ndarray, np.ndarray]:
        if not len(frame.targets):
            return self._subject_without_target(arena, frame)
        # A shape needs less room beyond its outline than a ring does beyond its target.
        lows, highs = frame.targets - room, frame.targets + room
        for index, target in enumerate(arena.targets):
            if target.outline:
                corners = np.reshape(target.outline.core.bounds, (2, 2)) + frame.targets[index]
                lows[index], highs[index] = corners[0] - room / 3, corners[1] + room / 3
        if self.mode == "close":
            return lows[0], highs[0]
        low, high = lows.min(axis=0), highs.max(axis=0)
        working = np.sort(frame.robots[~frame.failed], axis=0)
        if not len(working):
            return low, high
        # The outermost fifth of the robots on each side may leave the picture.
        strays, margin = len(working) // 5, arena.task.standoff
        return (
            np.minimum(low, working[strays] - margin),
            np.maximum(high, working[-1 - strays] + margin),
        )

    def _subject_without_target(self, arena: Arena, frame: Frame) -> tuple[np.ndarray, np.ndarray]:
        """Return the corners of the region to show in an arena with no target."""
        radius, is_close = arena.robots.radius, self.mode == "close"
        if is_shown_whole(arena) and not is_close:
            return np.zeros(2), self.extent / (1 - 2 * MARGIN)
        least = RADII_SHOWN["close" if is_close else "follow"] * radius
        positions = frame.robots[:1] if is_close else frame.robots
        low, high = positions.min(axis=0), positions.max(axis=0)
        half = np.maximum(0.65 * (high - low), least / 2)
        return (low + high) / 2 - half, (low + high) / 2 + half

    def _clamped(self, scale: float) -> float:
        return min(max(scale, self.widest_scale / 2), max(MAX_SCALE, self.widest_scale))
