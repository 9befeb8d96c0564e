"""Tuning a controller of fixed shape, as a problem that any algorithm can search."""

import weakref
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError, unknown
from evolve.population import Scores
from evolve.problem import Box
from sim.robots.conditions import ConditionsLike
from swarmgrn.control.catalog import ControllerLike, load_controller
from swarmgrn.control.rivals.baseline import Baseline, bounds_of
from swarmgrn.control.upper_layer import draws_a_pattern
from swarmgrn.design.problem import THETA_DECIMALS
from swarmgrn.design.tuning_figures import FIGURES, MeanFigures
from swarmgrn.episodes.scenarios import load_scenarios
from swarmgrn.networks.alphabet import encode_variants
from swarmgrn.networks.network import Network
from swarmgrn.runs.pools import open_pool, share


class TuningProblem:
    """The variables are a network's thetas or a baseline's parameters.

    `objectives` are minimised, and `limits` are upper bounds. Each is a mean over the arenas of:
    the `swarm` or `pattern` fitness; `escapes`, which is 1 - entrapped; `travel`, the metres that a
    robot covers; `breaches`, `wall_contacts` or `robot_contacts`.
    """

    budget = 20_000

    def __init__(
        self,
        controller: ControllerLike,
        arenas: ArenaLike | Iterable[ArenaLike],
        *,
        objectives: str | Sequence[str] = "swarm",
        limits: Mapping[str, float] | None = None,
        conditions: ConditionsLike = "ideal",
        robots: int | None = None,
        seed: int = 0,
        workers: int | None = None,
        scheduler: Any = None,
    ) -> None:
        self.objectives = [objectives] if isinstance(objectives, str) else list(objectives)
        self.limits = {
            name: values.number(name, limit, 0, 1e12) for name, limit in (limits or {}).items()
        }
        wanted = {*self.objectives, *self.limits}
        for name in sorted(wanted - set(FIGURES)):
            raise unknown("objective or limit", name, FIGURES)
        if not self.objectives:
            raise InputError("objectives: choose at least one")
        self.shape = _tunable(controller, "pattern" in wanted)
        self.name = f"tuning {self.shape}"
        self.bounds = _bounds(self.shape)
        self.scenarios = load_scenarios(arenas, robots, conditions)
        names = [*self.objectives, *self.limits]
        build = partial(MeanFigures, self.shape, names, self.scenarios, values.seed(seed))
        resources = ExitStack()
        weakref.finalize(self, resources.close)
        self._score = share(
            resources.enter_context(open_pool(workers, scheduler)), build, self.scenarios
        )

    def controller(self, variables: ArrayLike) -> Network | Baseline:
        """The controller that one row of variables stands for."""
        rounded = np.round(np.asarray(variables, dtype=float), THETA_DECIMALS).tolist()
        if isinstance(self.shape, Network):
            return self.shape.with_thetas(rounded)
        return Baseline(self.shape.kind, tuple(rounded), self.shape.gains)

    def evaluate(self, variables: ArrayLike, /) -> Scores:
        """A network that draws no pattern scores infinity."""
        rows = np.round(np.array(variables, dtype=float, ndmin=2), THETA_DECIMALS)
        if rows.shape[1:] != self.bounds.lower.shape or (self.bounds.clip(rows) != rows).any():
            raise InputError(f"expected rows of {len(self.bounds.lower)} variables, within bounds")
        valid = np.ones(len(rows), bool)
        if isinstance(self.shape, Network):
            valid = draws_a_pattern(encode_variants(self.shape, rows))
        figures = np.full((len(rows), len(self.objectives) + len(self.limits)), np.inf)
        if valid.any():
            figures[valid] = self._score(rows[valid])
        objectives, limited = np.split(figures, [len(self.objectives)], axis=1)
        return Scores(objectives, limited - list(self.limits.values()))


def _tunable(controller: ControllerLike, needs_pattern: bool) -> Network | Baseline:
    loaded = load_controller(controller)
    if isinstance(loaded, Network) and not loaded.genes:
        raise InputError(f"{loaded} has no theta to tune")
    if isinstance(loaded, Baseline) and needs_pattern:
        raise InputError(f"{loaded} draws no pattern, so it has no pattern fitness")
    if not isinstance(loaded, Network | Baseline):
        raise InputError("only a network or a baseline can be tuned")
    return loaded


def _bounds(shape: Network | Baseline) -> Box:
    if isinstance(shape, Baseline):
        return Box(*np.transpose(list(bounds_of(shape.kind).values())))
    upper = [gene.part.max_theta for gene in shape.genes]
    return Box(np.zeros(len(upper)), upper)
