"""Batches that keep many cores busy: polishing in lockstep, and the search `wide`."""

from dataclasses import replace

import numpy as np
import pytest
from yard import YARD

import swarmgrn
from evolve.algorithms.snes import SNES
from sim.backend.workers import Workers
from swarmgrn.design.batches import sizes_for
from swarmgrn.design.genomes import GainSpace, Variations, genome_of
from swarmgrn.design.judge import Judge
from swarmgrn.design.objectives import Goals
from swarmgrn.design.polishing import polish, polish_together
from swarmgrn.design.training import Training


def test_polishing_in_lockstep_ends_as_polishing_in_turn_does():
    training = Training(YARD, None, "ideal", seed=0)
    family, row = genome_of(swarmgrn.parse_network("ANDN(p1, p2; 0.4)"))
    variations = Variations(family, row, GainSpace(["pull", "spread"], realistic=False))

    def start():
        judge = Judge(training, family, Goals(training.mission), 1000, Workers(1))
        return judge, [SNES(variations.cube, population=12, seed=seed) for seed in range(3)]

    judge, in_turn = start()
    for strategy in in_turn:
        polish(judge, strategy, variations, 30)
    merged, together = start()
    polish_together(merged, [(strategy, variations) for strategy in together], 30)
    assert merged.evaluations == judge.evaluations == 90
    assert np.array_equal([each.mean for each in together], [each.mean for each in in_turn])
    assert len({each.mean.tobytes() for each in together}) == 3


@pytest.mark.parametrize("controller", ["network", "circuit"])
def test_the_wide_search_has_fewer_batches_and_ignores_the_number_of_workers(controller):
    arena = replace(YARD, task=replace(YARD.task, duration=5))

    def run(**options):
        reports = []
        found = swarmgrn.evolve(
            arena, controller=controller, evaluations=3000, progress=reports.append, **options
        )
        assert found.evaluations == 3000
        return found.front, len(reports)

    front, batches = run(search="wide", workers=1)
    assert batches < 0.8 * run(workers=1)[1]
    assert run(search="wide", workers=3)[0] == front


def test_wide_generations_grow_with_the_budget_and_not_with_the_cores():
    for workers in (1, 64):
        with Workers(workers) as pool:
            assert sizes_for(80_000, pool) == sizes_for(20_000, pool) == (40, 128, 1)
            assert sizes_for(20_000, pool, "wide") == (40, 256, 2)
            assert sizes_for(80_000, pool, "wide") == (160, 1024, 8)
