"""`swarmgrn arena`: import, list, show, check, generate and shape."""

import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer, echo

from swarmgrn.cli import options
from swarmgrn.cli.output import print_table, tell
from swarmgrn.cli.parsing import check_arena_output, parse_point

if TYPE_CHECKING:
    from swarmgrn import Arena

ArenaFile = Annotated[
    Path | None,
    Option("--out", metavar="FILE.toml", help="The file to write.", show_default="standard output"),
]
ForRobot = Annotated[
    str,
    Option(
        "--conditions",
        help="Scale it for this robot: e-puck2, robotarium, turtlebot3 or a TOML file like them.",
        show_default=False,
    ),
]


def register(app: Typer) -> None:
    group = Typer(no_args_is_help=True, help="Import, list, show, check and make arenas.")
    group.command("import")(import_)
    group.command("list")(list_)
    for command in (show, check, generate, shape):
        group.command()(command)
    app.add_typer(group, name="arena", rich_help_panel=options.ARENAS)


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
            help="Metres across a cell or pixel.",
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
            metavar="N", help="Which floor to use, by its number.", show_default="the likeliest"
        ),
    ] = None,
    despeckle: Annotated[
        bool, Option("--despeckle", help="Drop lone obstacles up to 0.15 m across, as noise.")
    ] = False,
    conditions: ForRobot = "ideal",
) -> None:
    """Make an arena from a map.

    The target takes the widest route from --start to --goal. Without them a long, wide route is
    chosen: on mapped ground, and inside the building or on the track if there is one.
    """
    from arenas.maps.importing import import_with_account
    from sim.robots.scaling import scale_for
    from swarmgrn import MapWarning, load_conditions

    check_arena_output(out)
    ends = parse_point("--start", start), parse_point("--goal", goal)
    scale = scale_for(load_conditions(conditions))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MapWarning)
        try:
            imported = import_with_account(source, cell_size, *ends, despeckle, scale, floor)
        finally:  # a guess at the scale may be what caused an error
            _warn([str(warning.message) for warning in caught])
    arena, account = imported.arena, imported.choice.account
    if imported.choice.guessed_among:
        from swarmgrn.drawing.floors_chart import draw_floors

        picture = _unused_picture(f"{out.with_suffix('') if out else source.stem}-floors")
        draw_floors(imported, picture)
        tell(f"the floors are numbered in {picture}")
    first, last = ("({:.2f}, {:.2f})".format(*arena.targets[0].path[end]) for end in (0, -1))
    tell(f"{account}; the route runs from {first} to {last}")
    _deliver(arena, out, conditions)


def list_() -> None:
    """List the arenas that can be used by name."""
    from arenas.catalog import BUILTIN
    from arenas.generators import GENERATORS
    from sim.missions.reports import tabled
    from swarmgrn import load_arena

    rows = []
    for name in (*BUILTIN, *GENERATORS):
        arena = load_arena(name)
        kind = "built in" if name in BUILTIN else f"generated, as {name}:SEED"
        size = "{:g} x {:g}".format(*arena.size)
        judged = (
            ", ".join(each.name for each in tabled(arena)[1:]) if arena.score else arena.mission
        )
        rows.append((name, kind, size, judged, len(arena.targets), f"{arena.duration:.0f}"))
    print_table(("name", "kind", "size (m)", "mission or score", "targets", "seconds"), rows)


def show(
    arena: options.Arena,
    out: Annotated[
        Path | None,
        Option(metavar="FILE.png", help="A PNG, SVG or PDF file.", show_default="ARENA.png"),
    ] = None,
    conditions: ForRobot = "ideal",
) -> None:
    """Draw an arena with its start area, paths, zones and lamps. Walled-off floor is hatched."""
    from swarmgrn import draw_arena, load_arena

    loaded = load_arena(arena, conditions=conditions)
    out = out or _unused_picture(Path(arena).stem.replace(":", "-"))
    draw_arena(loaded, out)
    tell(f"wrote {out}")


def check(arena: options.Arena, conditions: options.Conditions = "ideal") -> None:
    """Check that an arena can be run, and warn about anything that is too hard for a swarm.

    With --conditions, it also warns if that robot's senses or speed are not up to the task.
    """
    from sim.missions.reports import tabled
    from swarmgrn import check_arena, load_arena

    _warn(check_arena(arena, conditions))
    loaded = load_arena(arena, conditions=conditions)
    print(f"{arena} can be run: {_summary(loaded)}")
    for term, measure in zip(loaded.score, tabled(loaded)[1:], strict=False):
        when = ", at the end" if term.when == "end" else ""
        print(f"  {measure.name}: {measure.meaning}{when}")


