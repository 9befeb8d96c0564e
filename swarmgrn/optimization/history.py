"""The history of a search's front, as the evaluations were spent."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from arenas.inputs.files import PathLike, write_csv
from evolve.analysis.indicators import hypervolume
from swarmgrn.tables import dataframe

if TYPE_CHECKING:
    import pandas as pd

MAX_HYPERVOLUME_OBJECTIVES = 5  # The cost grows exponentially with the number of objectives.
CORNER = 1.1  # The hypervolume's reference point, in each scaled objective.


@dataclass(frozen=True, eq=False)
class History:
    """A search's front after its first generation, after each further 5% or so, and at its end.

    Attributes:
        evaluations: How many had been spent at each entry.
        fronts: The objectives of the front at each entry, a row for each of its points.
        violation: The least violation at each entry; 0 once a feasible point is known.
        maximized: For each objective, whether it was maximised.
    """

    evaluations: np.ndarray
    fronts: tuple[np.ndarray, ...] = field(repr=False)
    violation: np.ndarray = field(repr=False)
    maximized: tuple[bool, ...] = field(repr=False)

    @cached_property
    def best(self) -> np.ndarray:
        """The best value of each objective, as (entry, objective). NaN while none is feasible."""
        best = [np.where(self.maximized, f.max(axis=0), f.min(axis=0)) for f in self.fronts]
        return np.where(self.violation[:, None] == 0, best, np.nan)

    @cached_property
    def hypervolume(self) -> np.ndarray | None:
        """The hypervolume at each entry, or None unless there are 2 to 5 objectives.

        Larger is better. The objectives are scaled so that the last front runs from 0 to 1, and the
        reference point is 1.1. It shows how one search converges, and cannot compare two.
        """
        if not 2 <= len(self.maximized) <= MAX_HYPERVOLUME_OBJECTIVES:
            return None
        halves = [np.where(self.maximized, -front, front) / 2 for front in self.fronts]
        ideal, span = halves[-1].min(axis=0), np.ptp(halves[-1], axis=0)
        span, corner = np.where(span > 0, span, 1), np.full(len(ideal), CORNER)
        volumes = [hypervolume((front - ideal) / span, corner) for front in halves]
        return np.where(self.violation == 0, volumes, 0)

    def table(self) -> tuple[list[str], list[list]]:
        """The header `evaluations, points, best f1, ..., violation, hypervolume`, and the rows."""
        columns: dict[str, list] = {"evaluations": self.evaluations.tolist()}
        columns["points"] = [len(front) for front in self.fronts]
        for k, values in enumerate(self.best.T):
            columns[f"best f{k + 1}"] = [None if np.isnan(v) else v for v in values.tolist()]
        columns["violation"] = self.violation.tolist()
        if self.hypervolume is not None:
            columns["hypervolume"] = self.hypervolume.tolist()
        return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]

    def to_dataframe(self) -> "pd.DataFrame":
        """The table as a DataFrame. It needs pandas."""
        return dataframe(*self.table())

    def save(self, path: PathLike) -> None:
        """Write the table as CSV.

        Args:
            path: The file.
        """
        write_csv(path, *self.table())

    def plot(self, path: PathLike) -> None:
        """Draw the convergence: the hypervolume or the best values, and any violation.

        Args:
            path: A name that ends in .png, .svg or .pdf.
        """
        from swarmgrn.optimization.convergence_plot import plot_convergence  # It loads slowly.

        plot_convergence(path, self.evaluations, self.best, self.violation, self.hypervolume)

    def _repr_html_(self) -> str:
        from swarmgrn.drawing.inline import html_picture

        return html_picture(self.plot)
