"""How large a search's generations are. It never depends on the number of cores.

A larger budget takes larger generations of the evolution strategy, which keep more cores busy. A
GPU is fast only with thousands of episodes at once, so there every generation grows in proportion
to the budget.
"""

from sim.backend.lanes import WIDTH
from sim.backend.workers import Workers
from swarmgrn.runs.pools import Pool

USUAL_BUDGET = 20_000
TREES, MOST_TREES = 40, 1000  # each is tried with several sets of thetas at once
FEWEST_BLOCKS, USUAL_BLOCKS, MOST_SAMPLES = 2, 8, 10_000  # of the evolution strategy


def trees(budget: int, pool: Pool) -> int:
    return min(TREES * widening(budget, pool), MOST_TREES)


def samples(budget: int, pool: Pool) -> int:
    blocks = max(USUAL_BLOCKS * min(budget, USUAL_BUDGET) // USUAL_BUDGET, FEWEST_BLOCKS)
    return min(WIDTH * blocks * widening(budget, pool), MOST_SAMPLES)


def widening(budget: int, pool: Pool) -> int:
    return max(budget // USUAL_BUDGET, 1) if isinstance(pool, Workers) and pool.on_card else 1