def generate(
    kind: Annotated[
        str,
        Argument(
            help="corridor, doors, clutter or open; herd_ and one of the first three; "
            "or for a shape, outline, filled, outline_tunnel or filled_tunnel.",
            show_default=False,
        ),
    ],
    out: ArenaFile = None,
    tightness: Annotated[
        float | None,
        Option(
            metavar="M",
            help="The width of the corridor or doors, the gap between path and clutter, "
            "the least between open discs, or the width of a shape or its tunnel.",
            show_default="1.8, 1.6, 0.75, 3, 4 or 2.6",
        ),
    ] = None,
    seed: options.Seed = 0,
    speed: Annotated[
        float | None, Option(metavar="M/S", help="The target's speed: 0.3, or 0.5 in herding.")
    ] = None,
    conditions: ForRobot = "ideal",
) -> None:
    """Make a random arena."""
    from swarmgrn import generate_arena

    check_arena_output(out)
    arena = generate_arena(kind, tightness, seed, speed=speed, conditions=conditions)
    _deliver(arena, out, conditions)


def shape(
    word: Annotated[
        str | None, Argument(help="The word that the swarm is to spell.", show_default=False)
    ] = None,
    picture: Annotated[
        Path | None,
        Option(metavar="FILE", help="A picture whose figure is to be formed, in place of a word."),
    ] = None,
    out: ArenaFile = None,
    robots: Annotated[
        int | None,
        Option(metavar="N", help="The number of robots.", show_default="about 60 a letter"),
    ] = None,
    width: Annotated[
        float | None,
        Option(metavar="M", help="The figure's longer side.", show_default="to suit the robots"),
    ] = None,
    outline: Annotated[
        bool, Option("--outline", help="Stand on the figure's outline, rather than fill it.")
    ] = False,
    invert: Annotated[
        bool, Option("--invert", help="Swap the picture's figure and its ground.")
    ] = False,
    conditions: options.Conditions = "ideal",
) -> None:
    """Make an arena in which the swarm spells a word or forms a picture."""
    from swarmgrn import InputError, shape_arena

    if word and re.search(r"\.(png|jpe?g|bmp|gif|p[bgp]m|tiff?|webp|svg)$", word.lower()):
        raise InputError(f"{word} looks like a file; to form that picture, put --picture before it")
    check_arena_output(out)
    arena = shape_arena(
        word,
        picture=picture,
        robots=robots,
        width=width,
        fill=not outline,
        conditions=conditions,
        invert=invert,
    )
    _deliver(arena, out, conditions)


def _unused_picture(stem: str) -> Path:
    """Find an unused default name, so that no file is replaced, such as the imported map."""
    path, copies = Path(f"{stem}.png"), 1
    while path.exists():
        copies += 1
        path = Path(f"{stem}-{copies}.png")
    return path


def _deliver(arena: "Arena", out: Path | None, conditions: str) -> None:
    from arenas.toml_format import format_arena
    from swarmgrn import check_arena, save_arena

    _warn(check_arena(arena, conditions))
    if out:
        save_arena(arena, out)
        tell(f"wrote {out}: {_summary(arena)}")
    else:
        echo(format_arena(arena).encode(), nl=False)  # TOML is UTF-8 in every locale


def _warn(messages: list[str]) -> None:
    for message in messages:
        tell(f"warning: {message}")


def _summary(arena: "Arena") -> str:
    from sim.missions.catalog import mission_for

    counts = [(len(arena.obstacles), "obstacle"), (arena.robots.count, "robot")]
    optional = (arena.targets, "target"), (arena.zones, "zone"), (arena.lamps, "lamp")
    counts += [(len(parts), noun) for parts, noun in optional if parts]
    parts = ", ".join(f"{count:,} {noun}{'' if count == 1 else 's'}" for count, noun in counts)
    return (
        f"{arena.size[0]:g} x {arena.size[1]:g} m, {parts}, {mission_for(arena).summary()}, "
        f"{arena.duration:.0f} s"
    )
