"""Opening the episode that `view` or `record` shows, and checking the size and speed."""

import os
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError, quote
from sim.frames import Frame
from sim.robots.conditions import ConditionsLike
from swarmgrn.control.catalog import ControllerLike
from swarmgrn.episodes.episode import Episode
from swarmgrn.episodes.recording import Recording, load_recording
from swarmgrn.logs.reading import looks_like_log
from swarmgrn.logs.scoring import LoggedRun

Source = ControllerLike | Recording
SizeLike = tuple[int, int] | str

MIN_SIDE, MAX_SIDE = 160, 4096
MIN_SPEED, MAX_SPEED = 0.05, 10_000


def open_footage(
    source: Source,
    arena: ArenaLike | None,
    robots: int | None,
    conditions: ConditionsLike,
    seed: int,
) -> Episode | Recording:
    """Open an episode to show: a controller or a log on an arena, or else a recording."""
    is_path = isinstance(source, str | os.PathLike)
    if isinstance(source, str | os.PathLike) and looks_like_log(source):
        if arena is None:
            raise InputError(
                f"{source}: a log holds no arena; name the one that it ran in after it"
            )
        if (robots, seed) != (None, 0):
            raise InputError("a log has its own robots, and no seed; leave them out")
        run = LoggedRun(source, arena, conditions)
        return Recording.of(run.setting, run.frames())
    if arena is not None:
        if isinstance(source, Recording) or (is_path and str(source).lower().endswith(".npz")):
            raise InputError("a recording holds its own arena; name no other")
        return Episode(source, arena, robots=robots, conditions=conditions, seed=seed)
    if isinstance(source, str | os.PathLike) and _looks_like_recording(source):
        source = load_recording(source)
    if not isinstance(source, Recording):
        raise InputError(
            f"{quote(str(source))} is not a recording; if it is a controller, name an arena "
            "after it, such as tunnel"
        )
    if (robots, conditions, seed) != (None, "ideal", 0):
        raise InputError("a recording has its own robots, conditions and seed; leave them out")
    return source


def frames_of(footage: Episode | Recording) -> tuple[Iterator[Frame], float]:
    """Return the frames from the start, and the time of the last."""
    arena = footage.setting.arena
    if isinstance(footage, Recording):
        return iter(footage), (len(footage) - 1) * arena.task.time_step
    return footage.frames(), arena.steps * arena.task.time_step


def _looks_like_recording(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() == ".npz" or zipfile.is_zipfile(path)


def check_size(size: SizeLike) -> tuple[int, int]:
    """Parse a size given as (1280, 720) or "1280x720"."""
    given: object = size
    if isinstance(size, str):
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*[x\u00d7,]\s*([0-9]{1,9})\s*", size, re.IGNORECASE)
        given = match and (int(match[1]), int(match[2]))
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise InputError(f"size must be a width and a height, as in 1280x720, not {quote(size)}")
    return (
        values.integer("size: the width", given[0], MIN_SIDE, MAX_SIDE),
        values.integer("size: the height", given[1], MIN_SIDE, MAX_SIDE),
    )


def check_speed(speed: float) -> float:
    return values.number("speed", speed, MIN_SPEED, MAX_SPEED)
