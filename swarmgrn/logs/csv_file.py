"""Reading a trace, or any CSV file with a row for each body and time."""

import math
import re
import unicodedata
from collections import defaultdict
from datetime import UTC, datetime
from functools import lru_cache

import numpy as np

from arenas.inputs.errors import InputError, either, located, quote, unknown
from arenas.inputs.files import PathLike, read_text
from arenas.inputs.table import CsvTable
from swarmgrn.logs.log import HEADING, TIME, BodyLog, Log, is_target
from swarmgrn.logs.units import FACTORS, Units, unit_symbol

MAX_BYTES = 200_000_000
REQUIRED = ("time", "id", "x", "y")
KINDS = ("robot", "failed", "target")
SLOWEST_RATE = 0.2  # A log with fewer poses a second is probably not in seconds.

# The columns that hold numbers, with their quantities, in the order of the rows that are read.
_NUMBERS = {
    "time": "time",
    "x": "length",
    "y": "length",
    "heading": "angle",
    "linear": "speed",
    "angular": "turn rate",
    "glow": None,
}
_LINEAR, _ANGULAR, _GLOW, _FAILED = range(4, 8)
_ALIASES = {
    **dict.fromkeys(("t", "timestamp", "stamp"), "time"),
    **dict.fromkeys(("robot", "robot_id", "robot id", "name", "body"), "id"),
    **dict.fromkeys(("theta", "yaw"), "heading"),
    "v": "linear",
    "omega": "angular",
}
_NAMES = "|".join(sorted([*_NUMBERS, "id", "kind", *_ALIASES], key=len, reverse=True))
_UNIT_WORDS = "|".join(unit for units in FACTORS.values() for unit in units)
_COLUMN = re.compile(rf"[#%\s]*({_NAMES})(?:\s*[(\[](.*)[)\]]|[_ ]({_UNIT_WORDS}))?")
_NO_VALUE = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-"}


def read_csv(path: PathLike, units: Units) -> Log:
    """Read a table. A unit in a column's name, as in `x (mm)`, overrides those in `units`."""
    text = read_text(path, MAX_BYTES)
    table = CsvTable(text, lambda cells: {*REQUIRED} <= {*_names(cells)}, ", ".join(REQUIRED))
    with located(f"line {table.header_line}"):
        columns, stated = _columns(table.header, units)
    bodies = _bodies(table, columns)
    if not bodies:
        raise InputError("there is no row below the header")
    latest = max(np.abs(rows[:, TIME]).max() for rows in bodies.values())
    factors = {"time": _epoch_factor(latest)} | stated
    scale = [*(factors.get(name, 1.0) for name in _NUMBERS), 1.0]
    robots, targets = (
        [_track(name, rows * scale) for (kind, name), rows in bodies.items() if kind == wanted]
        for wanted in ("robot", "target")
    )
    log = Log(robots, targets)
    if "time" not in stated:
        _check_seconds(log)
    if "heading" not in stated:
        _check_radians(log)
    return log


def _names(header: list[str]) -> list[str]:
    """Return each column's standard name, or "" to ignore it. A name overrides its aliases."""
    given = [match[1] if (match := _COLUMN.fullmatch(cell)) else "" for cell in header]
    return ["" if _ALIASES.get(name) in given else _ALIASES.get(name, name) for name in given]


def _columns(header: list[str], units: Units) -> tuple[dict[str, int], dict[str, float]]:
    """Return each column's index, and the conversion factor of each whose unit is stated."""
    names, columns, factors = _names(header), {}, {}
    for name in filter(None, names):
        if names.count(name) > 1:
            raise InputError(f"there are two columns for {name}; rename one")
        columns[name] = names.index(name)
        match, quantity = _COLUMN.fullmatch(header[columns[name]]), _NUMBERS.get(name)
        assert match
        if quantity and (symbol := unit_symbol(match[2] or match[3] or "")):
            if symbol not in FACTORS[quantity]:
                raise InputError(
                    f"{name} must be in {either(FACTORS[quantity])}, not {quote(symbol)}"
                )
            factors[name] = FACTORS[quantity][symbol]
        elif quantity in units:
            factors[name] = units[quantity]
    return columns, factors


