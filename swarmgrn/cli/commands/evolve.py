"""`swarmgrn evolve`"""

from typing import Annotated, Any

import typer
from typer import Option

import swarmgrn
from swarmgrn.cli import options, typed
from swarmgrn.cli.measures import print_assessment, print_front, warn_if_too_easy
from swarmgrn.cli.output import print_table, progress_bar, tell

GOALS, PARTS, CMOGP = "What to ask for", "What to build with", "The search"


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=options.SWARMS)(evolve)


def _option(panel: str, text: str, *names: str, default: str | bool = True) -> Any:
    return Option(*names, help=text, show_default=default, rich_help_panel=panel)


def evolve(
    arenas: options.Arenas,
    out: options.RunFolder,
    evaluations: options.Evaluations = 20_000,
    conditions: options.Conditions = "ideal",
    robots: options.Robots = None,
    fitness: options.Fitness = "swarm",
    objectives: Annotated[
        list[str] | None,
        _option(GOALS, "An extra objective, such as travel.", "--objective", "--objectives"),
    ] = None,
    limits: Annotated[
        list[str] | None,
        _option(GOALS, "A bound, as in travel=30 or entrapped=0.95.", "--limit", "--limits"),
    ] = None,
    morphogens: Annotated[
        str | None,
        _option(
            PARTS,
            "The inputs, as in p1,p2,mover: p1, p2, neighbour, mover, lead, zones or TOML files.",
            default="the mission's own, and the zones",
        ),
    ] = None,
    motifs: Annotated[
        str | None, _option(PARTS, "Gene types or TOML files, as in AND,OR,NEG.", default="all ten")
    ] = None,
    max_depth: Annotated[
        int, _option(PARTS, "The depth limit of a tree.", "--max-depth", "--depth")
    ] = 4,
    controller: Annotated[
        str | None,
        _option(PARTS, "network or circuit.", default="a circuit, if the arena has a score"),
    ] = None,
    genes: Annotated[
        int | None, _option(PARTS, "The most genes in a circuit.", default="3")
    ] = None,
    gains: options.Gains = None,
    search: Annotated[
        str | None,
        _option(
            CMOGP,
            "whole; published, with fixed gains, one start and the knee; or random.",
            default="whole",
        ),
    ] = None,
    choose: Annotated[
        str | None,
        _option(CMOGP, "How to pick from the front: validation or knee.", default="validation"),
    ] = None,
    population: Annotated[
        int | None, _option(CMOGP, "Trees in a generation.", default="40, or more on a GPU")
    ] = None,
    de_population: Annotated[int, _option(CMOGP, "Sets of thetas that DE keeps for a tree.")] = 10,
    de_iterations: Annotated[int, _option(CMOGP, "DE steps for each new tree.")] = 3,
    crossover_rate: Annotated[float, _option(CMOGP, "The chance of swapping branches.")] = 1.0,
    mutation_rate: Annotated[float, _option(CMOGP, "The chance of a new branch.")] = 0.1,
    de_weight: Annotated[float, _option(CMOGP, "DE's F.")] = 0.5,
    de_crossover_rate: Annotated[float, _option(CMOGP, "DE's CR.")] = 0.9,
    runs: Annotated[
        int | None, Option(help="Repeat over this many seeds, and plot the curves with bands.")
    ] = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    device: options.Device = "cpu",
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Evolve a controller for one or more arenas: a gene network and its gains, or a circuit."""
    settings = dict(locals())
    del settings["runs"]
    settings["objectives"] = ",".join(objectives or ())
    settings["limits"] = dict(map(_limit, limits or ()))
    with progress_bar("Evolving") as report:
        if runs is not None:
            repeats = swarmgrn.evolve_runs(runs=runs, progress=report, **settings)
        else:
            evolution = swarmgrn.evolve(
                progress=lambda so_far: report(so_far.evaluations, so_far.budget), **settings
            )
    if runs is not None:
        header, rows = repeats.table()
        shown = [[f"{x:.4g}" if isinstance(x, float) else x for x in row[:-1]] for row in rows]
        print_table(header[:-1], shown, "Each run's chosen controller, in unseen episodes")
        tell(f"The curves are in {out}, beside a folder for each run.")
        return
    print_front(evolution)
    if evolution.assessment:
        print_assessment(evolution.assessment)
    warn_if_too_easy(evolution)
    tell(f"The chosen controller is in {out / 'best.json'}, beside the front and its plots.")


def _limit(text: str) -> tuple[str, float]:
    from arenas.inputs.errors import InputError, quote

    name, _, bound = text.partition("=")
    try:
        return name, typed.decimal(bound)
    except ValueError:
        raise InputError(f"--limit takes NAME=NUMBER, as in travel=30, not {quote(text)}") from None
