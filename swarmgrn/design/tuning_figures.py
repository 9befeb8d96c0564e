"""What tuning can measure of a batch of variants of one controller."""

from collections.abc import Sequence

import numpy as np

from sim.backend.workers import Workers
from sim.controller import CompiledController
from sim.scenario import Scenario
from swarmgrn.control.compiled import GeneController, RivalController
from swarmgrn.control.gains import gain_row
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.design.pattern_fitness import PatternFitness
from swarmgrn.design.problem import FITNESSES, training_seeds
from swarmgrn.design.swarm_fitness import SwarmFitness
from swarmgrn.networks.alphabet import encode_variants
from swarmgrn.networks.network import Network

FIGURES = (*FITNESSES, "escapes", "breaches", "travel", "wall_contacts", "robot_contacts")


class MeanFigures:
    """A column for each of `names`, as means over the scenarios, from an evolution's starts."""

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
        figures: dict[str, np.ndarray] = {}
        gains = gain_row(self._shape.gains)[None]
        batch: CompiledController
        if isinstance(self._shape, Network):
            encoded = encode_variants(self._shape, rows)
            batch = GeneController(gains, encoded)
            if pattern:
                figures["pattern"] = pattern(encoded, workers)
        else:
            batch = RivalController(gains, self._shape.kind, rows)
        if set(self._names) != {"pattern"}:
            every_step = not set(self._names) <= set(FITNESSES)
            totals = swarm.run(batch, len(rows), workers, every_step)
            figures |= swarm.scenario.mission.figures(totals) | {"swarm": swarm.of(totals)}
            figures["escapes"] = 1 - figures[swarm.scenario.mission.reported[0].name]
        return np.column_stack([figures[name] for name in self._names])
