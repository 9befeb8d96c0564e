"""Bringing a log into an arena's frame, and its bodies onto one clock."""

import cmath
import re
from collections.abc import Callable, Sequence

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.geometry.regions import free_floor
from arenas.inputs import values
from arenas.inputs.errors import InputError, quote
from swarmgrn.logs.log import HEADING, BodyLog, Log, X, Y
from swarmgrn.logs.units import FACTORS

Origin = str | Sequence[float] | None
Warn = Callable[[str], None]

CENTRE = ("centre", "center")
MAX_OFF_FLOOR = 0.05  # This fraction of poses may lie in walls or outside, as glitches do.
SAMPLES = 200  # A frame is tested on this many of each robot's poses.
CLOCK_OFFSET = 0.5  # An offset of fewer seconds cannot be told from a late start.


def read_origin(origin: str | Sequence[float], arena: Arena) -> tuple[float, ...]:
    """Parse the x, y and yaw of the arena's lower left corner in the log's frame."""
    if isinstance(origin, str) and origin.strip().lower() in CENTRE:
        return -arena.size[0] / 2, -arena.size[1] / 2, 0.0
    try:
        parts = re.split(r"[\s,;]+", origin.strip()) if isinstance(origin, str) else origin
        numbers = [float(each) for each in parts]
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) not in (2, 3):
        raise InputError(f"origin must be centre, X,Y or X,Y,YAW, not {quote(origin)}")
    return values.pose("origin", [*numbers, 0.0][:3])


def move_into_arena(log: Log, arena: Arena, origin: tuple[float, ...] | None, warn: Warn) -> None:
    """Move every pose into the arena's frame. A frame that the user did not state is checked."""
    floor = free_floor(arena)
    shapely.prepare(floor)
    sample = np.concatenate(
        [_points(each)[:: len(each.poses) // SAMPLES + 1] for each in log.robots]
    )

    def off_floor(frame: tuple[float, ...], scale: float = 1.0) -> float:
        points = _moved(sample * scale, frame)
        return 1 - shapely.intersects_xy(floor, points.real, points.imag).mean()

    identity = (0.0, 0.0, 0.0)
    frames = [origin] if origin else [identity, arena.origin] if arena.origin else [identity]
    # In a tie, a bag is taken to be in the map's frame, and a table in the arena's.
    frame = min(frames[::-1] if log.is_bag else frames, key=off_floor)
    if (share := off_floor(frame)) > MAX_OFF_FLOOR:
        problem = (
            f"{share:.0%} of the robots' positions are in walls or outside {arena.name}, which is "
            f"{arena.size[0]:g} by {arena.size[1]:g} m: x runs from {sample.real.min():.4g} to "
            f"{sample.real.max():.4g}, and y from {sample.imag.min():.4g} to "
            f"{sample.imag.max():.4g}"
        )
        guesses = [
            " ".join(filter(None, (f"--units {unit}" if scale != 1 else "", option)))
            for unit, scale in FACTORS["length"].items()
            for option, other in (("", frame), ("--origin centre", read_origin("centre", arena)))
            if off_floor(other, scale) <= MAX_OFF_FLOOR and _starts_apart(log, arena, scale)
        ]
        if origin is None or share > 0.5:
            advice = "check --origin and --units"
            if guesses:
                advice = f"they fit with {' or with '.join(guesses)}"
            raise InputError(f"{problem}; {advice}")
        warn(problem)
    if origin is None and frame != identity:
        warn("it is taken to be in the frame of the arena's map; if not, give --origin 0,0")
    if not _starts_apart(log, arena, 1.0):
        warn("the robots start on top of each other; is each in a frame of its own, like odometry?")
    for each in log.bodies:
        points = _moved(_points(each), frame)
        each.poses[:, X], each.poses[:, Y] = points.real, points.imag
        each.poses[:, HEADING] -= frame[2]


def align_clocks(log: Log, warn: Warn) -> None:
    """Shift any body whose poses begin and end off by the same time, since its clock differs."""
    spans = np.array([each.times[[0, -1]] for each in log.bodies])
    usual = spans[np.argsort(spans[:, 0])[(len(spans) - 1) // 2]]
    shifted = []
    for each, (early, late) in zip(log.bodies, spans - usual, strict=True):
        is_apart = each.times[0] > usual[1] or each.times[-1] < usual[0]
        is_offset = abs(early) >= CLOCK_OFFSET and abs(late - early) < 0.25 * abs(early)
        if len(each.poses) > 1 and (is_apart or is_offset):
            each.shift(-early)
            shifted.append(f"{quote(each.name)} by {-early:+.1f} s")
    if shifted:
        warn(f"clocks seem to differ, so these were shifted in time: {listing(shifted)}")


def listing(items: Sequence[str]) -> str:
    shown = ", ".join(items[:4])
    return f"{shown} and {len(items) - 4} more" if len(items) > 4 else shown


def _points(track: BodyLog) -> np.ndarray:
    return track.poses[:, X] + 1j * track.poses[:, Y]


def _moved(points: np.ndarray, frame: tuple[float, ...]) -> np.ndarray:
    return (points - complex(*frame[:2])) * cmath.exp(-1j * frame[2])


def _starts_apart(log: Log, arena: Arena, scale: float) -> bool:
    """Test whether the first positions are spread widely enough to hold the robots' bodies."""
    first = np.array([_points(each)[0] for each in log.robots]) * scale
    return bool(
        abs(first - first.mean()).max() >= 0.5 * arena.robots.radius * (len(first) - 1) ** 0.5
    )
