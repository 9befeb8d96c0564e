"""`swarmgrn tune`"""

import re
from pathlib import Path
from typing import Annotated

from typer import Option, Typer

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import progress_bar, tell


def register(app: Typer) -> None:
    app.command(rich_help_panel=options.SWARMS)(tune)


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
        Option(help="whole, or published: fixed gains and one start.", show_default="whole"),
    ] = None,
    gains: options.Gains = None,
    algorithm: Annotated[
        str | None, Option(help="Any algorithm of swarmgrn optimize.", show_default="snes")
    ] = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    device: options.Device = "cpu",
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Tune the parameters of a network, circuit or rival, or design a chocolate state machine."""
    out = out or Path("runs", "tuned-" + re.sub(r"[^\w-]", "-", Path(arenas[0]).stem))
    with progress_bar("Tuning") as progress:
        tuned = swarmgrn.tune(
            controller,
            arenas,
            out=out,
            evaluations=evaluations,
            fitness=fitness,
            conditions=conditions,
            robots=robots,
            search=search,
            gains=gains,
            algorithm=algorithm,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            device=device,
            resume=resume,
            overwrite=overwrite,
            progress=progress,
        )
    print(f"{tuned.controller}\nfitness {tuned.fitness:.4g}")
    tell(f"The tuned controller is in {out / 'best.json'}")
