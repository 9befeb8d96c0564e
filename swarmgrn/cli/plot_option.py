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
        help="Also save each plot as pdf, svg or both (pdf,svg). "
        "Add --resume to redraw the plots of a finished run.",
        show_default=False,
    ),
]


def with_plots_option(run: Callable[..., None]) -> Callable[..., None]:
    """Add `--plots` to a command that can resume a run and draws plots. Return any other as is."""
    usual = inspect.signature(run)
    if run.__name__ in WITHOUT_PLOTS or "resume" not in usual.parameters:
        return run

    @wraps(run)
    def command(*, plots: str = "", **options: Any) -> None:
        with swarmgrn.plot_formats(plots):
            run(**options)

    option = inspect.Parameter(
        "plots", inspect.Parameter.KEYWORD_ONLY, default="", annotation=Plots
    )
    vars(command)["__signature__"] = usual.replace(parameters=[*usual.parameters.values(), option])
    command.__annotations__ = run.__annotations__ | {"plots": Plots}
    return command
