"""`swarmgrn tune`"""

import re
from pathlib import Path
from typing import Annotated

from typer import Option

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import progress_bar, tell


def tune(
    controller: options.Controller,
    arenas: options.Arenas,
    out: Annotated[
        Path | None, Option(help="The folder for the results.", show_default="runs/tuned-ARENA")
    ] = None,
    evaluations: options.Evaluations = 20_000,
    fitness: options.Fitness = "swarm",
    conditions: options.Conditions = "ideal",
    robots: options.Robots = None,
    search: Annotated[
        str | None,
        Option(
            help="whole also tunes the gains, over many starts; "
            "published has fixed gains and one start.",
            show_default="whole",
        ),
    ] = None,
    gains: options.Gains = None,
    algorithm: Annotated[
        str | None, Option(help="Any algorithm in `swarmgrn optimize --list`.", show_default="snes")
    ] = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    device: options.Device = "cpu",
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Tune a controller's parameters, and keep its structure.

    The controller `chocolate` is an exception: its whole state machine is designed.
    """
    out = out or Path("runs", "tuned-" + re.sub(r"[^\w-]", "-", Path(arenas[0]).stem))
    settings = dict(locals())
    with progress_bar("Tuning") as progress:
        tuned = swarmgrn.tune(progress=progress, **settings)
    print(f"{tuned.controller}\nfitness {tuned.fitness:.4g}")
    tell(f"The tuned controller is in {out / 'best.json'}")
