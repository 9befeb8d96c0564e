"""`swarmgrn arena`: import, list, show, check, generate and shape."""

import re
import warnings
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer, echo

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import print_table, tell
from swarmgrn.cli.parsing import check_arena_output, parse_point

ArenaFile = Annotated[
    Path | None,
    Option("--out", metavar="FILE.toml", help="The file to write.", show_default="standard output"),
]
ForRobot = Annotated[
    str,
    Option(
        "--conditions",
        help="Scale the arena to a robot: e-puck2, robotarium, turtlebot3 or your own TOML file.",
        show_default=False,
    ),
]

app = Typer(no_args_is_help=True, help="Import, list, show, check and make arenas.")


@app.command("import")
def import_(
    source: Annotated[
        Path,
        Argument(
            metavar="MAP",
            help="A ROS map's YAML file, a Moving AI .map file, or a picture with dark walls.",
        ),
    ],
    out: ArenaFile = None,
    cell_size: Annotated[
        float | None,
        Option(
            metavar="M",
            help="The width of a cell or pixel, in metres.",
            show_default="a ROS map's resolution, 1 for Moving AI, 0.05 for a picture",
        ),
    ] = None,
    start: Annotated[
        str | None,
        Option(metavar="X,Y", help="Where the target starts, in metres from the lower left."),
    ] = None,
    goal: Annotated[str | None, Option(metavar="X,Y", help="Where the target ends.")] = None,
    floor: Annotated[
        int | None,
        Option(
            metavar="N",
            help="Which free region to use, if the map has several. A picture numbers them.",
            show_default="the likeliest",
        ),
    ] = None,
    despeckle: Annotated[
        bool, Option("--despeckle", help="Remove isolated obstacles up to 0.15 m across.")
    ] = False,
    conditions: ForRobot = "ideal",
) -> None:
    """Make an arena from a map.

    The target takes the widest route from --start to --goal. Without them a long, wide route is
    chosen: on mapped ground, and inside the building or on the track if there is one.
    """
    from arenas.maps.importing import import_with_choice
    from sim.robots.scaling import scale_for

    check_arena_output(out)
    ends = parse_point("--start", start), parse_point("--goal", goal)
    scale = scale_for(swarmgrn.load_conditions(conditions))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", swarmgrn.MapWarning)
        try:
            imported = import_with_choice(source, cell_size, *ends, despeckle, scale, floor)
        finally:  # A warning about a guessed scale may explain an error.
            _warn([str(warning.message) for warning in caught])
    arena, account = imported.arena, imported.choice.summary
    if imported.choice.guessed_among:
        from swarmgrn.drawing.floors_chart import draw_floors

        picture = _unused_picture(f"{out.with_suffix('') if out else source.stem}-floors")
        draw_floors(imported, picture)
        tell(f"the floors are numbered in {picture}")
    first, last = ("({:.2f}, {:.2f})".format(*arena.targets[0].path[end]) for end in (0, -1))
    tell(f"{account}; the route runs from {first} to {last}")
    _check_and_write(arena, out, conditions)


@app.command("list")
def list_() -> None:
    """List the arenas that can be used by name."""
    from arenas.catalog import BUILTIN
    from arenas.generators import GENERATORS
    from sim.missions.reports import tabled

    rows = []
    for name in (*BUILTIN, *GENERATORS):
        arena = swarmgrn.load_arena(name)
        kind = "built in" if name in BUILTIN else f"generated, as {name}:SEED"
        size = "{:g} x {:g}".format(*arena.size)
        task = ", ".join(each.name for each in tabled(arena)[1:]) if arena.score else arena.mission
        rows.append((name, kind, size, task, len(arena.targets), f"{arena.duration:.0f}"))
    print_table(("name", "kind", "size (m)", "mission or score", "targets", "seconds"), rows)


@app.command()
def show(
    arena: options.Arena,
    out: Annotated[
        Path | None,
        Option(metavar="FILE.png", help="A PNG, SVG or PDF file.", show_default="ARENA.png"),
    ] = None,
    conditions: ForRobot = "ideal",
) -> None:
    """Draw an arena with its start area, paths, zones and lamps. Walled-off floor is hatched."""

    loaded = swarmgrn.load_arena(arena, conditions=conditions)
    out = out or _unused_picture(Path(arena).stem.replace(":", "-"))
    swarmgrn.draw_arena(loaded, out)
    tell(f"wrote {out}")


