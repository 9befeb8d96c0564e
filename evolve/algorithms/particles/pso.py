"""Particle swarms for one objective and for several, plain and with a gradient term.

They follow the 2025 thesis "Searching Solutions for Constrained Multi-Objective Optimization
Problems Using Particle Swarm Optimization with gradient information". Our copy of it has no
parameter values, and gives only the aim of the gradient method.
"""

from collections.abc import Callable
from functools import partial
from typing import Unpack

import numpy as np

from evolve.algorithms.particles.boundaries import PenaltyBoundary, Transform
from evolve.algorithms.particles.descent import FiniteDifferences, descent
from evolve.algorithms.particles.flight import Swarm, SwarmSettings
from evolve.population import Population
from evolve.problem import BoundedProblem, Box
from evolve.selection.archive import Archive
from evolve.selection.grid_archive import GridArchive
from evolve.settings import SettingError, one_of, real, whole

Gradients = Callable[[np.ndarray], np.ndarray]

GRADIENT_WEIGHT = 0.1
MAX_SPEED = 100  # The speed limit in box widths a step, which keeps a diverging swarm finite.


class MOPSO(Swarm):
    """A multi-objective particle swarm with a grid archive.

    The update is v <- inertia v + cognitive U (own best - x) + social U (leader - x), plus a step
    of up to `gradient_weight` times the ranges down the gradients.

    The `continuous` form is x'' + damping x' = cognitive (own best - x) + social (leader - x),
    in steps of `time_step`. `derivatives` is `exact` or `differences`: by default the problem's
    own gradients if it has them. `penalty` and `divisions` are those of the boundary and archive.
    """

    note = "the settings are a reconstruction: none survives in the 2025 PSO thesis"
    default_inertia = 0.4

    def __init__(
        self,
        box: Box,
        *,
        inertia: float | None = None,
        cognitive: float = 1.5,
        social: float = 1.5,
        form: str = "discrete",
        damping: float | None = None,
        time_step: float | None = None,
        gradient_weight: float = 0.0,
        derivatives: str | None = None,
        penalty: float = 100.0,
        divisions: int = 30,
        problem: BoundedProblem | None = None,
        **settings: Unpack[SwarmSettings],
    ) -> None:
        super().__init__(box, **settings)
        self.inertia, self.gain = self._discretised(form, inertia, damping, time_step)
        self.cognitive = real("cognitive", cognitive, 0, 10)
        self.social = real("social", social, 0, 10)
        self.penalty = real("penalty", penalty, 0)
        self.gradient_weight = real("gradient_weight", gradient_weight, 0, 10)
        self.gradients = _exact_gradients(problem, derivatives)
        self.differences: FiniteDifferences | None = None
        if self.gradient_weight:
            self.note = "a reconstruction: the gradient method of the 2025 PSO thesis is lost"

        divisions = whole("divisions", divisions, 1, 10**6)
        self.guides = GridArchive(self.archive.size, divisions, self.rng)
        # With those two boundaries a position differs from the point that is scored, so the front
        # needs an archive of its own.
        if not isinstance(self.boundary, PenaltyBoundary | Transform):
            self.archive: Archive = self.guides

    def _discretised(
        self, form: str, inertia: float | None, damping: float | None, time_step: float | None
    ) -> tuple[float, float]:
        """Return the inertia, and the factor on every pull.

        With u = x and y = x' + a x (equations 3.3 to 3.12), the steps y += h A and then
        u += h (y - a u) are those of the discrete form with inertia 1 - a h and pulls h^2 A.
        """
        if one_of("form", form, ("discrete", "continuous")) == "discrete":
            if damping is not None or time_step is not None:
                raise SettingError("damping and time_step go with the form 'continuous'")
            return real("inertia", self.default_inertia if inertia is None else inertia, 0, 1), 1
        if inertia is not None:
            raise SettingError("the form 'continuous' takes damping in place of inertia")
        step = real("time_step", 1 if time_step is None else time_step, 1e-6, 2)
        damping = 1 - self.default_inertia if damping is None else damping
        return 1 - step * real("damping", damping, 0, 2 / step), step**2

    def _observe(self, rows: np.ndarray, arrivals: Population) -> None:
        positions = self.positions[rows]
        penalties = self.penalty * self.boundary.excess(positions)
        judged = Population(positions, arrivals.objectives + penalties, arrivals.violation)
        if self.evaluations == self.size:
            self.bests = judged
        else:
            better = np.flatnonzero(self._preferred(judged, self.bests[rows]))
            self.bests = self.bests.replaced(rows[better], judged[better])
        self.guides.add(judged)
        if self.archive is not self.guides:
            self.archive.add(arrivals)
        if self.gradient_weight and not self.gradients and not len(self.waiting):
            self.differences = FiniteDifferences(self.members, self.box)

    def _preferred(self, new: Population, old: Population) -> np.ndarray:
        """Less violation wins, then dominance, and then the toss of a coin."""
        gains = (new.objectives < old.objectives).any(axis=1)
        losses = (new.objectives > old.objectives).any(axis=1)
        fitter = np.where(gains == losses, self.rng.random(len(new)) < 0.5, gains)
        return np.where(new.violation == old.violation, fitter, new.violation < old.violation)

    def _breed(self) -> np.ndarray:
        if self.differences and self.differences.remaining:
            if self.differences.remaining < self.budget - self.evaluations:
                return self.differences.probes()
            self.differences = None  # The probes would use up the rest of the budget.
        return super()._breed()

    def _select(self, children: Population) -> None:
        if self.differences and self.differences.remaining:
            self.differences.record(children)
            # In other cases, probes would only crowd the archive.
            if self.single_objective or not self.archive.feasible:
                self.archive.add(children)
        else:
            super()._select(children)

    def _steer(self) -> None:
        own, shared = self.rng.random((2, *self.positions.shape))
        pulls = self.cognitive * own * (self.bests.variables - self.positions)
        pulls += self.social * shared * (self.guides.leaders(self.size) - self.positions)
        if self.gradient_weight:
            lengths = self.gradient_weight * self.rng.random((self.size, 1))
            pulls += lengths * self._descent() * self.boundary.extent
        limit = MAX_SPEED * self.boundary.extent
        self.steps = (self.inertia * self.velocities + self.gain * pulls).clip(-limit, limit)

    def _new_velocities(self, rows: np.ndarray) -> np.ndarray:
        return self.steps[rows]

    def _descent(self) -> np.ndarray:
        points, scored = self.members.variables, self.members.violation < np.inf
        slopes = np.zeros((*self.members.objectives.shape, points.shape[1]))
        if self.differences:
            slopes = self.differences.gradients
        elif self.gradients and scored.any():
            given = np.asarray(self.gradients(points[scored]), dtype=float)
            if given.shape != slopes[scored].shape:
                raise SettingError(
                    f"gradients must give a slope for each of {slopes.shape[1]} objectives and "
                    f"{slopes.shape[2]} variables, not the shape {given.shape[1:]}"
                )
            with np.errstate(over="ignore", invalid="ignore"):
                slopes[scored] = given * self.box.span
        return descent(slopes, points, self.box)


class PSO(MOPSO):
    """With one objective the archive is the best point so far, and it leads every particle."""

    single_objective = True
    default_population = 50
    default_inertia = 0.7

    def _descent(self) -> np.ndarray:
        """Scale the descent by the swarm's spread, as one objective's direction never shrinks."""
        extent = np.where(self.boundary.extent > 0, self.boundary.extent, 1)
        distances = np.linalg.norm((self.guides.leaders(1) - self.positions) / extent, axis=1)
        return super()._descent() * np.median(distances).clip(max=1)


def _exact_gradients(problem: BoundedProblem | None, derivatives: str | None) -> Gradients | None:
    own = problem.gradients if problem else None
    if derivatives is None:
        return own
    if one_of("kind of derivatives", derivatives, ("exact", "differences")) == "differences":
        return None
    if own is None:
        raise SettingError(
            "this problem has no gradients of its own; use derivatives='differences'"
        )
    return own


ALGORITHMS = {
    "pso": PSO,
    "mopso": MOPSO,
    "gradient-pso": partial(PSO, gradient_weight=GRADIENT_WEIGHT),
    "gradient-mopso": partial(MOPSO, gradient_weight=GRADIENT_WEIGHT),
}
