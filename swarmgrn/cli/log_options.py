"""Arguments and options that `score` and `calibrate` share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Log = Annotated[
    Path, Argument(help="A CSV file, a trace, or a ROS bag's file or folder.", show_default=False)
]
Units = Annotated[
    str,
    Option(
        help="The log's units if not metres, seconds and radians, as in mm,ms,deg or mm/s,deg/s.",
        show_default=False,
    ),
]
Topics = Annotated[
    str,
    Option(
        help="The topics to read from a ROS bag, as in '/mocap/*,*/cmd_vel'.",
        show_default="all poses and commands",
    ),
]
