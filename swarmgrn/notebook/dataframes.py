"""Any result as a pandas DataFrame."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from arenas.inputs.errors import InputError
from sim.frames import Frame
from sim.measures import Measures
from sim.missions.reports import own_metrics
from swarmgrn.control.catalog import describe
from swarmgrn.design.outcome import Evolution
from swarmgrn.design.tuning import Tuned
from swarmgrn.episodes.episode import Episode
from swarmgrn.episodes.recording import Recording
from swarmgrn.tables import dataframe, load_pandas

if TYPE_CHECKING:
    import pandas as pd

KINDS = ("robot", "failed", "target")  # The values of the column `kind`, as in a trace.


def to_dataframe(result: object) -> "pd.DataFrame":
    """A result as a table. This needs pandas, which swarmgrn does not install.

    Args:
        result: `Measures`, or a list of them, give a row for each episode, as does a
            `Comparison`. An `Evolution` gives a row for each network on its front, and `Tuned`
            one row. A `Recording`, a `Frame` or a list of frames gives a row for each body at
            each step, with any loads, glow and genes, and an `Episode` those of its present
            step. Anything with a `to_dataframe` method gives what that does.
    """
    if hasattr(result, "to_dataframe"):
        return result.to_dataframe()
    match result:
        case Evolution():
            return dataframe(*front_table(result))
        case Tuned():
            return dataframe(result._fields, [(describe(result.controller), result.fitness)])
        case Measures() | Frame():
            return to_dataframe([result])
        case Episode():
            return _bodies([result.frame()])
        case Recording():
            return _bodies(result)
        case list() | tuple() if all(isinstance(each, Measures) for each in result):
            rows = [own_metrics(each) for each in result]
            header = list(dict.fromkeys(name for row in rows for name in row))
            return dataframe(header, ([row.get(name) for name in header] for row in rows))
        case list() | tuple() if all(isinstance(each, Frame) for each in result):
            return _bodies(result)
    raise InputError(
        f"cannot make a table of this {type(result).__name__}; give a result, such as that of "
        "simulate_many, evolve or compare, or a recording"
    )


def front_table(evolution: Evolution) -> tuple[list[str], list[list[object]]]:
    (*header, last), rows = evolution.table()
    marked = zip(rows, evolution.front, strict=True)
    return [*header, "chosen", last], [[*r[:-1], c is evolution.chosen, r[-1]] for r, c in marked]


def _bodies(frames: Iterable[Frame]) -> "pd.DataFrame":
    """Tabulate each body in each frame. It is built by column, which is much faster."""
    pandas = load_pandas()
    times: list[np.ndarray] = []
    kinds, ids, positions = [], [], []
    layers: dict[str, list[np.ndarray]] = {}
    for frame in frames:
        robots, targets = len(frame.robots), len(frame.targets)
        if not times:
            layers = {name: [] for name in frame.layers}
        for name, column in layers.items():
            column += [frame.layers.get(name, np.full(robots, np.nan)), np.full(targets, np.nan)]
        times.append(np.full(robots + targets, frame.time))
        kinds += [frame.failed.astype(np.int8), np.full(targets, KINDS.index("target"), np.int8)]
        ids += [np.arange(robots), np.arange(targets)]
        positions += [frame.robots, frame.targets]
    x, y = np.concatenate(positions).T
    kind = pandas.Categorical.from_codes(np.concatenate(kinds), KINDS)
    columns = {"time": np.concatenate(times), "kind": kind, "id": np.concatenate(ids)}
    levels = {name: np.concatenate(column) for name, column in layers.items()}
    return pandas.DataFrame(columns | {"x": x, "y": y} | levels)
