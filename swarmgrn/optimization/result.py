"""What `minimize` gives back."""

import pickle
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NoReturn, Self

import numpy as np

from arenas.inputs.files import PathLike, write_csv
from evolve.function_problem import FunctionProblem
from evolve.population import Population
from evolve.problem import BoundedProblem
from evolve.settings import SettingError
from swarmgrn.optimization.adapters import variables_of
from swarmgrn.optimization.history import History
from swarmgrn.tables import dataframe, html_table, html_text

if TYPE_CHECKING:
    import pandas as pd

BUDGET, TIME, CALLBACK, INTERRUPT = "budget", "time_limit", "callback", "interrupt"
_NO_HISTORY = History(np.empty(0, dtype=int), (), np.empty(0), ())


@dataclass(frozen=True, eq=False)
class Optimization:
    """The front that a search found, with a row for each distinct score, the best f1 first.

    With one objective that is one row.

    Attributes:
        variables: A row for each point. The array holds floats, integers or Booleans if all the
            variables are of that kind, and else objects.
        objectives: A row for each point, as the problem gives them, maximised or not.
        violation: How far each point breaks the constraints.
        population: The same three arrays for the whole last population.
        problem: What was searched. A pickle keeps only its name and bounds if it cannot keep more.
        algorithm: The algorithm's name.
        evaluations: How many were spent.
        notes: Caveats about the result.
        history: The front as the search went on.
        stopped: What ended the search: `budget`, `time_limit`, `callback` or `interrupt` (Ctrl-C).
            It is None in the partial result that a callback receives.
    """

    variables: np.ndarray = field(repr=False)
    objectives: np.ndarray
    violation: np.ndarray = field(repr=False)
    population: Population = field(repr=False)
    problem: BoundedProblem
    algorithm: str
    evaluations: int
    notes: tuple[str, ...]
    history: History = field(default=_NO_HISTORY, repr=False, kw_only=True)
    stopped: str | None = field(default=BUDGET, kw_only=True)

    @property
    def feasible(self) -> bool:
        """Whether the front is feasible. If not, it holds the least infeasible points found."""
        return not self.violation.any()

    @property
    def names(self) -> tuple[str, ...]:
        """The variables' names: those that `bounds` gave, or x1, x2 and so on."""
        variables = variables_of(self.problem)
        count = self.variables.shape[1]
        return variables.names if variables else tuple(f"x{k + 1}" for k in range(count))

    @property
    def designs(self) -> list[dict[str, Any]]:
        """Each point's variables, by name."""
        return [dict(zip(self.names, row, strict=True)) for row in self.variables.tolist()]

    def uninterrupted(self) -> Self:
        """Return this result, or raise KeyboardInterrupt if Ctrl-C cut the search short."""
        if self.stopped == INTERRUPT:
            raise KeyboardInterrupt
        return self

    def table(self) -> tuple[list[str], list[list]]:
        """The header `x1, ..., f1, ..., violation`, and the rows."""
        header = [*self.names, *(f"f{k + 1}" for k in range(self.objectives.shape[1])), "violation"]
        scores = np.column_stack([self.objectives, self.violation]).tolist()
        return header, [x + f for x, f in zip(self.variables.tolist(), scores, strict=True)]

    def to_dataframe(self) -> "pd.DataFrame":
        """The table as a DataFrame. It needs pandas."""
        return dataframe(*self.table())

    def save(self, path: PathLike) -> None:
        """Write the front as CSV.

        Args:
            path: The file.
        """
        write_csv(path, *self.table())

    def plot(self, path: PathLike) -> None:
        """Draw the front, over the true one where that is known.

        Args:
            path: A name that ends in .png, .svg or .pdf.
        """
        from swarmgrn.optimization import front_plot  # Matplotlib is slow to load.

        front = front_plot.Front(
            self._title(), self.notes, self.objectives, self.history.maximized, self.feasible
        )
        width = self.objectives.shape[1]
        if width == 1:
            best = self._normalised(self.variables)
            last = self._normalised(self.population.variables)
            front_plot.plot_best_point(path, front, self.names, best[0], last)
            return
        known = width <= 3 and not any(self.history.maximized)
        true = self.problem.reference_front(1000 * (width - 1)) if known else None
        front_plot.plot_front(path, front, true)

    def _title(self) -> str:
        return f"{self.algorithm} on {self.problem.name}, {self.evaluations:,} evaluations"

    def _normalised(self, values: np.ndarray) -> np.ndarray:
        """Scale each variable to [0, 1] between its bounds."""
        variables, box = variables_of(self.problem), self.problem.bounds
        if variables:
            values, box = variables.encode(values), variables.extremes
        return (values - box.lower) / np.where(box.span > 0, box.span, 1)

    def _repr_html_(self) -> str:
        from swarmgrn.drawing.inline import html_picture

        table = html_table(*self.table(), caption=self._title())
        notes = "".join(f"<p>{html_text(note)}</p>" for note in self.notes)
        return (html_picture(self.plot) if len(self.objectives) > 1 else "") + table + notes

    def __getstate__(self) -> dict[str, Any]:
        try:
            pickle.dumps(self.problem)
        except Exception:  # Lambdas, local classes and open files each raise another kind.
            return vars(self) | {"problem": _without_objective(self.problem)}
        return vars(self)


def _without_objective(problem: BoundedProblem) -> BoundedProblem:
    kept = {key: getattr(problem, key) for key in ("bounds", "name", "note", "budget")}
    return FunctionProblem(function=_missing_objective, variables=variables_of(problem), **kept)


def _missing_objective(_: Any) -> NoReturn:
    raise SettingError("this result was pickled without its objective, which cannot be pickled")
