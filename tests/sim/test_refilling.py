"""A copy of a template must run just as a block that was bound for its own episodes does."""

from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from sim.backend.workers import Workers
from sim.simulation import Simulation, run_totals
from swarmgrn.control.circuits.kind import CircuitController
from swarmgrn.control.mind.gains import gain_row
from swarmgrn.control.pattern.kind import GeneController
from swarmgrn.control.rivals.baseline import bounds_of
from swarmgrn.control.rivals.catalog import RIVALS
from swarmgrn.control.rivals.chocolate.kind import MachineController
from swarmgrn.control.rivals.kind import RivalController
from swarmgrn.episodes.scenarios import load_scenario
from swarmgrn.networks.alphabet import encode

EPISODES = 35
ARENA_OF = {"encircle": "tunnel", "herd": "pen", "shape": "filled"}


def gains(rng):
    return np.array([gain_row({"push": push}) for push in rng.uniform(1, 2, EPISODES)])


def some(rng, texts):
    """The first block has only the first text, so that the blocks differ in form."""
    picks = rng.integers(len(texts), size=EPISODES) * (np.arange(EPISODES) >= 16)
    return [
        swarmgrn.load_controller(texts[k].format(round(rng.uniform(0.2, 0.6), 2))) for k in picks
    ]


def networks(rng):
    texts = ["POS(p1; {})", "XOR(NEG(p2; 0.8), p1; {})", "OR(p1, NEG(p2; 0.9); {})"]
    return GeneController(gains(rng), encode(some(rng, texts)))


def circuits(rng):
    texts = ["ahead = 1; left = {}", "ahead = 1; avoid = 2 POS(g; {}); gene g (1 s) = near"]
    return CircuitController(some(rng, texts))


def machines(rng):
    two = "--nstates 2 --s0 1 --n0 1 --n0x0 0 --c0x0 5 --p0x0 {} --s1 2"
    return MachineController(some(rng, ["--nstates 1 --s0 0 --rwm0 9", two]))


def rival(name):
    low, high = np.transpose(list(bounds_of(name).values()))
    return lambda rng: RivalController(
        gains(rng), name, rng.uniform(low, high, (EPISODES, len(low)))
    )


CASES = {
    "networks": (networks, "tunnel", "ideal"),
    "herding": (networks, "pen", "ideal"),
    "varied": (networks, "corridor", replace(swarmgrn.load_conditions("e-puck2"), variation=0.3)),
    "circuits": (circuits, "foraging", "argos"),
    "ideal circuits": (circuits, "foraging", "ideal"),
    "machines": (machines, "foraging", "argos"),
    **{
        name: (
            rival(name),
            *((ARENA_OF[each.missions[0]], "ideal") if each.missions else ("foraging", "argos")),
        )
        for name, each in RIVALS.items()
    },
}


@pytest.mark.parametrize(("batch", "name", "conditions"), CASES.values(), ids=CASES)
def test_refilled_blocks_give_the_totals_of_fresh_ones(batch, name, conditions, monkeypatch):
    arena = swarmgrn.load_arena(name, conditions=conditions)
    arena = replace(arena, task=replace(arena.task, settle=1, duration=3))
    scenario, rng = load_scenario(arena, None, conditions), np.random.default_rng(0)
    run_totals(scenario, batch(rng), [scenario.start(99)] * EPISODES, Workers(1))

    controller, starts = batch(rng), [scenario.start(seed % 20) for seed in range(EPISODES)]
    fresh = Simulation(scenario, controller, starts)
    fresh.advance(scenario.steps)
    expected = np.hstack([block.state.totals for block in fresh.blocks])[:, :EPISODES]
    bound, steering = [], type(controller).steering
    monkeypatch.setattr(
        type(controller), "steering", lambda *given: bound.append(1) or steering(*given)
    )
    with Workers(2) as workers:
        workers.max_bytes = 1  # so that the batch runs in two pieces
        assert np.array_equal(run_totals(scenario, controller, starts, workers), expected)
    assert len(bound) <= 1  # the last block is so small that it may have a form of its own
