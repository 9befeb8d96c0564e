"""What realistic robots sense: their range rays, their cameras' views and their radio links."""

from collections.abc import Sequence

import numpy as np

from sim.frames import Frame
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.shapes import unit

# Any more lines would merge into a blot.
MAX_BEAMING_ROBOTS = 20
LINKS_PER_ROBOT = 3
SHORT_RAY = 4  # A ray that reaches fewer body radii than this is taken to be infrared.


def rays_in_sight(
    camera: Camera, frame: Frame, ray_angles: Sequence[float] | None = None, body: float = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """Return, in pixels, the beams of a few robots and every point where a ray hit something."""
    if frame.rays is None or frame.headings is None:
        return np.empty((0, 2, 2)), np.empty((0, 2))
    reach = float(frame.rays.max(initial=0))
    shown = camera.sees(frame.robots, reach) & ~frame.failed
    robots, rays = frame.robots[shown], frame.rays[shown]
    even = np.linspace(0, 2 * np.pi, rays.shape[1], endpoint=False)
    angles = frame.headings[shown, None] + (np.radians(ray_angles) if ray_angles else even)
    ends = camera.to_pixels(robots[:, None] + rays[..., None] * unit(angles))
    hits = rays < reach  # A ray that hits nothing reads exactly its range.
    # An infrared sensor's noise would surround each robot with specks.
    if reach < SHORT_RAY * body:
        hits = rays < (body + reach) / 2
    beaming = np.flatnonzero(shown) % -(-len(shown) // MAX_BEAMING_ROBOTS) == 0
    owners, beams = np.nonzero(hits & beaming[:, None])
    lines = np.stack([camera.to_pixels(robots[owners]), ends[owners, beams]], axis=1)
    return lines, ends[hits]


def views_in_sight(camera: Camera, frame: Frame, degrees: float, length: float) -> np.ndarray:
    """Return, in pixels, a wedge for each working robot: the first `length` metres of its view."""
    if frame.headings is None or degrees >= 360:
        return np.empty((0, 3, 2))
    shown = camera.sees(frame.robots, length) & ~frame.failed
    sweep = np.radians(np.linspace(-degrees / 2, degrees / 2, 2 + int(degrees / 10)))
    robots = frame.robots[shown, None]
    arcs = robots + length * unit(frame.headings[shown, None] + sweep)
    return camera.to_pixels(np.concatenate([robots, arcs, robots], axis=1))


def shortest_links(frame: Frame) -> np.ndarray:
    """Return pairs of robots: each with the nearest few whose message reached it."""
    if frame.links is None:
        return np.empty((0, 2), int)
    senders, receivers = frame.links.T
    positions = frame.robots[:, 0] + 1j * frame.robots[:, 1]
    lengths = abs(positions[senders] - positions[receivers])
    order = np.argsort(receivers + lengths / (lengths.max(initial=0) + 1))
    receivers = receivers[order]
    kept = np.ones(len(order), bool)
    kept[LINKS_PER_ROBOT:] = receivers[LINKS_PER_ROBOT:] != receivers[:-LINKS_PER_ROBOT]
    pairs = np.sort(frame.links[order[kept]], axis=1)
    return np.column_stack(np.divmod(np.unique(pairs @ [len(positions), 1]), len(positions)))
