"""CMOGP: composite multi-objective genetic programming (algorithm 2-1 of the Shantou thesis, 2020).

Genetic programming varies the trees' shapes, differential evolution tunes each new tree's
parameters, and NSGA-II keeps the best trade-offs between the objectives and the node count.
"""

import numpy as np

from evolve.algorithms.de import select
from evolve.population import Population
from evolve.search import Algorithm
from evolve.settings import real, whole
from evolve.survival import Survivors, survive
from evolve.trees import Grammar, sizes
from evolve.variation.differential import differential_trials
from evolve.variation.trees import Breeder

NEARBY = 0.1  # The spread of points near an inherited parameter, as a fraction of its range.


class CMOGP(Algorithm):
    """Genetic programming that tunes the parameters of each new tree by differential evolution.

    Each batch is one DE step for a whole generation of trees. The problem scores fitness only; the
    node count is added as the last objective. DE tunes for the first objective.

    Args:
        grammar: The symbols that trees are made of.
        population: Trees in a generation.
        min_depth: The minimum depth of a tree. A lone terminal has depth 0.
        max_depth: The maximum depth of a tree.
        crossover_rate: The chance that two trees swap branches.
        mutation_rate: The chance that a tree grows a new branch.
        de_population: Sets of parameters that differential evolution keeps for each tree.
        de_iterations: The number of DE steps for each new tree.
        de_weight: DE's scale factor F.
        de_crossover_rate: DE's crossover rate CR.
        seed: Fixes every random draw.
    """

    def __init__(
        self,
        grammar: Grammar,
        *,
        population: int = 40,
        min_depth: int = 1,
        max_depth: int = 4,
        crossover_rate: float = 1.0,
        mutation_rate: float = 0.1,
        de_population: int = 10,
        de_iterations: int = 3,
        de_weight: float = 0.5,
        de_crossover_rate: float = 0.9,
        seed: int = 0,
    ) -> None:
        super().__init__(seed)
        self.breeder = Breeder(grammar, min_depth, max_depth)
        self.size = whole("population", population, 2, 1000)
        self.crossover_rate = real("crossover_rate", crossover_rate, 0, 1)
        self.mutation_rate = real("mutation_rate", mutation_rate, 0, 1)
        self.de_size = whole("de_population", de_population, 4, 100)
        self.de_iterations = whole("de_iterations", de_iterations, 0)
        self.de_weight = real("de_weight", de_weight, 0, 2)
        self.de_crossover_rate = real("de_crossover_rate", de_crossover_rate, 0, 1)

        self.best_fitness = np.inf
        self.parents: Survivors | None = None
        self._begin_tuning(self.breeder.plant(self.size, self.rng))  # line 1

    def _begin_tuning(self, brood: np.ndarray) -> None:
        """DE starts from what a tree inherited, from points near that, and from uniform ones."""
        self.box = self.breeder.grammar.bounds(brood)
        inherited, nearby = brood["parameter"], (self.de_size - 1) // 2
        jitter = self.rng.normal(0, NEARBY, (nearby, *brood.shape)) * self.box.span
        uniform = self.box.sample(self.de_size - 1 - nearby, self.rng)
        self.starts = np.tile(brood, (self.de_size, 1, 1))  # (member, tree, node)
        self.starts["parameter"][1:] = np.concatenate([self.box.clip(inherited + jitter), uniform])
        self.members: Population | None = None
        self.iteration = 0

    def _propose(self) -> np.ndarray:
        scored, width = len(self.members or ()), self.breeder.width
        if self.members is None or scored < self.size * self.de_size:
            return self.starts.reshape(-1, width)[scored:]
        self.iteration += 1
        trials = self.members.variables.reshape(self.starts.shape).copy()
        trials["parameter"] = differential_trials(  # lines 2 and 8
            trials["parameter"], self.box, self.de_weight, self.de_crossover_rate, self.rng
        )
        return trials.reshape(-1, width)

    def _learn(self, scored: Population) -> None:
        objectives = np.column_stack([scored.objectives, sizes(scored.variables)])  # equation 2-3
        scored = Population(scored.variables, objectives, scored.violation)
        feasible = scored.objectives[scored.violation == 0, 0]
        self.best_fitness = float(feasible.min(initial=self.best_fitness))
        self.members = select(self.members, scored, self.size * self.de_size)
        if len(self.members) == self.size * self.de_size and self.iteration == self.de_iterations:
            self._close_generation()

    def _close_generation(self) -> None:
        self.breed_from(self._holdings())

    def breed_from(self, trees: Population) -> None:
        """Keep the best of these trees, and begin a generation of their children.

        Args:
            trees: Scored trees, with the node count as their last objective.
        """
        self.parents = survive(_one_of_each_shape(trees), self.size)  # lines 11 and 12
        mates = self.parents.tournament(self.size, self.rng)
        brood = self.breeder.breed(mates, self.crossover_rate, self.mutation_rate, self.rng)
        self._begin_tuning(brood)  # line 6

    def children(self) -> Population:
        """Each tree of this generation that has been scored, with its best parameters so far."""
        assert self.members is not None
        order = np.lexsort((self.members.objectives[:, 0], self.members.violation))
        _, best = np.unique(order % self.size, return_index=True)
        return self.members[order[best]]

    def _holdings(self) -> Population:
        """The parents, and each new tree with its best parameters so far."""
        if self.members is None:
            assert self.parents is not None
            return self.parents.population
        return self.parents.population + self.children() if self.parents else self.children()


class ReviewedCMOGP(CMOGP):
    """CMOGP for a noisy problem.

    It pauses at the end of each generation, so that the caller can score the best trees again and
    then call `breed_from`.
    """

    def _close_generation(self) -> None:
        pass

    @property
    def awaits_review(self) -> bool:
        complete = len(self.members or ()) == self.size * self.de_size
        return complete and self.iteration == self.de_iterations


def _one_of_each_shape(trees: Population) -> Population:
    """Keep only the best tree of each structure.

    This step is not in the thesis. Without it, copies of a few small trees fill the population.
    """
    order = np.lexsort((trees.objectives[:, 0], trees.violation))
    best = {
        shape.tobytes(): row
        for row, shape in zip(order[::-1], trees.variables["symbol"][order[::-1]], strict=True)
    }
    return trees[np.sort(list(best.values()))]
