import numpy as np
import pytest

import swarmgrn
from sim.backend.workers import Workers
from sim.cutoff import Cutoff
from sim.simulation import Simulation
from sim.workloads import workload_of
from swarmgrn.control.catalog import runnable
from swarmgrn.episodes.scenarios import load_scenario

BLIND = runnable(swarmgrn.parse_network("POS(p1; 0.4)"))  # it drives into the tunnel's walls


def run(scenario, starts, limits):
    cutoff = Cutoff(scenario, np.array(limits))
    ((totals,),) = Workers(1).run([workload_of(scenario, BLIND, starts, cutoff=cutoff)])
    return totals, cutoff.steps.tolist()


def test_a_lost_episode_keeps_the_totals_of_that_moment_whatever_shares_its_block():
    scenario = load_scenario("tunnel")
    starts = [scenario.start(seed) for seed in range(2)]
    whole, _ = run(scenario, starts, [np.inf, np.inf])
    mixed, (ended, last) = run(scenario, starts, [0.05, 100.0])
    alone, (ended_alone,) = run(scenario, starts[:1], [0.05])
    assert ended == ended_alone < last == scenario.steps
    assert scenario.mission.cost(whole)[0] > 0.05
    assert (mixed[:, 1] == whole[:, 1]).all()

    stepped = Simulation(scenario, BLIND, starts[:1])
    stepped.advance(ended)
    assert mixed[:, 0] == pytest.approx(stepped.blocks[0].state.totals[:, 0])
    assert (mixed[:, 0] == alone[:, 0]).all()


def test_herding_runs_to_the_end_since_a_late_delivery_counts():
    scenario = load_scenario("pen")
    assert run(scenario, [scenario.start(0)], [0.0])[1] == [scenario.steps]
