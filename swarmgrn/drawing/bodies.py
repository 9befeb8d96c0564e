"""What moves: robots, targets and moving obstacles."""

import numpy as np

from arenas.arena import Arena
from sim.frames import Frame
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import circles, stamps, unit
from swarmgrn.drawing.history import Moment
from swarmgrn.drawing.palette import Colour
from swarmgrn.drawing.pens import Pen

DIAMOND = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]
DART = [(1.3, 0), (-0.9, 0.9), (-0.4, 0), (-0.9, -0.9), (1.3, 0)]
CROSS = [(-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1)]
MAX_TRAIL_POINTS = 4000  # beyond this, trails are drawn through fewer of their samples


def robot_radius(arena: Arena, camera: Camera, zoom: float) -> float:
    """In pixels. True to scale, unless that would be too small to see."""
    visible = min(3.2 * zoom, max(0.9, arena.task.standoff * camera.scale / 12))
    return max(arena.robots.radius * camera.scale, visible)


def draw_trails(pen: Pen, camera: Camera, moment: Moment, width: float) -> None:
    ends = camera.sees(moment.robot_trails[:, [0, -1]], 0)
    trails = moment.robot_trails[ends.any(axis=1)]
    stride = min(1 + trails[..., 0].size // MAX_TRAIL_POINTS, 5)
    trails = trails[:, ::-stride][:, ::-1]
    _fading(pen, camera.to_pixels(trails), pen.theme.sky, width, 0.6)


def draw_target_trails(pen: Pen, camera: Camera, moment: Moment, width: float) -> None:
    _fading(pen, camera.to_pixels(moment.target_trails), pen.theme.orange, width, 0.7)


def _fading(pen: Pen, trails: np.ndarray, colour: Colour, width: float, alpha: float) -> None:
    bands = min(trails.shape[1] - 1, 5)
    ends = np.linspace(0, trails.shape[1] - 1, bands + 1).round().astype(int)
    for band in range(bands):
        strength = (band + 1) / bands
        opacity = alpha * strength ** (
            0.6 if pen.theme.is_light else 1.5
        )  # faint ink is lost in print
        part = trails[:, ends[band] : ends[band + 1] + 1]
        pen.threads(part, colour, width * (0.4 + 0.6 * strength), opacity)


def draw_robots(pen: Pen, camera: Camera, frame: Frame, radius: float, with_headings: bool) -> None:
    places, seen = camera.to_pixels(frame.robots), camera.sees(frame.robots, radius / camera.scale)
    working = seen & ~frame.failed
    for chosen, colour in (
        (working & ~frame.breach & ~frame.guard, pen.theme.sky),
        (working & ~frame.breach & frame.guard, pen.theme.guard),
        (working & frame.breach, pen.theme.vermilion),
    ):
        if with_headings and frame.headings is not None:
            pen.fill(stamps(places[chosen], _drop(radius), radius, frame.headings[chosen]), colour)
        else:
            pen.fill(circles(places[chosen], radius), colour)
    troubled = circles(places[working & (frame.breach | frame.contact)], 1.9 * radius)
    pen.stroke(troubled, pen.theme.vermilion, 0.25 * radius, 0.8)
    pen.stroke(stamps(places[seen & frame.failed], CROSS, radius), pen.theme.muted, 0.5 * radius)


def _drop(radius: float) -> np.ndarray:
    """A disc drawn out to a point ahead."""
    back = np.radians(np.linspace(62, 298, 4 + int(3 * radius**0.5)))
    return np.vstack([(2.1, 0), unit(back)])


def draw_targets(pen: Pen, camera: Camera, arena: Arena, moment: Moment, radius: float) -> None:
    """A closed green ring marks an entrapped target, and a broken red one a target that is not.
    The anchor of a shape is no body, so it is a small cross."""
    frame, size = moment.frame, 1.8 * radius
    places = camera.to_pixels(frame.targets)
    missions = np.array([target.mission for target in arena.targets])
    anchors, ringed = missions == "shape", missions == "encircle"
    flees = np.array([target.flees for target in arena.targets]) | (missions == "herd")
    pen.stroke(stamps(places[anchors], CROSS, size / 3, np.pi / 4), pen.theme.orange, size / 6)
    pen.fill(circles(places[ringed], 2 * size), pen.theme.panel, 0.45)
    pen.fill(stamps(places[~flees & ~anchors], DIAMOND, size), pen.theme.orange)
    dx, dy = (frame.targets - moment.target_trails[:, -4:][:, 0])[flees].T
    pen.fill(stamps(places[flees], DART, size, np.arctan2(dy, dx)), pen.theme.orange)
    pen.stroke(circles(places[ringed & frame.entrapped], 2 * size), pen.theme.green, 0.2 * size)
    loose = circles(places[ringed & ~frame.entrapped], 2 * size)
    pen.stroke(loose, pen.theme.vermilion, 0.2 * size, dashes=(size * np.pi / 4,) * 2)


def draw_movers(
    pen: Pen, camera: Camera, places: np.ndarray, radii: np.ndarray, zoom: float
) -> None:
    discs = circles(camera.to_pixels(places), radii * camera.scale)
    pen.fill(discs, pen.theme.mover)
    pen.stroke(discs, pen.theme.purple, 1.6 * zoom)
