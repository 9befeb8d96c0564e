"""Videos of episodes. Frames stream through, so memory does not grow with the length."""

import math
from collections.abc import Callable, Iterator

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, replacing
from sim.measures import Measures
from sim.robots.conditions import ConditionsLike
from swarmgrn.drawing.camera import check_mode
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.encoding import encode
from swarmgrn.drawing.footage import SizeLike, Source, check_size, check_speed, open_footage
from swarmgrn.drawing.history import History
from swarmgrn.drawing.outputs import VIDEOS, check_output
from swarmgrn.drawing.overlays import Names, choose_overlays
from swarmgrn.drawing.stage import Stage
from swarmgrn.episodes.recording import Recording

SIZES = {".mp4": (1280, 720), ".gif": (640, 360)}
RATES = {".mp4": 30, ".gif": 20}
MAX_RATES = {".mp4": 120, ".gif": 50}  # browsers slow a faster GIF down
USUAL_SPEED, USUAL_MAX_SECONDS = 4, 60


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
    progress: Callable[[int, int], None] | None = None,
) -> Measures:
    """Film a controller on an arena, or a recording, as an MP4 or a GIF. No display is needed.

    `speed` is simulated seconds a second: 4 by default, or more to keep the film to a minute.
    `until` ends it at that simulated time. A higher `crf` gives a smaller, rougher MP4.
    `progress` is given the pictures made and their total. Gives the measures at the last picture.
    """
    suffix = check_output(out, VIDEOS)
    size = SIZES[suffix] if size is None else check_size(size)
    if suffix == ".mp4" and (size[0] % 2 or size[1] % 2):
        raise InputError(f"size: an MP4 needs an even width and height, not {size[0]}x{size[1]}")
    rate = RATES[suffix] if fps is None else values.integer("fps", fps, 1, MAX_RATES[suffix])
    crf = values.integer("crf", crf, 1, 51)
    speed = None if speed is None else check_speed(speed)
    until = math.inf if until is None else values.number("until", until, 0, 1e9)
    shown, camera = choose_overlays(overlays, hide), check_mode(camera)

    footage = open_footage(source, arena, robots, conditions, seed)
    setting = footage.setting
    if isinstance(footage, Recording):
        frames, steps = iter(footage), len(footage) - 1
    else:
        frames, steps = footage.frames(), setting.arena.steps
    end = min(steps * setting.arena.task.time_step, until)
    pace = speed or max(USUAL_SPEED, math.ceil(end / USUAL_MAX_SECONDS))
    total = math.ceil(end * rate / pace - 1e-9) + 1
    stage = Stage(setting, size, shown, camera)
    history = History(next(frames), setting.arena.task.time_step)

    def pictures() -> Iterator[Canvas]:
        for index in range(total):
            time = min(index * pace / rate, end)
            while history.latest.time < time - 1e-6:
                history.add(next(frames))
            yield stage.draw(history.moment(time), pace)
            if progress:
                progress(index + 1, total)

    with replacing(out) as scratch:
        encode(pictures(), scratch, size, rate, crf, suffix)
    return history.latest.measures