@app.command()
def check(arena: options.Arena, conditions: options.Conditions = "ideal") -> None:
    """Check that an arena can be run, and warn about anything that is too hard for a swarm.

    With --conditions, it also warns if that robot's senses or speed are not up to the task.
    """
    from sim.missions.reports import tabled

    _warn(swarmgrn.check_arena(arena, conditions))
    loaded = swarmgrn.load_arena(arena, conditions=conditions)
    print(f"{arena} can be run: {_summary(loaded)}")
    for term, measure in zip(loaded.score, tabled(loaded)[1:], strict=False):
        when = ", at the end" if term.when == "end" else ""
        print(f"  {measure.name}: {measure.meaning}{when}")


@app.command()
def generate(
    kind: Annotated[
        str,
        Argument(
            help="To encircle: corridor, doors, clutter or open. "
            "To herd: herd_corridor, herd_doors or herd_clutter. "
            "To form a shape: outline, filled, outline_tunnel or filled_tunnel.",
            show_default=False,
        ),
    ],
    out: ArenaFile = None,
    tightness: Annotated[
        float | None,
        Option(
            metavar="M",
            help="In metres, with its default: the width of the corridor (1.8) or doors (1.6), "
            "the gap between the path and the clutter (0.75), the spacing of the discs in open "
            "(3), or the width of a shape (4) or of its tunnel (2.6).",
        ),
    ] = None,
    seed: options.Seed = 0,
    speed: Annotated[
        float | None,
        Option(metavar="M/S", help="The target's speed.", show_default="0.3; 0.5 in herding"),
    ] = None,
    conditions: ForRobot = "ideal",
) -> None:
    """Make a random arena."""

    check_arena_output(out)
    arena = swarmgrn.generate_arena(kind, tightness, seed, speed=speed, conditions=conditions)
    _check_and_write(arena, out, conditions)


@app.command()
def shape(
    word: Annotated[
        str | None, Argument(help="The word that the swarm is to spell.", show_default=False)
    ] = None,
    picture: Annotated[
        Path | None,
        Option(metavar="FILE", help="A picture of a shape to form, in place of a word."),
    ] = None,
    out: ArenaFile = None,
    robots: Annotated[
        int | None,
        Option(metavar="N", help="The number of robots.", show_default="about 60 a letter"),
    ] = None,
    width: Annotated[
        float | None,
        Option(metavar="M", help="The shape's longer side.", show_default="to suit the robots"),
    ] = None,
    outline: Annotated[
        bool, Option("--outline", help="Form only the shape's outline, rather than fill it.")
    ] = False,
    invert: Annotated[
        bool, Option("--invert", help="Swap the picture's shape and its background.")
    ] = False,
    conditions: options.Conditions = "ideal",
) -> None:
    """Make an arena in which the swarm spells a word or forms a picture."""

    if word and re.search(r"\.(png|jpe?g|bmp|gif|p[bgp]m|tiff?|webp|svg)$", word.lower()):
        raise swarmgrn.InputError(
            f"{word} looks like a file; to form that picture, put --picture before it"
        )
    check_arena_output(out)
    arena = swarmgrn.shape_arena(
        word,
        picture=picture,
        robots=robots,
        width=width,
        fill=not outline,
        conditions=conditions,
        invert=invert,
    )
    _check_and_write(arena, out, conditions)


def _unused_picture(stem: str) -> Path:
    """Find an unused default name, so that a picture such as the imported map is not replaced."""
    path, copies = Path(f"{stem}.png"), 1
    while path.exists():
        copies += 1
        path = Path(f"{stem}-{copies}.png")
    return path


def _check_and_write(arena: "swarmgrn.Arena", out: Path | None, conditions: str) -> None:
    from arenas.toml_format import format_arena

    _warn(swarmgrn.check_arena(arena, conditions))
    if out:
        swarmgrn.save_arena(arena, out)
        tell(f"wrote {out}: {_summary(arena)}")
    else:
        echo(format_arena(arena).encode(), nl=False)  # TOML is UTF-8 in every locale.


def _warn(messages: list[str]) -> None:
    for message in messages:
        tell(f"warning: {message}")


def _summary(arena: "swarmgrn.Arena") -> str:
    from sim.missions.catalog import mission_for

    counts = [(len(arena.obstacles), "obstacle"), (arena.robots.count, "robot")]
    optional = (arena.targets, "target"), (arena.zones, "zone"), (arena.lamps, "lamp")
    counts += [(len(parts), noun) for parts, noun in optional if parts]
    parts = ", ".join(f"{count:,} {noun}{'' if count == 1 else 's'}" for count, noun in counts)
    return (
        f"{arena.size[0]:g} x {arena.size[1]:g} m, {parts}, {mission_for(arena).summary()}, "
        f"{arena.duration:.0f} s"
    )
