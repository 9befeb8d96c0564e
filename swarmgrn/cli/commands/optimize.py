"""`swarmgrn optimize`"""

import csv
import sys
import warnings
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import print_table, progress_bar, tell
from swarmgrn.cli.parsing import Settings, parse_settings

_SET_ELSEWHERE = ("evaluations", "problem", "seed")


def _list_names(wanted: bool) -> None:
    if not wanted:
        return
    from evolve.catalog import algorithms, problems
    from evolve.settings import setting_names

    for kind, factories in (("algorithm", algorithms()), ("problem", problems())):
        alike: dict[str, list[str]] = {}
        for name, factory in factories.items():
            own = [key for key in setting_names(factory) if key not in _SET_ELSEWHERE]
            alike.setdefault(", ".join(own), []).append(name)
        print_table([kind, "settings"], [(", ".join(names), own) for own, names in alike.items()])
    raise Exit


def optimize(
    algorithm: Annotated[str, Argument(help="Such as nsga2, lshade44 or pps-moead.")],
    problem: Annotated[str, Argument(help="Such as zdt1, lircmop7 or cec2017-c01.")],
    out: Annotated[
        Path | None,
        Option(
            help="A CSV file for the Pareto front, or the best point.",
            show_default="standard output",
        ),
    ] = None,
    plot: Annotated[Path | None, Option(help="A picture of the front: PNG, SVG or PDF.")] = None,
    history: Annotated[
        Path | None, Option(help="A CSV file for how the front improved during the search.")
    ] = None,
    convergence: Annotated[
        Path | None, Option(help="A picture of that history: PNG, SVG or PDF.")
    ] = None,
    initial: Annotated[
        Path | None, Option(help="A CSV file of starting points, such as an earlier --out.")
    ] = None,
    population: Annotated[
        int | None, Option(help="The population size.", show_default="the algorithm's own")
    ] = None,
    evaluations: Annotated[
        int | None, Option(help="The budget.", show_default="the problem's usual one")
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Stop after this long, even with budget left.")
    ] = None,
    equality_tolerance: Annotated[
        float | None,
        Option(help="How far an equality constraint may be from 0.", show_default="1e-4"),
    ] = None,
    dimension: Annotated[int | None, Option(help="How many variables the problem has.")] = None,
    data: Annotated[Path | None, Option(help="The folder of the official CEC2017 data.")] = None,
    settings: Annotated[
        Settings,
        Option("--set", metavar="NAME=VALUE", help="A setting of the algorithm; repeatable."),
    ] = None,
    problem_settings: Annotated[
        Settings,
        Option("--set-problem", metavar="NAME=VALUE", help="A setting of the problem; repeatable."),
    ] = None,
    seed: options.Seed = 0,
    _: Annotated[
        bool,
        Option(
            "--list",
            callback=_list_names,
            is_eager=True,
            help="List the algorithms, problems and their settings.",
        ),
    ] = False,
) -> None:
    """Run an optimiser on a test problem, and write the best points that it finds.

    After Ctrl-C, it writes the best so far.
    """
    from swarmgrn.cli.result_files import check_outputs
    from swarmgrn.optimization.points_file import read_points

    check_outputs(
        {"--out": out, "--history": history}, {"--plot": plot, "--convergence": convergence}
    )
    chosen = swarmgrn.get_problem(
        problem, **parse_settings(problem_settings, dimension=dimension, data=data)
    )
    budget = chosen.budget if evaluations is None else evaluations
    given = parse_settings(settings, population=population, seed=seed, evaluations=budget)
    given |= {"time_limit": time_limit, "equality_tolerance": equality_tolerance}
    given["initial"] = read_points(initial, chosen.dimension) if initial else None
    with progress_bar("evaluations") as progress, warnings.catch_warnings():
        # The result's notes repeat these.
        warnings.simplefilter("ignore", swarmgrn.OptimizationWarning)
        result = swarmgrn.minimize(chosen, algorithm, progress=progress, **given)
    if out:
        result.save(out)
    else:
        header, rows = result.table()
        csv.writer(sys.stdout, lineterminator="\n").writerows([header, *rows])
    if history:
        result.history.save(history)
    tell(_summary(result))
    for note in result.notes:
        tell(f"note: {note}")
    if result.stopped == "interrupt":  # After Ctrl-C there is no time to draw plots.
        for picture in filter(None, (plot, convergence)):
            earlier = "; the file there is from an earlier search" if picture.is_file() else ""
            tell(f"note: {picture} was not drawn{earlier}")
        raise KeyboardInterrupt
    if plot:
        result.plot(plot)
    if convergence:
        result.history.plot(convergence)


def _summary(result: "swarmgrn.Optimization") -> str:
    from evolve.analysis.indicators import igd

    count, width = result.objectives.shape
    found = f"{count:,} point{'' if count == 1 else 's'}"
    if width == 1:
        found = f"f1 = {result.objectives[0, 0]:.10g}"
    elif result.feasible and (true := result.problem.reference_front()) is not None:
        found += f", IGD {igd(result.objectives, true):.4g}"
    spent = f"{result.evaluations:,} evaluations"
    return f"{result.algorithm} on {result.problem.name}, {spent}: {found}"
