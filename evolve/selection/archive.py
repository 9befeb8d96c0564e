"""The best candidates of a whole search."""

from evolve.population import Population
from evolve.selection.dominance import front_rows, thin


class Archive:
    """Up to `size` distinct non-dominated candidates, thinned by crowding distance.

    Until a feasible candidate comes, it holds the least infeasible ones.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.members: Population | None = None

    @property
    def feasible(self) -> bool:
        return self.members is not None and self.members.violation[0] == 0

    def add(self, candidates: Population) -> None:
        if not (self.feasible and candidates.violation.all()):
            self.members = self.joined(candidates)

    def joined(self, candidates: Population) -> Population:
        """Return what the archive would hold with these candidates added."""
        pool = self.members + candidates if self.members else candidates
        rows = front_rows(pool)
        return pool[rows[thin(pool.objectives[rows], self.size)]]
