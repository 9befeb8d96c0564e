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
from sim.backend.devices import CPU
from sim.robots.conditions import ConditionsLike
from swarmgrn.control.catalog import ControllerLike, load_controller
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.design.choices import searched_gains
from swarmgrn.design.genomes import DECIMALS, GainSpace, genome_of
from swarmgrn.design.published.tuning_metrics import METRICS, MeanMetrics
from swarmgrn.design.training import Training
from swarmgrn.networks.network import Network
from swarmgrn.runs.pools import check_device, open_pool, share


class TuningProblem:
    """A problem whose variables are a network's thetas or a rival's parameters, then any gains.

    Every candidate meets the same start on each arena, so a score can be repeated.

    Args:
        controller: A network or a rival.
        arenas: The arenas to run on. Each objective is a mean over them.
        objectives: What is minimised: the `swarm` or `pattern` fitness of the published search;
            `escapes`, which is 1 - entrapped; `travel`, the metres that a robot covers;
            `breaches`, `wall_contacts` or `robot_contacts`.
        limits: The most that any of those may be, by name.
        conditions: `ideal`, `realistic`, a preset, a conditions file or `Conditions`.
        robots: The number of robots, in place of each arena's count.
        gains: `fixed`; or `free`, which adds a variable from 0 to 1 for each of `gain_names`: the
            gain's position in its range, on a log scale.
        seed: Picks the starts.
        workers: How many cores to use; by default, all.
        scheduler: A Dask scheduler's address or a `distributed.Client`, in place of `workers`.
        device: `cpu`, or `cuda` to run the episodes on an NVIDIA GPU.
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
        gains: str = "fixed",
        seed: int = 0,
        workers: int | None = None,
        scheduler: Any = None,
        device: str = CPU,
    ) -> None:
        check_device(device, scheduler)
        self.objectives = [objectives] if isinstance(objectives, str) else list(objectives)
        self.limits = {
            name: values.number(name, limit, 0, 1e12) for name, limit in (limits or {}).items()
        }
        wanted = {*self.objectives, *self.limits}
        for name in sorted(wanted - set(METRICS)):
            raise unknown("objective or limit", name, METRICS)
        if not self.objectives:
            raise InputError("objectives: choose at least one")
        self.shape = tunable(controller, "pattern" in wanted, has_gains=gains != "fixed")
        self.name = f"tuning {self.shape}"
        training = Training(arenas, robots, conditions, values.seed(seed))
        self.scenarios, of_network = training.scenarios, isinstance(self.shape, Network)
        self.gain_names = searched_gains(gains, "whole", training, of_network, revision=1)
        self._space = GainSpace(self.gain_names, training.realistic)
        self._family, self._row = genome_of(self.shape)
        self._columns, own = self._family.tunable(self._row)
        lower, upper = (ends[: len(self._columns)] for ends in (own.lower, own.upper))
        self.bounds = Box([*lower, *[0] * len(self._space)], [*upper, *[1] * len(self._space)])
        names = [*self.objectives, *self.limits]
        build = partial(MeanMetrics, self.shape, names, self.scenarios, values.seed(seed))
        resources = ExitStack()
        weakref.finalize(self, resources.close)
        self._score = share(
            resources.enter_context(open_pool(workers, scheduler, device)), build, self.scenarios
        )

    def controller(self, variables: ArrayLike) -> Network | Baseline:
        """The controller that some variables stand for.

        Args:
            variables: One row of them.
        """
        return self._family.controller(self._genomes(variables)[0])

    def _genomes(self, variables: ArrayLike) -> np.ndarray:
        given = np.round(np.array(variables, dtype=float, ndmin=2), DECIMALS)
        if given.shape[1:] != self.bounds.lower.shape or (self.bounds.clip(given) != given).any():
            raise InputError(f"expected rows of {len(self.bounds.lower)} variables, within bounds")
        rows, (own, shares) = (
            np.tile(self._row, (len(given), 1)),
            np.hsplit(given, [len(self._columns)]),
        )
        rows[:, self._columns], rows[:, self._space.columns] = own, self._space.gains(shares)
        return rows

    def evaluate(self, variables: ArrayLike, /) -> Scores:
        """Score candidates. A network that draws no pattern scores infinity.

        Args:
            variables: A row for each candidate.
        """
        rows = self._genomes(variables)
        valid = self._family.is_valid(rows)
        metrics = np.full((len(rows), len(self.objectives) + len(self.limits)), np.inf)
        if valid.any():
            metrics[valid] = self._score(rows[valid])
        objectives, limited = np.split(metrics, [len(self.objectives)], axis=1)
        return Scores(objectives, limited - list(self.limits.values()))


def tunable(controller: ControllerLike, needs_pattern: bool, has_gains: bool) -> Network | Baseline:
    loaded = load_controller(controller)
    if isinstance(loaded, Network) and not (loaded.genes or has_gains):
        raise InputError(f"{loaded} has no theta to tune")
    if isinstance(loaded, Baseline) and needs_pattern:
        raise InputError(f"{loaded} draws no pattern, so it has no pattern fitness")
    if isinstance(loaded, Network) and needs_pattern and len(loaded.morphogens) > 2:
        raise InputError("the pattern fitness runs no episode, so it knows only p1 and p2")
    if not isinstance(loaded, Network | Baseline):
        raise InputError("only a network or a baseline can be tuned as a problem; use tune")
    return loaded
