"""What moves: robots, targets and moving obstacles."""

import numpy as np

from arenas.arena import Arena
from sim.frames import Frame
from sim.missions.marks import Look
from sim.missions.score.showing import GLOWING
from swarmgrn.drawing import palette
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.history import Moment
from swarmgrn.drawing.palette import Colour
from swarmgrn.drawing.pens import Pen
from swarmgrn.drawing.shapes import circles, stamps, unit

DIAMOND = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]
DART = [(1.3, 0), (-0.9, 0.9), (-0.4, 0), (-0.9, -0.9), (1.3, 0)]
CROSS = [(-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1)]
MAX_TRAIL_POINTS = 4000  # Above this, trails skip some of their samples.


def robot_radius(arena: Arena, camera: Camera, zoom: float) -> float:
    """Return a robot's radius in pixels: true to scale, unless that is too small to see."""
    visible = min(3.2 * zoom, max(0.9, arena.task.standoff * camera.scale / 12))
    if not arena.targets:  # Robots are then spread over the floor, not packed on a ring.
        spacing = (arena.size[0] * arena.size[1] / arena.robots.count) ** 0.5
        visible = min(3.6 * zoom, max(0.9, spacing * camera.scale / 5))
    return max(arena.robots.radius * camera.scale, visible)


def draw_trails(pen: Pen, camera: Camera, moment: Moment, width: float) -> None:
    ends = camera.sees(moment.robot_trails[:, [0, -1]], 0)
    trails = moment.robot_trails[ends.any(axis=1)]
    stride = min(1 + trails[..., 0].size // MAX_TRAIL_POINTS, 5)
    trails = trails[:, ::-stride][:, ::-1]
    _draw_fading(pen, camera.to_pixels(trails), pen.theme.sky, width, 0.6)


def draw_target_trails(pen: Pen, camera: Camera, moment: Moment, width: float) -> None:
    _draw_fading(pen, camera.to_pixels(moment.target_trails), pen.theme.orange, width, 0.7)


def _draw_fading(pen: Pen, trails: np.ndarray, colour: Colour, width: float, alpha: float) -> None:
    bands = min(trails.shape[1] - 1, 5)
    fading = 0.6 if pen.theme.is_light else 1.5  # Faint lines would be lost in print.
    ends = np.linspace(0, trails.shape[1] - 1, bands + 1).round().astype(int)
    for band in range(bands):
        strength = (band + 1) / bands
        opacity = alpha * strength**fading
        part = trails[:, ends[band] : ends[band + 1] + 1]
        pen.thin_lines(part, colour, width * (0.4 + 0.6 * strength), opacity)


def draw_robots(
    pen: Pen,
    camera: Camera,
    frame: Frame,
    look: Look,
    radius: float,
    with_headings: bool,
    layer: str | None = None,
) -> None:
    """Draw the robots, coloured by their level in `layer` if given, or else by their status."""
    theme, zeros = pen.theme, np.zeros(len(frame.robots))
    pixels, seen = camera.to_pixels(frame.robots), camera.sees(frame.robots, radius / camera.scale)
    working, breach = seen & ~frame.failed, frame.breach & look.shows_breaches
    glowing = working & (frame.layers.get("glow", zeros) > GLOWING)
    colours = [theme.sky, theme.guard, theme.vermilion, palette.YELLOW]
    shades = np.select([glowing, breach, frame.guard], [3, 2, 1])
    if layer:
        colours = list(map(tuple, palette.LEVELS.tolist()))
        shades = np.rint(frame.layers.get(layer, zeros).clip(0, 1) * (len(colours) - 1))
    for reach in (1.6, 2.1, 2.6):
        pen.fill(circles(pixels[glowing], reach * radius), palette.YELLOW, 0.13)
    bodies = circles(pixels, radius)
    if with_headings and frame.headings is not None:
        bodies = stamps(pixels, _teardrop(radius), radius, frame.headings)
    if rim := theme.rim or (theme.text if theme.is_light and frame.layers else None):
        pen.stroke(bodies[working], rim, 0.3 * radius)
    for shade in np.unique(shades[working]).astype(int):
        pen.fill(bodies[working & (shades == shade)], colours[shade])
    loaded = seen & (frame.layers.get("load", zeros) > 0)
    draw_loads(pen, pixels[loaded], 0.55 * radius if layer else radius)
    flagged = working & (breach | frame.contact) & look.shows_breaches
    pen.stroke(circles(pixels[flagged], 1.9 * radius), theme.vermilion, 0.25 * radius, 0.8)
    pen.stroke(stamps(pixels[seen & frame.failed], CROSS, radius), theme.muted, 0.5 * radius)


def draw_loads(pen: Pen, pixels: np.ndarray, radius: float) -> None:
    """Draw a box on the back of each robot that carries something."""
    pen.fill(stamps(pixels, DIAMOND, 1.2 * radius, np.pi / 4), pen.theme.black)
    pen.fill(stamps(pixels, DIAMOND, radius, np.pi / 4), palette.ORANGE)


def _teardrop(radius: float) -> np.ndarray:
    """Return a teardrop outline, which points ahead."""
    back = np.radians(np.linspace(62, 298, 4 + int(3 * radius**0.5)))
    return np.vstack([(2.1, 0), unit(back), (2.1, 0)])


def draw_targets(
    pen: Pen, camera: Camera, arena: Arena, look: Look, moment: Moment, radius: float
) -> None:
    """Draw the targets.

    A solid green ring marks an entrapped one, and a dashed red ring any other. The anchor of a
    shape has no body, so it is a small cross.
    """
    frame, size = moment.frame, 1.8 * radius
    pixels = camera.to_pixels(frame.targets)
    anchors, ringed = (np.full(len(pixels), look.target == kind) for kind in ("anchor", "ringed"))
    flees = np.array([target.flees or look.target == "dart" for target in arena.targets], bool)
    pen.stroke(stamps(pixels[anchors], CROSS, size / 3, np.pi / 4), pen.theme.orange, size / 6)
    pen.fill(circles(pixels[ringed], 2 * size), pen.theme.panel, 0.45)
    pen.fill(stamps(pixels[~flees & ~anchors], DIAMOND, size), pen.theme.orange)
    dx, dy = (frame.targets - moment.target_trails[:, -4:][:, 0])[flees].T
    pen.fill(stamps(pixels[flees], DART, size, np.arctan2(dy, dx)), pen.theme.orange)
    pen.stroke(circles(pixels[ringed & frame.entrapped], 2 * size), pen.theme.green, 0.2 * size)
    loose = circles(pixels[ringed & ~frame.entrapped], 2 * size)
    pen.stroke(loose, pen.theme.vermilion, 0.2 * size, dashes=(size * np.pi / 4,) * 2)


def draw_movers(
    pen: Pen, camera: Camera, positions: np.ndarray, radii: np.ndarray, zoom: float
) -> None:
    discs = circles(camera.to_pixels(positions), radii * camera.scale)
    pen.fill(discs, pen.theme.mover)
    pen.stroke(discs, pen.theme.purple, 1.6 * zoom)
