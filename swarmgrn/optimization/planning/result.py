"""What `plan` gives back."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from arenas.arena import Arena
from arenas.inputs.files import PathLike, write_csv
from evolve.analysis.decision import knee
from evolve.settings import one_of, whole
from swarmgrn.optimization.planning.escort import escorted
from swarmgrn.tables import dataframe, html_table

if TYPE_CHECKING:
    import pandas as pd

PICKS = ("shortest", "knee", "smoothest")


@dataclass(frozen=True, eq=False)
class Plan:
    """A front of paths, from the shortest to the smoothest.

    Attributes:
        paths: Each is rows of (x, y), in metres.
        lengths: The length of each path, in metres.
        smoothness: The smoothness of each path; less is smoother. With the encoding `turns` it is
            the bending, the integral of the squared curvature. With `columns` it is Wang's mean
            angle of turn.
        arena: Where the paths run.
        clearance: The distance that they keep from every wall, in metres.
        encoding: `turns` or `columns`.
        algorithm: The name of the algorithm that searched.
        evaluations: How many paths it tried.
    """

    paths: tuple[np.ndarray, ...] = field(repr=False)
    lengths: np.ndarray
    smoothness: np.ndarray
    arena: Arena = field(repr=False)
    clearance: float
    encoding: str
    algorithm: str
    evaluations: int

    def index(self, pick: str | int = "shortest") -> int:
        """Return a path's index in the front, counted from 0.

        Args:
            pick: `shortest`, `knee`, `smoothest`, or an index, which is checked and returned.
        """
        last = len(self.paths) - 1
        if not isinstance(pick, str):
            return whole("pick", pick, 0, last)
        indices = 0, knee(np.column_stack([self.lengths, self.smoothness])), last
        return indices[PICKS.index(one_of("pick", pick, PICKS))]

    def path(self, pick: str | int = "shortest") -> np.ndarray:
        """One path, as rows of (x, y).

        Args:
            pick: `shortest`, `knee`, `smoothest`, or an index into the front.
        """
        return self.paths[self.index(pick)]

    def escorted(self, pick: str | int = "shortest") -> Arena:
        """The arena with one target, which follows a path, and the robots starting beside it.

        Args:
            pick: `shortest`, `knee`, `smoothest`, or an index into the front.
        """
        return escorted(self.arena, self.path(pick))

    def save(self, path: PathLike, *, pick: str | int = "shortest") -> None:
        """Write one path as CSV, in rows of x and y.

        Args:
            path: The file.
            pick: `shortest`, `knee`, `smoothest`, or an index into the front.
        """
        write_csv(path, ["x", "y"], self.path(pick).tolist())

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The header `path, length, smoothness, x, y`, and a row for each point of each path."""
        rows = [
            [*scores, *point]
            for scores, points in zip(self._scores(), self.paths, strict=True)
            for point in points.tolist()
        ]
        return ["path", "length", "smoothness", "x", "y"], rows

    def to_dataframe(self) -> "pd.DataFrame":
        """The table as a DataFrame. It needs pandas."""
        return dataframe(*self.table())

    def save_front(self, path: PathLike) -> None:
        """Write the table of every path as CSV.

        Args:
            path: The file.
        """
        write_csv(path, *self.table())

    def plot(self, path: PathLike) -> None:
        """Draw the paths in the arena, beside their front.

        Args:
            path: A name that ends in .png, .svg or .pdf.
        """
        from swarmgrn.optimization.planning import picture  # Matplotlib is slow to load.

        front = self.paths, self.lengths, self.smoothness, {p: self.index(p) for p in PICKS}
        search = f"{self.algorithm}, {self.evaluations:,} evaluations"
        view = picture.PlanView(self.arena, *front, self.clearance, self.encoding, search)
        picture.draw_plan(view, path)

    def _scores(self) -> list[tuple[int, float, float]]:
        pairs = zip(self.lengths.tolist(), self.smoothness.tolist(), strict=True)
        return [(index, *pair) for index, pair in enumerate(pairs)]

    def _repr_html_(self) -> str:
        from swarmgrn.drawing.inline import html_picture

        table = html_table(["path", "length (m)", "smoothness"], self._scores())
        return html_picture(self.plot) + table
