"""How large a search's generations are. It never depends on the number of cores.

A generation is one batch, and a batch keeps at most one core busy for each of its blocks. The usual
search has about eight. The search `wide` doubles the generations that are smallest. Beyond the
usual budget it also grows them all in proportion, so that the number of batches stays the same.
Every search grows like that on a GPU, which needs thousands of episodes.
"""

from typing import NamedTuple

from sim.backend.lanes import WIDTH
from sim.backend.workers import Workers
from swarmgrn.runs.pools import Pool

WIDE = "wide"
USUAL_BUDGET = 20_000
TREES, MAX_TREES = 40, 1000
MIN_BLOCKS, USUAL_BLOCKS, MAX_SAMPLES = 2, 8, 10_000  # of the evolution strategy


class BatchSizes(NamedTuple):
    trees: int  # in a generation of networks; each is tried with several sets of thetas at once
    samples: int  # in a generation of the evolution strategy that polishes a network
    widening: int  # the factor on each generation in a search of circuits or state machines


def sizes_for(budget: int, pool: Pool, search: str = "whole") -> BatchSizes:
    grows = search == WIDE or (isinstance(pool, Workers) and pool.on_gpu)
    growth = max(budget // USUAL_BUDGET, 1) if grows else 1
    widening = 2 * growth if search == WIDE else growth
    blocks = max(USUAL_BLOCKS * min(budget, USUAL_BUDGET) // USUAL_BUDGET, MIN_BLOCKS)
    return BatchSizes(
        min(TREES * growth, MAX_TREES), min(WIDTH * blocks * widening, MAX_SAMPLES), widening
    )
