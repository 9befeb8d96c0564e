"""PPS-M2M: push and pull search within M2M's regions (Shantou thesis 2020)."""

from typing import Unpack

from evolve.algorithms.decomposition.regions import RegionalEvolution, RegionSettings
from evolve.population import Population
from evolve.problem import DEFAULT_BUDGET, Box
from evolve.selection.constraints import ConstraintRule
from evolve.selection.rules import own_rule
from evolve.settings import real


class PPSM2M(RegionalEvolution):
    """PPS-M2M. The regions are merged into one after the fraction `merge` of the budget."""

    def __init__(
        self,
        box: Box,
        *,
        rule: str | ConstraintRule = "push-pull",
        merge: float = 0.9,
        evaluations: int = DEFAULT_BUDGET,
        seed: int = 0,
        **settings: Unpack[RegionSettings],
    ) -> None:
        super().__init__(box, evaluations=evaluations, seed=seed, **settings)
        self.rule, self.merge = own_rule(rule, ranking=True), real("merge", merge, 0, 1)

    def _regroup(self, pool: Population, newcomers: Population) -> None:
        spent = self.evaluations / self.budget
        self.rule.update(self.members, newcomers, spent)
        if spent > self.merge:
            self.directions = self.directions[:1]
        self._fill_regions(pool, self.rule.judge(pool))


ALGORITHMS = {"pps-m2m": PPSM2M}