def _bodies(table: CsvTable, columns: dict[str, int]) -> dict[tuple[str, str], np.ndarray]:
    """Group the rows by kind and name. A row has the raw numbers, and then 1 for a failure."""
    bodies = defaultdict(list)
    indices = [(name, columns.get(name)) for name in _NUMBERS]
    for number, cells in table.rows():
        if not any(cells[k] for name, k in indices[1:] if k is not None):
            continue  # A logger that is stopped may leave a row with only a time.
        try:
            name = _body_name(cells[columns["id"]])
            kind = cells[columns["kind"]].lower() if "kind" in columns else ""
            kind = kind or ("target" if is_target(name) else "robot")
            if kind not in KINDS:
                raise unknown("kind", kind, KINDS)
            if not name:
                raise InputError("id is empty")
            row = [math.nan if k is None else _value(table, n, cells[k]) for n, k in indices]
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
        bodies[kind.replace("failed", "robot"), name].append([*row, kind == "failed"])
    return {key: np.array(rows) for key, rows in bodies.items()}


@lru_cache(4096)
def _body_name(text: str) -> str:
    """Normalise a name, so that Robot1 equals robot1, and 3 equals 3.0."""
    name = unicodedata.normalize("NFKC", text).casefold().removesuffix(".")
    return re.sub(r"^(\d+)[.,]0+$", r"\1", name)


def _value(table: CsvTable, name: str, text: str) -> float:
    if name == "time" and ":" in text:
        return _seconds(text)
    return math.nan if name != "time" and text.lower() in _NO_VALUE else table.number(name, text)


def _seconds(text: str) -> float:
    """Parse an ISO 8601 date and time, or a time of day alone."""
    try:
        moment = datetime.fromisoformat(text if text[4:5] == "-" else f"2000-01-01 {text}")
    except ValueError:
        raise InputError(
            f"time must be seconds, or a moment such as 2025-03-14 09:26:53.5, not {quote(text)}"
        ) from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _epoch_factor(time: float) -> float:
    """Infer the unit of a Unix time from its size, and return its factor. Others get 1."""
    return next((each for each in FACTORS["time"].values() if 9e8 < time * each < 4.2e9), 1.0)


def _track(name: str, rows: np.ndarray) -> BodyLog:
    failed_at = rows[rows[:, _FAILED] > 0, TIME].min(initial=np.inf)
    commands, glows = rows[:, [TIME, _LINEAR, _ANGULAR]], rows[:, [TIME, _GLOW]]
    return BodyLog(name, rows[:, : HEADING + 1], commands, glows, failed_at)


def _check_seconds(log: Log) -> None:
    intervals = np.concatenate([np.diff(each.times) for each in log.robots])
    if len(intervals) > 10 and (usual := np.median(intervals)) > 1 / SLOWEST_RATE:
        unit = next((u for u, f in FACTORS["time"].items() if usual * f < 1), "ns")
        raise InputError(
            f"poses are {usual:g} apart in time, which is long for seconds; "
            f"give --units {unit}, or --units s if they are seconds"
        )


def _check_radians(log: Log) -> None:
    """Refuse headings that look like degrees. Radians pass a full turn only gradually."""
    for each in log.robots:
        headings = each.poses[np.isfinite(each.poses[:, HEADING]), HEADING]
        largest = np.abs(headings).max(initial=0)
        if 7 < largest <= 360 and (abs(headings[0]) > 7 or np.abs(np.diff(headings)).max() > 7):
            raise InputError(
                f"the heading of {quote(each.name)} reaches {largest:g}, which looks like degrees; "
                "give --units deg, or --units rad if they are radians"
            )
