"""What `minimize` gives back."""

from dataclasses import dataclass, field

import numpy as np

from arenas.inputs.files import PathLike, write_csv
from evolve.population import Population
from evolve.problem import BoundedProblem


@dataclass(frozen=True, eq=False)
class Optimization:
    """The front: a row of `variables`, `objectives` and `violation` for each distinct best score,
    in the order of the objectives. With one objective that is one row.

    `population` holds the same three arrays for the whole last population. `notes` says what else
    a reader should know.
    """

    variables: np.ndarray = field(repr=False)
    objectives: np.ndarray
    violation: np.ndarray = field(repr=False)
    population: Population = field(repr=False)
    problem: BoundedProblem
    algorithm: str
    evaluations: int
    notes: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        """If not, the front holds the least infeasible points that were found."""
        return not self.violation.any()

    def table(self) -> tuple[list[str], list[list[float]]]:
        """The header `x1, ..., f1, ..., violation`, and the rows."""
        widths = {"x": self.variables.shape[1], "f": self.objectives.shape[1]}
        header = [f"{letter}{k + 1}" for letter, width in widths.items() for k in range(width)]
        rows = np.column_stack([self.variables, self.objectives, self.violation])
        return [*header, "violation"], rows.tolist()

    def save(self, path: PathLike) -> None:
        """Write the front as CSV."""
        write_csv(path, *self.table())

    def plot(self, path: PathLike) -> None:
        """Draw the front, over the true one where that is known, as PNG, SVG or PDF."""
        from swarmgrn.optimization.front_plot import plot_front  # Matplotlib is slow to load

        plot_front(self, path)
