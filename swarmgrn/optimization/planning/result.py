"""What `plan` gives back."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from arenas.arena import Arena
from arenas.inputs.files import PathLike, write_csv
from evolve.analysis.decision import knee
from evolve.settings import one_of, whole
from swarmgrn.optimization.planning.escort import escorted

PICKS = ("shortest", "knee", "smoothest")


@dataclass(frozen=True, eq=False)
class Plan:
    """A front of `paths`, each rows of (x, y), from the shortest to the smoothest.

    Less `smoothness` is smoother. With the encoding `turns` it is the bending, the integral of the
    squared curvature; with `columns` it is the thesis's mean angle of turn.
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
        """The place in the front of the `shortest`, `knee` or `smoothest` path. A place stays."""
        last = len(self.paths) - 1
        if not isinstance(pick, str):
            return whole("pick", pick, 0, last)
        places = 0, knee(np.column_stack([self.lengths, self.smoothness])), last
        return places[PICKS.index(one_of("pick", pick, PICKS))]

    def path(self, pick: str | int = "shortest") -> np.ndarray:
        return self.paths[self.index(pick)]

    def escorted(self, pick: str | int = "shortest") -> Arena:
        """The arena with one target, which follows that path, and the robots starting beside it."""
        return escorted(self.arena, self.path(pick))

    def save(self, path: PathLike, *, pick: str | int = "shortest") -> None:
        """Write one path as CSV, in rows of x and y."""
        write_csv(path, ["x", "y"], self.path(pick).tolist())

    def save_front(self, path: PathLike) -> None:
        """Write every path as CSV, a row for each point."""
        scored: Any = zip(self.paths, self.lengths.tolist(), self.smoothness.tolist(), strict=True)
        rows = (
            [index, length, smoothness, *point]
            for index, (points, length, smoothness) in enumerate(scored)
            for point in points.tolist()
        )
        write_csv(path, ["path", "length", "smoothness", "x", "y"], rows)

    def plot(self, path: PathLike) -> None:
        """Draw the paths in the arena, beside their front, as PNG, SVG or PDF."""
        from swarmgrn.optimization.planning.picture import draw_plan  # Matplotlib is slow to load

        draw_plan(self, path)
