"""`--plots`, for every command that keeps a run folder."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

import swarmgrn

WITHOUT_PLOTS = ("tune",)

Plots = Annotated[
    str,
    typer.Option(
        metavar="FORMATS",
        help="Save each plot as pdf, svg or pdf,svg too. With --resume, redraws a finished run's.",
        show_default=False,
    ),
]


def offer_plots(app: typer.Typer) -> None:
    for command in app.registered_commands:
        run = command.callback
        if (
            run
            and run.__name__ not in WITHOUT_PLOTS
            and "resume" in inspect.signature(run).parameters
        ):
            command.callback = _with_plots(run)


def _with_plots(run: Callable[..., None]) -> Callable[..., None]:
    @wraps(run)
    def command(*, plots: str = "", **options: Any) -> None:
        with swarmgrn.plot_formats(plots):
            run(**options)

    usual = inspect.signature(run)
    option = inspect.Parameter(
        "plots", inspect.Parameter.KEYWORD_ONLY, default="", annotation=Plots
    )
    vars(command)["__signature__"] = usual.replace(parameters=[*usual.parameters.values(), option])
    command.__annotations__ = run.__annotations__ | {"plots": Plots}
    return command
