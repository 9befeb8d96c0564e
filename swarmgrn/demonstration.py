"""The whole job in one call: evolve on `tunnel`, measure the result and film it."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, check_writable
from sim.measures import Measures
from swarmgrn.design.evolving import evolve
from swarmgrn.design.outcome import Evolution
from swarmgrn.drawing.filming import record
from swarmgrn.runs.folder import SETTINGS

ARENA = "tunnel"
VIDEO = f"{ARENA}.mp4"


@dataclass(frozen=True)
class Demo:
    folder: Path
    evolution: Evolution
    measures: Measures
    """Of the chosen network, in the episode that was filmed."""
    video: Path


def demo(
    *,
    out: PathLike | None = None,
    seed: int = 0,
    evaluations: int = 20_000,
    overwrite: bool = False,
    progress: Callable[[str, int, int], None] | None = None,
) -> Demo:
    """Without `out`, the folder is the first of runs/demo, runs/demo-2, ... that is free.

    `progress` is given the stage (`Evolving` or `Filming`), the work done and its total. In a
    folder that holds the same demo, whole or interrupted, it carries on from there.
    """
    folder = _fresh_folder() if out is None else Path(out)
    video, report = folder / VIDEO, progress or (lambda stage, done, total: None)
    check_writable(video)
    if video.exists() and not overwrite and not (folder / SETTINGS).exists():
        raise InputError(f"{folder}: already holds {VIDEO}; pass --overwrite to replace it")
    evolution = evolve(
        ARENA,
        out=folder,
        evaluations=evaluations,
        seed=seed,
        resume=not overwrite,
        overwrite=overwrite,
        progress=lambda so_far: report("Evolving", so_far.evaluations, so_far.budget),
    )
    measures = record(
        evolution.best,
        ARENA,
        out=video,
        seed=seed,
        size=(960, 540),
        speed=6,
        progress=lambda done, total: report("Filming", done, total),
    )
    return Demo(folder, evolution, measures, video)


def _fresh_folder() -> Path:
    names = itertools.chain(["demo"], (f"demo-{number}" for number in itertools.count(2)))
    return next(folder for name in names if not (folder := Path("runs", name)).exists())
