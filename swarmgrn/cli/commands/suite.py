"""`swarmgrn suite`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import print_table, progress_bar, tell


def suite(
    controllers: Annotated[
        list[str] | None,
        Argument(
            help=f"What to score. {options.CONTROLLER_HELP} "
            "With none, each --method is trained and scored.",
            show_default=False,
        ),
    ] = None,
    scenes: Annotated[
        list[str] | None,
        Option(
            "--scene",
            help="A scene, or a group such as core, herd, automode or open; repeatable.",
            show_default="core, hard, herd and shape",
        ),
    ] = None,
    methods: Annotated[
        list[str] | None,
        Option(
            "--method",
            help="A method to train: network, circuit, random, or a rival; repeatable.",
            show_default="all, or none if controllers are given",
        ),
    ] = None,
    runs: Annotated[
        int | None, Option(help="How many times to train each method.", show_default="3")
    ] = None,
    evaluations: Annotated[
        int | None, Option(help="The budget of each training.", show_default="20,000")
    ] = None,
    quick: Annotated[
        bool, Option("--quick", help="Train once, on 200 evaluations, and test on 16 episodes.")
    ] = False,
    list_scenes: Annotated[bool, Option("--list", help="List the scenes, and stop.")] = False,
    out: Annotated[
        Path | None, Option(help="A folder for CSV, Markdown and the trained controllers.")
    ] = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    device: options.Device = "cpu",
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Score controllers on a fixed benchmark, or train and score each method at one budget."""
    if list_scenes:
        _list(_split(scenes))
        return
    if out is None and not quick and (methods or not controllers):
        raise swarmgrn.InputError(
            "training takes long, so give --out a folder to keep it in; or try --quick"
        )
    with progress_bar("Suite") as progress:
        result = swarmgrn.suite(
            controllers or None,
            scenes=_split(scenes),
            methods=_split(methods),
            runs=runs,
            evaluations=evaluations,
            quick=quick,
            out=out,
            workers=workers,
            scheduler=scheduler,
            device=device,
            resume=resume,
            overwrite=overwrite,
            progress=progress,
        )
    from swarmgrn.design.benchmark.report import shown

    print_table(*shown(result))
    print(*result.notes(), sep="\n")
    if out:
        tell(f"The tables and any trained controllers are in {out}")


def _split(lists: list[str] | None) -> list[str] | None:
    return [name for each in lists for name in each.split(",")] if lists else None


def _list(names: list[str] | None) -> None:
    rows = []
    for scene in swarmgrn.suite_scenes(names).values():
        robots = min(
            (_described(scene.conditions, name) for name in ("realistic", "argos")), key=len
        )
        arenas = ", ".join(arena.name for arena in scene.training_arenas)
        rows.append([scene.name, scene.group, scene.robots, arenas, robots])
    print_table(["scene", "group", "robots", "trained on", "conditions"], rows)


def _described(conditions: "swarmgrn.Conditions | str", base: str) -> str:
    """Describe the conditions by how they differ from the named `base`."""
    if isinstance(conditions, str):
        return conditions
    usual = vars(swarmgrn.load_conditions(base))
    changes = (
        f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}"
        for name, value in vars(conditions).items()
        if value != usual[name]
    )
    return ", ".join([base, *changes]).lower()
