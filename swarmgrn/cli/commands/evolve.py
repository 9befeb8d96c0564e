"""`swarmgrn evolve`"""

from typing import Annotated, Any

from typer import Option

import swarmgrn
from arenas.inputs.errors import InputError, quote
from swarmgrn.cli import options, typed
from swarmgrn.cli.measures import print_assessment, print_front, warn_if_too_easy
from swarmgrn.cli.output import print_table, progress_bar, tell

GOALS, PARTS, SEARCH = "What to ask for", "What to build with", "The search"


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
        _option(
            GOALS,
            "A measure to optimise too, such as travel; repeatable.",
            "--objective",
            "--objectives",
        ),
    ] = None,
    limits: Annotated[
        list[str] | None,
        _option(
            GOALS,
            "A bound on the mean of a measure, as in travel=30 or entrapped=0.95; repeatable.",
            "--limit",
            "--limits",
        ),
    ] = None,
    morphogens: Annotated[
        str | None,
        _option(
            PARTS,
            "A network's inputs, as in p1,p2,mover: p1 (targets), p2 (obstacles), neighbour, "
            "mover, lead, zones' names or TOML files. For a circuit, the senses to use.",
            default="the mission's own, and the zones",
        ),
    ] = None,
    motifs: Annotated[
        str | None,
        _option(
            PARTS,
            "The types of gene, as in AND,OR,NEG, or TOML files of your own.",
            default="all ten",
        ),
    ] = None,
    max_depth: Annotated[
        int, _option(PARTS, "The greatest depth of a network's tree.", "--max-depth", "--depth")
    ] = 4,
    controller: Annotated[
        str | None,
        _option(
            PARTS,
            "network shapes a formation round a target; circuit is a robot's whole behaviour.",
            default="circuit if the arena has a score or no target",
        ),
    ] = None,
    genes: Annotated[
        int | None, _option(PARTS, "The most genes in a circuit.", default="3")
    ] = None,
    gains: options.Gains = None,
    search: Annotated[
        str | None,
        _option(
            SEARCH,
            "whole designs the structure and the gains, over many starts; wide does so in larger "
            "batches, for more than eight cores; published is the paper's CMOGP, with fixed gains "
            "and one start; random has no selection.",
            default="whole",
        ),
    ] = None,
    choose: Annotated[
        str | None,
        _option(
            SEARCH,
            "How to choose from the Pareto front: validation, by fresh episodes; or its knee.",
            default="validation",
        ),
    ] = None,
    population: Annotated[
        int | None, _option(SEARCH, "Trees in a generation.", default="40, or more on a GPU")
    ] = None,
    de_population: Annotated[
        int,
        _option(
            SEARCH,
            "The population of the differential evolution (DE) that tunes a tree's thresholds.",
        ),
    ] = 10,
    de_iterations: Annotated[int, _option(SEARCH, "DE iterations for each new tree.")] = 3,
    crossover_rate: Annotated[
        float, _option(SEARCH, "The probability of subtree crossover.")
    ] = 1.0,
    mutation_rate: Annotated[float, _option(SEARCH, "The probability of subtree mutation.")] = 0.1,
    de_weight: Annotated[float, _option(SEARCH, "DE's differential weight, F.")] = 0.5,
    de_crossover_rate: Annotated[float, _option(SEARCH, "DE's crossover probability, CR.")] = 0.9,
    runs: Annotated[
        int | None, Option(help="Repeat the search with this many seeds, and plot their spread.")
    ] = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    device: options.Device = "cpu",
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Evolve a controller, a gene network or a circuit, for one or more arenas."""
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
    name, _, bound = text.partition("=")
    try:
        return name, typed.decimal(bound)
    except ValueError:
        raise InputError(f"--limit takes NAME=NUMBER, as in travel=30, not {quote(text)}") from None
