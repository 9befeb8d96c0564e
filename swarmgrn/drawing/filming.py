"""Videos and stills of episodes. Frames stream through, so memory does not grow with the length."""

import math
from collections.abc import Callable, Iterator, Sequence

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError, either
from arenas.inputs.files import PathLike, replacing
from arenas.inputs.guard import guarding_inputs
from sim.measures import Measures
from sim.robots.conditions import ConditionsLike
from swarmgrn.drawing import stills
from swarmgrn.drawing.camera import check_mode
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.encoding import encode
from swarmgrn.drawing.episode_view import EpisodeView
from swarmgrn.drawing.footage import (
    SizeLike,
    Source,
    check_size,
    check_speed,
    frames_of,
    open_footage,
)
from swarmgrn.drawing.history import FrameHistory
from swarmgrn.drawing.outputs import PICTURES, VIDEOS, check_output
from swarmgrn.drawing.overlays import Names, choose_layer, choose_overlays
from swarmgrn.drawing.themes import load_theme

SIZES = {".mp4": (1280, 720), ".gif": (640, 360)}
RATES = {".mp4": 30, ".gif": 20}
MAX_RATES = {".mp4": 120, ".gif": 50}  # Browsers slow a faster GIF down.
USUAL_SPEED, USUAL_MAX_SECONDS = 4, 60


@guarding_inputs()
def record(
    source: Source,
    arena: ArenaLike | None = None,
    *,
    out: PathLike,
    robots: int | None = None,
    conditions: ConditionsLike = "ideal",
    seed: int = 0,
    size: SizeLike | None = None,
    speed: float | None = None,
    fps: int | None = None,
    crf: int = 23,
    until: float | None = None,
    camera: str = "follow",
    overlays: Names = "all",
    hide: Names = (),
    theme: str | None = None,
    colour_by: str | None = None,
    at: stills.Times | None = None,
    width: str | float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Measures:
    """Film an episode, or draw moments of it side by side for print. No display is needed.

    Args:
        source: A controller; a trace, a log or a ROS bag; or a recording or its file.
        arena: Where the controller or the log runs. A recording holds its own.
        out: A video (.mp4 or .gif), or a strip of stills (.pdf, .svg or .png).
        robots: How many robots, in place of the arena's count.
        conditions: "ideal", "realistic", a `Conditions` or a TOML file of them.
        seed: The same seed gives the same episode.
        size: A video's width and height in pixels: 1280x720 by default, and 640x360 for a GIF.
        speed: Simulated seconds in a second of video: 4 by default, or more to fit one minute.
        fps: A video's frames a second: 30 by default, and 20 for a GIF.
        crf: The MP4's compression. A higher value gives a smaller, rougher file.
        until: The simulated time at which a video ends.
        camera: "follow" keeps the swarm in view, "close" zooms in on the first target or robot, and
            "arena" shows everything.
        overlays: "all", "none", or names such as "trails,contour". Stills show rays and links
            only if they are named.
        hide: Overlays to leave out.
        theme: "dark" or "light". By default videos are dark, and stills light.
        colour_by: Colour robots by the level of this gene of a circuit, or by `load` or `glow`.
        at: The simulated times of the stills: by default the start, the middle and the end.
        width: The strip's width: "column" (3.5 in, the default), "page" (7.16 in), a length in mm,
            cm, in or pt such as "120mm", or a number of millimetres.
        progress: Called with the frames drawn and their total.

    Returns:
        The measures at the last picture.
    """
    suffix, camera = check_output(out, (*VIDEOS, *PICTURES)), check_mode(camera)
    colours = load_theme(theme or ("light" if suffix in PICTURES else "dark"))
    if suffix in PICTURES:
        _refuse(out, "a video", VIDEOS, size=size, speed=speed, fps=fps, until=until)
        times = None if at is None else stills.check_times(at)
        inches = stills.check_width("column" if width is None else width)
        shown = choose_overlays(overlays, hide, stills.USUAL_OVERLAYS)
        footage = open_footage(source, arena, robots, conditions, seed)
        moments = stills.moments_at(footage, times, progress)
        stills.draw_strip(
            footage.setting, moments, out, inches, camera, shown, colours, colour_by=colour_by
        )
        return moments[-1].frame.measures

    _refuse(out, "stills", PICTURES, at=at, width=width)
    size = SIZES[suffix] if size is None else check_size(size)
    if suffix == ".mp4" and (size[0] % 2 or size[1] % 2):
        raise InputError(f"size: an MP4 needs an even width and height, not {size[0]}x{size[1]}")
    rate = RATES[suffix] if fps is None else values.integer("fps", fps, 1, MAX_RATES[suffix])
    crf = values.integer("crf", crf, 1, 51)
    speed = None if speed is None else check_speed(speed)
    until = math.inf if until is None else values.number("until", until, 0, 1e9)
    shown = choose_overlays(overlays, hide)

    footage = open_footage(source, arena, robots, conditions, seed)
    setting, (frames, duration) = footage.setting, frames_of(footage)
    end = min(duration, until)
    pace = speed or max(USUAL_SPEED, math.ceil(end / USUAL_MAX_SECONDS))
    total = math.ceil(end * rate / pace - 1e-9) + 1
    view = EpisodeView(setting, size, shown, camera, colours)
    history = FrameHistory(
        next(frames), setting.arena.task.time_step, view.mission.look.trail_seconds
    )
    view.layer = choose_layer(colour_by, history.latest.layers)

    def pictures() -> Iterator[Canvas]:
        for index in range(total):
            time = min(index * pace / rate, end)
            history.catch_up(frames, time)
            yield view.draw(history.moment(time), pace)
            if progress:
                progress(index + 1, total)

    with replacing(out) as scratch:
        encode(pictures(), scratch, size, rate, crf, suffix, view.theme, bool(view.field))
    return history.latest.measures


def _refuse(out: PathLike, kind: str, suffixes: Sequence[str], **options: object) -> None:
    """Refuse any of these options that is given, since they suit another kind of output."""
    if given := [name for name, value in options.items() if value is not None]:
        raise InputError(
            f"{out}: {given[0]} is for {kind}; give a name that ends in {either(suffixes)}"
        )
