"""Constraint handling. A rule sets four numbers, which the algorithms use in comparisons."""

from evolve.compiled.compiling import helper
from evolve.population import Population, Scores

Terms = tuple[float, float, float, float]
"""A rule's epsilon, penalty, leniency and angle, for compiled code."""


class ConstraintRule:
    """Constrained domination (CDP), and the base of the other rules, which relax it.

    Attributes:
        epsilon: A violation up to this counts as feasible.
        penalty: This many times the violation is added to each objective.
        leniency: The chance that the objectives alone decide between two candidates.
        angle: If not 0, violations are compared only within this angle, and `leniency` applies
            beyond it.
        pairwise: Whether the rule uses `leniency` or `angle`, and so cannot rank a whole
            population.
    """

    epsilon = 0.0
    penalty = 0.0
    leniency = 0.0
    angle = 0.0
    pairwise = False

    def update(self, members: Population, newcomers: Population, spent: float) -> None:
        """Set the attributes. It is called on the first population and after each generation.

        Args:
            members: The current population.
            newcomers: The candidates that were scored last.
            spent: The share of the budget that is gone, from 0 to 1.
        """

    def terms(self) -> Terms:
        """Epsilon, penalty, leniency and angle, for compiled code."""
        return float(self.epsilon), float(self.penalty), float(self.leniency), float(self.angle)

    def judge(self, candidates: Population) -> Scores:
        """The scores that constrained domination should rank.

        Args:
            candidates: The candidates, with their true scores.
        """
        objectives = candidates.objectives
        if self.penalty:
            objectives = objectives + self.penalty * candidates.violation[:, None]
        return Scores(objectives, candidates.violation - self.epsilon)


@helper
def judge_one(terms: Terms, value: float, violation: float) -> tuple[float, float]:
    """`ConstraintRule.judge` for one value. The lesser of two such pairs is the better."""
    epsilon, penalty, _, _ = terms
    return max(violation - epsilon, 0.0), value + penalty * violation if penalty else value
