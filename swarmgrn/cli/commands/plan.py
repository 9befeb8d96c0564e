"""`swarmgrn plan`"""

import csv
import inspect
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import print_table, progress_bar, tell
from swarmgrn.cli.parsing import Settings, parse_point, parse_settings


def plan(
    arena: options.Arena,
    start: Annotated[
        str | None,
        Option(metavar="X,Y", help="In metres.", show_default="where the first target starts"),
    ] = None,
    goal: Annotated[
        str | None,
        Option(metavar="X,Y", help="In metres.", show_default="where the first target ends"),
    ] = None,
    out: Annotated[
        Path | None, Option(help="A CSV file for the picked path.", show_default="standard output")
    ] = None,
    plot: Annotated[Path | None, Option(help="A picture of the paths: PNG, SVG or PDF.")] = None,
    front: Annotated[
        Path | None, Option(help="A CSV file for every path on the Pareto front.")
    ] = None,
    save_arena: Annotated[
        Path | None,
        Option(metavar="FILE.toml", help="Save an arena whose target follows the picked path."),
    ] = None,
    pick: Annotated[
        str, Option(help="The path to pick: shortest, knee, smoothest, or its index.")
    ] = "shortest",
    clearance: Annotated[
        float | None,
        Option(metavar="M", help="The distance to keep from walls.", show_default="the arena's"),
    ] = None,
    encoding: Annotated[
        str, Option(help="How a path is encoded: turns can double back, and columns cannot.")
    ] = "turns",
    algorithm: Annotated[str, Option(help="Any algorithm that takes two objectives.")] = "crmoapo",
    population: Annotated[
        int | None, Option(help="The population size.", show_default="the algorithm's own")
    ] = None,
    evaluations: Annotated[int, Option(help="How many paths to try.")] = 5000,
    settings: Annotated[
        Settings,
        Option("--set", metavar="NAME=VALUE", help="A setting of the algorithm; repeatable."),
    ] = None,
    seed: options.Seed = 0,
) -> None:
    """Plan paths through an arena, from the shortest to the smoothest."""
    from swarmgrn.cli.result_files import check_outputs

    check_outputs({"--out": out, "--front": front}, {"--plot": plot}, {"--save-arena": save_arena})
    ends = {"start": parse_point("--start", start), "goal": parse_point("--goal", goal)}
    chosen = {"clearance": clearance, "encoding": encoding, "algorithm": algorithm, "seed": seed}
    given: dict[str, Any] = _settings(settings, population) | ends | chosen
    with progress_bar("paths") as progress:
        result = swarmgrn.plan(arena, evaluations=evaluations, progress=progress, **given)
    index = result.index(int(pick) if pick.isdecimal() and len(pick) < 10 else pick)
    escorted = result.escorted(index) if save_arena else None

    if out:
        result.save(out, pick=index)
        _print_front(result, index)
    else:
        csv.writer(sys.stdout, lineterminator="\n").writerows(
            [("x", "y"), *result.path(index).tolist()]
        )
    if front:
        result.save_front(front)
    if plot:
        result.plot(plot)
    tell(f"path {index} is {result.lengths[index]:.3f} m long, clearance {result.clearance:g} m")
    if escorted and save_arena:
        _save_arena(escorted, save_arena, result.clearance)


def _save_arena(arena: "swarmgrn.Arena", path: Path, clearance: float) -> None:
    swarmgrn.save_arena(arena, path)
    warnings, needed = swarmgrn.check_arena(arena), arena.task.min_distance + arena.task.clearance
    for warning in warnings:
        tell(f"warning: {warning}")
    if warnings and clearance < needed:
        tell(f"note: --clearance {needed:g} or more leaves room for the swarm beside the path")


def _settings(pairs: Settings, population: int | None) -> dict[str, Any]:
    settings = parse_settings(pairs, population=population)
    if clashes := settings.keys() & inspect.signature(swarmgrn.plan).parameters:
        raise swarmgrn.InputError(
            f"{min(clashes)} is not a setting of the algorithm; leave it out of --set"
        )
    return settings


def _print_front(result: "swarmgrn.Plan", picked: int) -> None:
    rows = (
        (index, f"{length:.3f}", f"{smoothness:.4g}", "picked" if index == picked else "")
        for index, (length, smoothness) in enumerate(
            zip(result.lengths, result.smoothness, strict=True)
        )
    )
    print_table(["path", "length (m)", "smoothness", ""], rows)
