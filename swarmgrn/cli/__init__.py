"""The `swarmgrn` command. `--help` loads no compiled code."""

import importlib
import sys
import warnings
from contextlib import nullcontext
from typing import Annotated, Any, NoReturn

import typer

from swarmgrn import __version__
from swarmgrn.cli.interrupts import stopping_on_ctrl_c
from swarmgrn.cli.output import print_on_any_console
from swarmgrn.cli.plot_option import with_plots_option
from swarmgrn.shadowing import ShadowedError, check_not_shadowed

BAD_INPUT, FAILED = 2, 1
EDITORS = ("studio",)  # These commands may save over the files that they opened.

# The sections of `--help`. Each name is a module of `commands`, which has a function of that name,
# or else an `app` of subcommands.
SECTIONS = {
    "Design a controller": ("demo", "studio", "evolve", "tune"),
    "Run, watch and measure it": ("simulate", "view", "record", "explain", "compare", "suite"),
    "Real robots": ("conditions", "export", "verify", "score", "calibrate"),
    "Arenas": ("arena", "plan"),
    "Optimisers and papers": ("optimize", "reproduce"),
}


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_overview)
    for section, names in SECTIONS.items():
        for name in names:
            module = importlib.import_module(f"swarmgrn.cli.commands.{name}")
            if hasattr(module, "app"):
                app.add_typer(module.app, name=name, rich_help_panel=section)
            else:
                app.command(rich_help_panel=section)(with_plots_option(getattr(module, name)))
    return app


def main(arguments: list[str] | None = None) -> None:
    words, advice = sys.argv[1:] if arguments is None else arguments, ""
    print_on_any_console()
    with stopping_on_ctrl_c(lambda: f"Stopped. {advice}".strip()), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)
        try:
            check_not_shadowed()
        except ShadowedError as error:
            _stop(str(error), BAD_INPUT)
        # A user's file could shadow these packages, so they are imported after that check.
        from arenas.inputs.errors import InputError
        from arenas.inputs.guard import guarding_inputs
        from evolve.settings import SettingError
        from swarmgrn.cli.typed import read_as_typed

        command = typer.main.get_command(build_app())
        read_as_typed(command)
        advice = _how_to_resume(command, words)
        try:
            with nullcontext() if words and words[0] in EDITORS else guarding_inputs():
                command(words, prog_name="swarmgrn")
        except (InputError, SettingError) as error:
            _stop(str(error), BAD_INPUT)
        except MemoryError:
            _stop(f"there is not enough memory\n{advice}".strip(), FAILED)
        except OSError as error:
            file = f"{error.filename}: " if error.filename else ""
            _stop(f"{file}{error.strerror or error}\n{advice}".strip(), FAILED)


def _how_to_resume(app: Any, words: list[str]) -> str:
    """Return advice on how to resume, or "" for a command that keeps no run folder."""
    command = app.commands.get(words[0]) if words else None
    options = {option.name: option for option in command.params} if command else {}
    if "resume" not in options:
        return ""
    has_default_folder = isinstance(options["out"].show_default, str)
    if not has_default_folder and "--out" not in (word.partition("=")[0] for word in words):
        return ""
    how = "" if "--resume" in words else " with --resume"
    if "--overwrite" in words:
        how += " in place of --overwrite"
    return f"The work so far is saved. To finish, run the same command{how or ' again'}."


def _stop(message: str, status: int) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"swarmgrn {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Evolve, replay and film gene-regulatory-network controllers for robot swarms.

    New here? Run `swarmgrn demo`.
    """
