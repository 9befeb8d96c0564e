"""What tuning can measure of a batch of variants of one controller."""

from collections.abc import Sequence

import numpy as np

from sim.backend.workers import Workers
from sim.scenario import Scenario
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.design.genomes import Networks, genome_of
from swarmgrn.design.published.pattern_fitness import PatternFitness
from swarmgrn.design.published.problem import FITNESSES, training_seeds
from swarmgrn.design.published.swarm_fitness import SwarmFitness
from swarmgrn.networks.network import Network

METRICS = (*FITNESSES, "escapes", "breaches", "travel", "wall_contacts", "robot_contacts")


class MeanMetrics:
    """A column for each of `names`, as means over the scenarios, for each row of a genome."""

    def __init__(
        self,
        shape: Network | Baseline,
        names: Sequence[str],
        scenarios: Sequence[Scenario],
        seed: int,
    ) -> None:
        self._shape, self._names = shape, names
        pairs = training_seeds(scenarios, seed)
        self._swarms = [SwarmFitness(*pair) for pair in pairs]
        self._patterns = [PatternFitness(*pair) if "pattern" in names else None for pair in pairs]

    def __call__(self, rows: np.ndarray, workers: Workers) -> np.ndarray:
        parts = (
            self._of_one(*pair, rows, workers)
            for pair in zip(self._swarms, self._patterns, strict=True)
        )
        return np.divide(sum(parts), len(self._swarms))

    def _of_one(
        self,
        swarm: SwarmFitness,
        pattern: PatternFitness | None,
        rows: np.ndarray,
        workers: Workers,
    ) -> np.ndarray:
        metrics: dict[str, np.ndarray] = {}
        family = genome_of(self._shape)[0]
        if pattern:
            assert isinstance(family, Networks)
            metrics["pattern"] = pattern(family.encoded(rows), workers)
        if set(self._names) != {"pattern"}:
            every_step = not set(self._names) <= set(FITNESSES)
            totals = swarm.run(family.batch(rows), len(rows), workers, every_step)
            mission = swarm.scenario.mission
            metrics |= mission.metrics(totals) | {"swarm": swarm.of(totals)}
            metrics["escapes"] = 1 - metrics[mission.tabled()[0].name]
        return np.column_stack([metrics[name] for name in self._names])
