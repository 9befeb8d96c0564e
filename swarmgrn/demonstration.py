"""The whole job in one call: evolve on `tunnel`, measure the result and film it."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from arenas.inputs import kinds
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, check_writable
from sim.measures import Measures
from swarmgrn.design.evolving import evolve
from swarmgrn.design.outcome import Evolution
from swarmgrn.drawing.filming import record
from swarmgrn.runs.folder import add_result
from swarmgrn.runs.settings import SETTINGS

ARENA = "tunnel"
VIDEO = f"{ARENA}.mp4"


@dataclass(frozen=True)
class Demo:
    """What `demo` made.

    Attributes:
        folder: The run's folder.
        evolution: The front of networks, and the one chosen from it.
        measures: Those of the chosen network, in the episode that was filmed.
        video: The film of that episode.
    """

    folder: Path
    evolution: Evolution
    measures: Measures
    video: Path


def demo(
    *,
    out: PathLike | None = None,
    seed: int = 0,
    evaluations: int = 20_000,
    overwrite: bool = False,
    progress: Callable[[str, int, int], None] | None = None,
) -> Demo:
    """Evolve a network on the tunnel, measure it and film it.

    In a folder that holds the same demo, whole or interrupted, it carries on from there.

    Args:
        out: The folder. By default, the first of runs/demo, runs/demo-2, ... that is free.
        seed: Of the evolution, and of the filmed episode.
        evaluations: The evolution's budget, in episodes.
        overwrite: Replace whatever run the folder holds.
        progress: Called with the stage ("Evolving" or "Filming"), the work done and its total.
    """
    folder = _fresh_folder() if out is None else Path(out)
    video, report = folder / VIDEO, progress or (lambda stage, done, total: None)
    check_writable(video, kinds.VIDEO)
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
    add_result(folder, VIDEO)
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
