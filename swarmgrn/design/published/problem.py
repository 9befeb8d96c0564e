"""The design problem: how good is a network on these arenas?"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from evolve.population import Scores
from evolve.trees import sizes
from sim.backend.workers import Workers
from sim.scenario import Scenario
from swarmgrn.design.genomes import DECIMALS, Networks, running_order
from swarmgrn.design.published.pattern_fitness import PatternFitness
from swarmgrn.design.published.swarm_fitness import SwarmFitness
from swarmgrn.networks.alphabet import Alphabet, Encoded
from swarmgrn.networks.network import Network
from swarmgrn.runs.pools import Pool, share

FITNESSES: dict[str, type[SwarmFitness | PatternFitness]] = {
    "swarm": SwarmFitness,
    "pattern": PatternFitness,
}
FITNESS_DIGITS = 3  # An improvement in a later digit is noise, and must not justify more nodes.


def training_seeds(
    scenarios: Sequence[Scenario], seed: int
) -> list[tuple[Scenario, np.random.SeedSequence]]:
    """Each scenario with a stream of its own, which no `simulate` seed replays. Evolving and tuning
    share them, so that their fitnesses can be compared."""
    return list(zip(scenarios, np.random.SeedSequence(seed).spawn(len(scenarios)), strict=True))


class MeanFitness:
    """The mean fitness of encoded networks over the scenarios. Each process builds its own."""

    def __init__(
        self, fitness: str, scenarios: Sequence[Scenario], seed: int, alphabet: Alphabet
    ) -> None:
        self._alphabet = alphabet
        self._parts = [FITNESSES[fitness](*pair) for pair in training_seeds(scenarios, seed)]

    def __call__(self, symbols: np.ndarray, thetas: np.ndarray, workers: Workers) -> np.ndarray:
        # Not np.mean, whose order of adding depends on the size of the batch.
        networks = Encoded(self._alphabet, symbols, thetas)
        return np.divide(sum(p(networks, workers) for p in self._parts), len(self._parts))


class DesignProblem:
    """Scores trees of `grammar` by their mean fitness over the scenarios. Lower is better."""

    def __init__(
        self,
        scenarios: Sequence[Scenario],
        fitness: str,
        alphabet: Alphabet,
        seed: int,
        pool: Pool,
    ) -> None:
        self.fitness = fitness
        self.grammar = Networks(alphabet).grammar
        self.robot_steps, self._alphabet = 0, alphabet
        self._score = share(
            pool, partial(MeanFitness, self.fitness, scenarios, seed, alphabet), scenarios
        )
        episodes = scenarios if self.fitness == "swarm" else ()
        self._steps_of_one = sum(each.steps * each.arena.robots.count for each in episodes)

    def evaluate(self, trees: np.ndarray) -> Scores:
        networks = self._encode(trees)
        rows, fitness = running_order(networks), np.full(len(trees), np.inf)
        if len(rows):
            fitness[rows] = _significant(self._score(networks.symbols[rows], networks.thetas[rows]))
            self.robot_steps += len(rows) * self._steps_of_one
        return Scores(fitness)

    def network(self, tree: np.ndarray) -> Network:
        return self._encode(tree[None]).network(0)

    def _encode(self, trees: np.ndarray) -> Encoded:
        used = trees[:, : sizes(trees).max()]
        return Encoded(self._alphabet, used["symbol"], used["parameter"].round(DECIMALS))


def _significant(fitness: np.ndarray) -> np.ndarray:
    scale = 10.0 ** (FITNESS_DIGITS - 1 - np.floor(np.log10(np.maximum(fitness, 1e-12))))
    return np.round(fitness * scale) / scale
