"""The small problems of Wang's thesis (2011), and ZDT with its optimum moved off the bounds."""

from functools import partial

import numpy as np

from evolve.analysis.fronts import curve
from evolve.function_problem import FunctionProblem
from evolve.problem import BoundedProblem, Box
from evolve.problems import classics, zdt

SHIFT = 0.35
Columns = tuple[np.ndarray, np.ndarray]


def schaffer1() -> BoundedProblem:
    """SCH, in Wang's narrower bounds."""
    problem = classics.sch()
    problem.bounds = Box(-5, 7)
    return problem


def _schaffer2(x: np.ndarray) -> Columns:
    return np.select([x <= 1, x <= 3, x <= 4], [-x, x - 2, 4 - x], x - 4), (x - 5) ** 2


def schaffer2() -> FunctionProblem:
    return FunctionProblem(
        function=lambda rows: _schaffer2(rows[:, 0]),
        bounds=Box(-5, 10),
        front=curve(_schaffer2, 1, 5),
        vectorized=True,
    )


def _binh2(x: np.ndarray, y: np.ndarray) -> Columns:
    return 4 * x**2 + 4 * y**2, (x - 5) ** 2 + (y - 5) ** 2


def _binh2_constraints(x: np.ndarray, y: np.ndarray) -> Columns:
    return (x - 5) ** 2 + y**2 - 25, 7.7 - (x - 8) ** 2 - (y + 3) ** 2


def binh2() -> FunctionProblem:
    """Binh and Korn 1997."""
    return FunctionProblem(
        function=lambda rows: _binh2(*rows.T),
        constraints=lambda rows: _binh2_constraints(*rows.T),
        bounds=Box([0, 0], [5, 3]),
        front=curve(lambda x: _binh2(x, x.clip(max=3)), 0, 5),
        vectorized=True,
    )


def _shifted(name: str, *, dimension: int = 30) -> FunctionProblem:
    """A ZDT problem with its optimum at x2 = x3 = ... = 0.35, where clamping cannot find it."""
    plain = zdt.PROBLEMS[name](dimension=dimension)

    def folded(rows: np.ndarray) -> np.ndarray:
        return np.column_stack([rows[:, 0], abs(rows[:, 1:] - SHIFT) / (1 - SHIFT)])

    def gradients(rows: np.ndarray) -> np.ndarray:
        assert plain.gradients is not None
        slopes = plain.gradients(folded(rows))
        slopes[:, :, 1:] *= np.sign(rows[:, None, 1:] - SHIFT) / (1 - SHIFT)
        return slopes

    return FunctionProblem(
        function=lambda rows: plain.evaluate(folded(rows)),
        gradients=gradients,
        bounds=plain.bounds,
        front=plain.front,
        vectorized=True,
    )


PROBLEMS = {
    "schaffer1": schaffer1,
    "schaffer2": schaffer2,
    "binh2": binh2,
    "deb": classics.PROBLEMS["constr"],
    **{f"shifted-{name}": partial(_shifted, name) for name in ("zdt1", "zdt2", "zdt3")},
}
