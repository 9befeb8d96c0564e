"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

ARENA_HELP = (
    "An arena file, a built-in name such as tunnel, or a generated arena and its seed, as in "
    "doors:7. `swarmgrn arena list` shows the names."
)
CONTROLLER_HELP = (
    "A controller's file, a run's folder, a built-in name such as grn-1 or chocolate, or a "
    "written form such as 'ANDN(p1, p2; 0.4)' or 'ahead = 1; avoid = 1'."
)

Arena = Annotated[str, Argument(help=ARENA_HELP, show_default=False)]
Arenas = Annotated[
    list[str], Argument(help=f"{ARENA_HELP} doors:1-8 is a range of seeds.", show_default=False)
]
Controller = Annotated[str, Argument(help=CONTROLLER_HELP, show_default=False)]
Conditions = Annotated[
    str,
    Option(
        help="The robot: ideal, realistic, argos, e-puck2, robotarium, turtlebot3 or a TOML file."
    ),
]
RealRobot = Annotated[
    str | None,
    Option(
        help="The robot: realistic, a preset, or a TOML file of conditions.",
        show_default="the run's own, or realistic",
    ),
]
Robots = Annotated[int | None, Option(help="How many robots, in place of the arena's count.")]
Seed = Annotated[int, Option(help="The same seed gives the same result.")]
Json = Annotated[bool, Option("--json", help="Print JSON in place of a table.")]

RunFolder = Annotated[Path, Option("--out", help="The folder for the results.", show_default=False)]
Evaluations = Annotated[
    int, Option(help="The budget. An evaluation runs one candidate once on each arena.")
]
Fitness = Annotated[
    str,
    Option(
        help="What to optimise: swarm, the mission's own fitness; pattern, the shape of a "
        "network's contour, without robots; or the name of a measure."
    ),
]
Gains = Annotated[
    str | None,
    Option(
        help="free also tunes the gains of sensing and steering; fixed leaves them alone.",
        show_default="free",
    ),
]
Workers = Annotated[int | None, Option(help="How many cores to use.", show_default="all")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
]
Device = Annotated[
    str, Option(help="cpu, or cuda for an NVIDIA GPU, which suits thousands of episodes.")
]
Resume = Annotated[bool, Option("--resume", help="Finish the interrupted run in --out.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace what --out already holds.")]
