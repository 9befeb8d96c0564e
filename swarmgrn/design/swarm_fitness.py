"""The `swarm` fitness: run the robots."""

import numpy as np

from sim import state
from sim.backend.workers import Workers
from sim.controller import CompiledController
from sim.measures import smooth_cost
from sim.scenario import Scenario
from sim.simulation import run_totals
from swarmgrn.control.compiled import GeneController

SCORE_EVERY = 5  # steps


class SwarmFitness:
    """One episode for each candidate. All share one start, so that luck favours none."""

    def __init__(self, scenario: Scenario, seed: np.random.SeedSequence) -> None:
        self.scenario = scenario
        self.start = scenario.start(seed)
        self.robot_steps = scenario.steps * scenario.arena.robots.count

    def __call__(self, symbols: np.ndarray, thetas: np.ndarray, workers: Workers) -> np.ndarray:
        return self.of(self.run(GeneController(symbols, thetas), len(symbols), workers))

    def run(
        self, batch: CompiledController, count: int, workers: Workers, every_step: bool = False
    ) -> np.ndarray:
        """The totals of the batch's episodes."""
        starts, score_every = [self.start] * count, 1 if every_step else SCORE_EVERY
        return run_totals(self.scenario, batch, starts, workers, score_every)

    def of(self, totals: np.ndarray) -> np.ndarray:
        wall_contacts = totals[state.WALL_CONTACTS] / self.robot_steps
        return smooth_cost(self.scenario.arena, totals) + wall_contacts
