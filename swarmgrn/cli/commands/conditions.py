"""`swarmgrn conditions`: the presets, to look at or to copy."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from arenas.inputs.errors import InputError, unknown
from arenas.inputs.files import write_text
from swarmgrn.cli import options
from swarmgrn.cli.output import print_table, tell


def conditions(
    preset: Annotated[
        str | None,
        Argument(help="The preset to copy. Leave it out to list them.", show_default=False),
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE.toml", help="The file to write.", show_default="standard output"),
    ] = None,
    overwrite: options.Overwrite = False,
) -> None:
    """List the presets of real robots, or copy one as a conditions file of your own."""
    from sim.robots.conditions import PRESETS

    if preset is None and out is None:
        _list()
        return
    if preset is None:
        raise InputError(f"name the preset to copy: {', '.join(PRESETS)}")
    if preset.lower() not in PRESETS:
        raise unknown("preset", preset, PRESETS)
    text = PRESETS[preset.lower()].read_text("utf-8")
    if out is None:
        echo(text, nl=False)
        return
    if out.exists() and not overwrite:  # It may hold a lab's own measurements.
        raise InputError(f"{out}: is already there; give --overwrite to replace it")
    write_text(out, text)
    tell(f"wrote {out}; put in your own robot's values, and give it to --conditions")


def _list() -> None:
    from sim.robots.conditions import PRESETS, read_preset
    from sim.robots.scaling import scale_for

    rows = []
    for name in PRESETS:
        robot = read_preset(name)
        standoff = scale_for(robot).task.standoff
        values = robot.radius, robot.max_speed, robot.rays, robot.ray_range, robot.delay, standoff
        rows.append((name, *(f"{value:g}" for value in values)))
    headers = "radius (m)", "speed (m/s)", "rays", "their range (m)", "delay (s)", "standoff (m)"
    print_table(("preset", *headers), rows)
