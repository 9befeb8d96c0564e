"""How constraints enter a comparison: a rule sets a few numbers, and algorithms go by those."""

from evolve.compiled.compiling import helper
from evolve.population import Population, Scores

Terms = tuple[float, float, float, float]
"""A rule's epsilon, penalty, leniency and angle, for compiled code."""


class ConstraintRule:
    """Constrained domination (CDP), and the base of the other rules, which relax it."""

    epsilon = 0.0  # this much violation is forgiven
    penalty = 0.0  # this many times the violation is added to each objective
    leniency = 0.0  # the chance that the objectives alone decide between two candidates
    angle = 0.0  # if not 0, violations are compared only within this angle, and leniency beyond it
    pairwise = False  # whether it uses those last two, which cannot rank a whole population

    def update(self, members: Population, newcomers: Population, spent: float) -> None:
        """Called on the first population and after each generation; `spent` is from 0 to 1."""

    def terms(self) -> Terms:
        return float(self.epsilon), float(self.penalty), float(self.leniency), float(self.angle)

    def judge(self, candidates: Population) -> Scores:
        """The scores that constrained domination should rank."""
        objectives = candidates.objectives
        if self.penalty:
            objectives = objectives + self.penalty * candidates.violation[:, None]
        return Scores(objectives, candidates.violation - self.epsilon)


@helper
def judge_one(terms: Terms, value: float, violation: float) -> tuple[float, float]:
    """`ConstraintRule.judge` for one value. The lesser of two such pairs is the better."""
    epsilon, penalty, _, _ = terms
    return max(violation - epsilon, 0.0), value + penalty * violation if penalty else value
