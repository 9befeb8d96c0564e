"""How large a search's generations are. A card is quick only with thousands of episodes at once.

On a card, a budget of so many times the usual makes each generation that many times as large. So
the search never has fewer generations than the usual one has.
"""

from sim.backend.workers import Workers
from swarmgrn.runs.pools import Pool

USUAL_BUDGET = 20_000
TREES, MOST_TREES = 40, 1000  # each is tried with several sets of thetas at once
SAMPLES, MOST_SAMPLES = 64, 10_000  # of the evolution strategy


def trees(budget: int, pool: Pool) -> int:
    return min(TREES * _widening(budget, pool), MOST_TREES)


def samples(budget: int, pool: Pool) -> int:
    return min(SAMPLES * _widening(budget, pool), MOST_SAMPLES)


def _widening(budget: int, pool: Pool) -> int:
    return max(budget // USUAL_BUDGET, 1) if isinstance(pool, Workers) and pool.on_card else 1
