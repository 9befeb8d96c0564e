"""The design problem: how good is a network on these arenas?"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from arenas.inputs.errors import unknown
from evolve.population import Scores
from evolve.trees import EMPTY, Grammar, Symbol, sizes
from sim.backend.workers import Workers
from sim.scenario import Scenario
from swarmgrn.control.upper_layer import draws_a_pattern
from swarmgrn.design.pattern_fitness import PatternFitness
from swarmgrn.design.swarm_fitness import SwarmFitness
from swarmgrn.networks.motifs import MORPHOGENS, MOTIFS, SYMBOLS
from swarmgrn.networks.network import Network, decode
from swarmgrn.runs.pools import Pool, share

FITNESSES: dict[str, type[SwarmFitness | PatternFitness]] = {
    "swarm": SwarmFitness,
    "pattern": PatternFitness,
}
THETA_DECIMALS = 4  # so that the network that is written down is the one that was scored
FITNESS_DIGITS = 3  # a gain in a later digit is noise, and must not earn a network more nodes


def fitness_name(fitness: object) -> str:
    if (name := str(fitness).lower()) not in FITNESSES:
        raise unknown("fitness", fitness, FITNESSES)
    return name


def training_seeds(
    scenarios: Sequence[Scenario], seed: int
) -> list[tuple[Scenario, np.random.SeedSequence]]:
    """Each scenario with a stream of its own, which no `simulate` seed replays. Evolving and tuning
    share them, so that their fitnesses can be compared."""
    return list(zip(scenarios, np.random.SeedSequence(seed).spawn(len(scenarios)), strict=True))


class MeanFitness:
    """Of encoded networks, over the scenarios. Each process that scores builds its own."""

    def __init__(self, fitness: str, scenarios: Sequence[Scenario], seed: int) -> None:
        self._parts = [FITNESSES[fitness](*pair) for pair in training_seeds(scenarios, seed)]

    def __call__(self, symbols: np.ndarray, thetas: np.ndarray, workers: Workers) -> np.ndarray:
        # Not np.mean, whose order of adding depends on the size of the batch.
        return np.divide(sum(p(symbols, thetas, workers) for p in self._parts), len(self._parts))


class DesignProblem:
    """Scores trees of `grammar` by their mean fitness over the scenarios. Lower is better."""

    def __init__(
        self,
        scenarios: Sequence[Scenario],
        fitness: str,
        motifs: Sequence[str],
        seed: int,
        pool: Pool,
    ) -> None:
        self.fitness = fitness_name(fitness)
        genes = [Symbol(name, MOTIFS[name].arity, (0.0, MOTIFS[name].max_theta)) for name in motifs]
        self.grammar = Grammar([*map(Symbol, MORPHOGENS), *genes])
        self.robot_steps = 0
        self._places = np.array([*(SYMBOLS.index(s.name) for s in self.grammar.symbols), EMPTY])
        self._score = share(pool, partial(MeanFitness, self.fitness, scenarios, seed), scenarios)
        episodes = scenarios if self.fitness == "swarm" else ()
        self._steps_of_one = sum(each.steps * each.arena.robots.count for each in episodes)

    def evaluate(self, trees: np.ndarray) -> Scores:
        symbols, thetas = self._encode(trees)
        valid = np.flatnonzero(draws_a_pattern(symbols, thetas))
        # A block runs at the pace of its largest network, and fastest when all share a shape.
        rows = valid[np.lexsort((*symbols[valid].T, -sizes(trees)[valid]))]
        fitness = np.full(len(trees), np.inf)
        if len(rows):
            fitness[rows] = _significant(self._score(symbols[rows], thetas[rows]))
            self.robot_steps += len(rows) * self._steps_of_one
        return Scores(fitness)

    def network(self, tree: np.ndarray) -> Network:
        symbols, thetas = self._encode(tree[None])
        return decode(symbols[0], thetas[0])

    def _encode(self, trees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        used = trees[:, : sizes(trees).max()]
        return self._places[used["symbol"]], used["parameter"].round(THETA_DECIMALS)


def _significant(fitness: np.ndarray) -> np.ndarray:
    scale = 10.0 ** (FITNESS_DIGITS - 1 - np.floor(np.log10(np.maximum(fitness, 1e-12))))
    return np.round(fitness * scale) / scale
