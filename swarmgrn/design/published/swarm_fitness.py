"""The `swarm` fitness: run the robots."""

import numpy as np

from sim.backend.workers import Workers
from sim.controller import CompiledController
from sim.scenario import Scenario
from sim.simulation import run_totals
from swarmgrn.control.mind.gains import gain_row
from swarmgrn.control.pattern.kind import GeneController
from swarmgrn.networks.alphabet import Encoded

SCORE_EVERY = 5  # steps


class SwarmFitness:
    """One episode for each candidate. All share one start, so that luck favours none."""

    def __init__(self, scenario: Scenario, seed: np.random.SeedSequence) -> None:
        self.scenario = scenario
        self.start = scenario.start(seed)

    def __call__(self, networks: Encoded, workers: Workers) -> np.ndarray:
        return self.of(
            self.run(GeneController(gain_row({})[None], networks), len(networks), workers)
        )

    def run(
        self, batch: CompiledController, count: int, workers: Workers, every_step: bool = False
    ) -> np.ndarray:
        """The totals of the batch's episodes."""
        starts, score_every = [self.start] * count, 1 if every_step else SCORE_EVERY
        return run_totals(self.scenario, batch, starts, workers, score_every)

    def of(self, totals: np.ndarray) -> np.ndarray:
        return self.scenario.mission.smooth_cost(totals)
