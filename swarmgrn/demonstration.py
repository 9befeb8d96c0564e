"""The whole job in one call: design an escort and a forager, measure them and film them."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from arenas.inputs import kinds
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, check_writable
from sim.measures import Measures
from swarmgrn.design.evolving import evolve
from swarmgrn.design.outcome import Evolution
from swarmgrn.drawing.filming import record
from swarmgrn.runs.folder import add_result
from swarmgrn.runs.settings import SETTINGS

ESCORT_ARENA = "tunnel"
FORAGING_ARENA, FORAGING_ROBOT = "foraging", "argos"


@dataclass(frozen=True)
class Demo:
    """What `demo` made.

    Attributes:
        folder: The run's folder.
        evolution: The front of networks, and the one chosen from it.
        measures: The measures of the chosen network, in the episode that was filmed.
        video: The film of that episode.
        forager: The same for a circuit that forages, whose folder is inside this one.
    """

    folder: Path
    evolution: Evolution
    measures: Measures
    video: Path
    forager: "Demo | None" = None


def demo(
    *,
    out: PathLike | None = None,
    seed: int = 0,
    evaluations: int = 20_000,
    overwrite: bool = False,
    progress: Callable[[str, int, int], None] | None = None,
) -> Demo:
    """Evolve a network on the tunnel and a circuit that forages; measure them and film them.

    In a folder that holds the same demo, whole or interrupted, it carries on from there.

    Args:
        out: The folder. By default, the first of runs/demo, runs/demo-2, ... that is free.
        seed: The seed of the searches and of the filmed episodes.
        evaluations: The budget of each of the two searches, in episodes.
        overwrite: Replace whatever run the folder holds.
        progress: Called with the stage, such as "Evolving" or "Filming", the work done and its
            total.
    """
    folder = _fresh_folder() if out is None else Path(out)
    report = progress or (lambda stage, done, total: None)
    escort = _Job(ESCORT_ARENA, "ideal", folder, video_speed=6)
    forager = _Job(FORAGING_ARENA, FORAGING_ROBOT, folder / FORAGING_ARENA, video_speed=10)
    for job in (escort, forager):
        job.check(overwrite)
    made = escort.run(evaluations, seed, overwrite, report)
    foraging = forager.run(
        evaluations, seed, overwrite, lambda stage, *done: report(f"{stage} a forager", *done)
    )
    return replace(made, forager=foraging)


class _Job(NamedTuple):
    arena: str
    conditions: str
    folder: Path
    video_speed: float

    @property
    def video(self) -> Path:
        return self.folder / f"{self.arena}.mp4"

    def check(self, overwrite: bool) -> None:
        check_writable(self.video, kinds.VIDEO)
        if self.video.exists() and not overwrite and not (self.folder / SETTINGS).exists():
            raise InputError(
                f"{self.folder}: already holds {self.video.name}; pass --overwrite to replace it"
            )

    def run(
        self, evaluations: int, seed: int, overwrite: bool, report: Callable[[str, int, int], None]
    ) -> Demo:
        evolution = evolve(
            self.arena,
            out=self.folder,
            evaluations=evaluations,
            conditions=self.conditions,
            seed=seed,
            resume=not overwrite,
            overwrite=overwrite,
            progress=lambda so_far: report("Evolving", so_far.evaluations, so_far.budget),
        )
        add_result(self.folder, self.video.name)
        measures = record(
            evolution.best,
            self.arena,
            out=self.video,
            conditions=self.conditions,
            seed=seed,
            size=(960, 540),
            speed=self.video_speed,
            progress=lambda done, total: report("Filming", done, total),
        )
        return Demo(self.folder, evolution, measures, self.video)


def _fresh_folder() -> Path:
    names = itertools.chain(["demo"], (f"demo-{number}" for number in itertools.count(2)))
    return next(folder for name in names if not (folder := Path("runs", name)).exists())
