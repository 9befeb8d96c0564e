"""Opening a log of any kind."""

import os
from pathlib import Path

from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike
from swarmgrn.logs.bag import read_bag
from swarmgrn.logs.csv_file import read_csv
from swarmgrn.logs.log import Log
from swarmgrn.logs.units import read_units

TABLES, BAGS = (".csv", ".tsv"), (".bag", ".db3", ".mcap")
BAG_INDEX = "metadata.yaml"  # The folder of a ROS 2 bag holds this file.


def read_log(path: PathLike, units: str = "", topics: str = "") -> Log:
    with located("units"):
        factors = read_units(units)
    file = Path(path)
    with located(path):
        if _is_bag(file) and file.exists():
            return read_bag(file.parent if file.name == BAG_INDEX else file, factors, topics)
        if file.is_dir():
            raise InputError(f"is a folder with no {BAG_INDEX}, so it is not a ROS 2 bag")
        return read_csv(path, factors)


def looks_like_log(source: PathLike) -> bool:
    return Path(source).suffix.lower() in TABLES or _is_bag(Path(source))


def _is_bag(path: Path) -> bool:
    # Unlike Path.exists, os.path.exists takes a name that is too long, as an expression may be.
    has_index = path.name == BAG_INDEX or os.path.exists(path / BAG_INDEX)  # noqa: PTH110
    return has_index or path.suffix.lower() in BAGS
