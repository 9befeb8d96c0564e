"""Hearing takes each lane's own senders in turn. Seeing tries every pair. The two must agree."""

from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from sim.simulation import Simulation
from swarmgrn.episodes.scenarios import load_scenario

ROBOTS, EPISODES = 40, 3  # more robots than one set holds


def messages_heard(sees_neighbours):
    """Rows (receiver, sender, range, bearing), once every robot has said its own number."""
    conditions = replace(
        swarmgrn.load_conditions("argos"),
        messages=True,
        message_loss=0.5,
        neighbour_range_noise=0.05,
        neighbour_bearing_noise=3,
        sees_neighbours=sees_neighbours,
    )
    scenario = load_scenario("shelter", ROBOTS, conditions)
    simulation = Simulation(scenario, None, [scenario.start(seed) for seed in range(EPISODES)])
    numbers = np.arange(ROBOTS * EPISODES)
    simulation.act((0.0, 0.0, np.outer(numbers, [1, 2, 3, 4])))
    seen = simulation.observe()
    heard = np.isfinite(seen.messages[..., 0])
    words = seen.messages[heard]
    assert (words == words[:, :1] * [1, 2, 3, 4]).all()
    columns = words[:, 0], seen.neighbour_range[heard], seen.neighbour_bearing[heard]
    rows = np.column_stack([np.nonzero(heard)[0], *columns])
    return rows[np.lexsort((rows[:, 1], rows[:, 0]))]


@pytest.mark.parametrize("cell_lists_from", [1000, 1])
def test_a_robot_that_only_hears_gets_the_same_messages(monkeypatch, cell_lists_from):
    expected = messages_heard(sees_neighbours=True)
    monkeypatch.setattr("sim.scenario.CELL_LISTS_FROM", cell_lists_from)
    assert len(expected) > 200
    assert messages_heard(sees_neighbours=False) == pytest.approx(expected, abs=1e-5)
