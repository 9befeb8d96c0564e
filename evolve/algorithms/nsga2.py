"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002), real-coded and binary-coded."""

from typing import Unpack

import numpy as np

from evolve.evolution import MAX_POPULATION, EvolutionaryAlgorithm
from evolve.population import Population
from evolve.problem import DEFAULT_BUDGET, Box, MixedBox, as_box
from evolve.selection.constraints import ConstraintRule
from evolve.selection.rules import own_rule
from evolve.settings import flag, whole
from evolve.survival import pruned_rows, survive
from evolve.variation.binary import BinaryCoding
from evolve.variation.novelty import new_children
from evolve.variation.real import (
    Operators,
    breed_pairs,
    breed_with_mates,
    make_variation,
    two_different,
)


class NSGA2(EvolutionaryAlgorithm):
    """NSGA-II: non-dominated sorting with crowding; constraints by constrained domination.

    Args:
        box: A `Box`, or a pair (lower, upper) for each variable.
        population: How many members there are.
        pruning: Recompute the crowding distances after each removal, which spreads the front
            better.
        rule: How constraints are handled; see `get_rule`. Under any rule but `cdp`, the front comes
            from an archive.
        evaluations: The budget over which the rule runs its schedule.
        seed: Fixes every random draw.
        **operators: `variation` (`sbx` or `de`), `crossover_rate`, `crossover_eta`, `weight`,
            `mutation_rate` and `mutation_eta`.
    """

    def __init__(
        self,
        box: Box,
        *,
        population: int = 100,
        pruning: bool = False,
        rule: str | ConstraintRule = "cdp",
        evaluations: int = DEFAULT_BUDGET,
        seed: int = 0,
        **operators: Unpack[Operators],
    ) -> None:
        super().__init__(as_box(box), whole("population", population, 2, MAX_POPULATION), seed)
        self.pruning, self.rule = flag("pruning", pruning), own_rule(rule, ranking=True)
        self.budget = whole("evaluations", evaluations, 1)
        self.variation = make_variation(self.box, self.rng, "sbx", **operators)

    def _begin(self) -> None:
        self._survive(self.members, self.members)

    def _breed(self) -> np.ndarray:
        if isinstance(self.box, MixedBox):  # Copies of a few designs would fill the population.
            return new_children(
                self._offspring, self.size, self.members.variables, self.box.rounded
            )
        return self._offspring()

    def _offspring(self) -> np.ndarray:
        children = self.parents.tournament(self.size, self.rng)
        if self.variation.differential:
            mates = two_different(np.full(self.size, self.size), self.rng)
            breed_with_mates(self.variation, children, self.members.variables, *mates)
        else:
            breed_pairs(self.variation, children)
        return children

    def _select(self, children: Population) -> None:
        self._survive(self.members + children, children)

    def _survive(self, pool: Population, newcomers: Population) -> None:
        relaxed = type(self.rule) is not ConstraintRule
        if relaxed:  # Such a rule can lose the feasible front, so an archive keeps it.
            self.rule.update(self.members, newcomers, self.evaluations / self.budget)
            self.archive.add(newcomers)
        if self.pruning:
            pool = pool[pruned_rows(self.rule.judge(pool) if relaxed else pool, self.size)]
        self.parents = survive(pool, self.size, self.rule.judge(pool) if relaxed else None)
        self.members = self.parents.population


class BinaryNSGA2(NSGA2):
    """NSGA-II on strings of `bits` a variable, with one-point crossover and bit flips."""

    def __init__(
        self,
        box: Box,
        *,
        population: int = 100,
        bits: int = 30,
        crossover_rate: float = 0.9,
        mutation_rate: float | None = None,
        rule: str | ConstraintRule = "cdp",
        evaluations: int = DEFAULT_BUDGET,
        seed: int = 0,
    ) -> None:
        super().__init__(box, population=population, rule=rule, evaluations=evaluations, seed=seed)
        self.coding = BinaryCoding(box, self.rng, bits, crossover_rate, mutation_rate)

    def _sample(self, count: int) -> np.ndarray:
        return self.coding.sample(count)

    def _offspring(self) -> np.ndarray:
        mates = self.parents.tournament(self.size + self.size % 2, self.rng)
        return self.coding.breed(mates)[: self.size]


ALGORITHMS = {"nsga2": NSGA2, "nsga2-binary": BinaryNSGA2}
