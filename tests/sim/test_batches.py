import math
import re
from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from sim.backend import lane_math, lanes
from sim.backend.compiling import kernel
from swarmgrn import InputError

NETWORK = "ANDN(p1, p2; 0.4)"


def untimed(measures):
    return replace(measures, seconds=0)


def circle(seen):
    pull = 1 - 1.5 / seen.target_distance
    return pull * seen.target_dx + seen.target_vx, pull * seen.target_dy + seen.target_vy


@pytest.mark.parametrize(
    ("controller", "arena", "conditions"),
    [
        ("p1", "winding", "ideal"),
        (NETWORK, "fleeing", "ideal"),
        (NETWORK, "parting", "ideal"),
        (NETWORK, "patrolled", "realistic"),
        ("p1", "scattered", "realistic"),
        ("OR(ANDN(lead, mover; 0.3), NEG(neighbour; 0.9); 1.5)", "patrolled", "ideal"),
        ("voronoi", "doors", "ideal"),
        ("ring", "doors", "realistic"),
        (circle, "tunnel", "ideal"),
    ],
)
def test_an_episode_is_the_same_alone_and_anywhere_in_a_batch(controller, arena, conditions):
    options = {"conditions": conditions, "robots": 13}
    batch = swarmgrn.simulate_many(controller, arena, range(19), workers=2, **options)
    for seed in (5, 18):
        assert untimed(swarmgrn.simulate(controller, arena, seed=seed, **options)) == untimed(
            batch[seed]
        )
    assert len({each.standoff for each in batch}) > 15


def test_two_episodes_stepped_in_turn_do_not_disturb_each_other():
    one, other = (
        swarmgrn.Episode(NETWORK, "tunnel", conditions="realistic", seed=s) for s in (1, 2)
    )
    for _ in range(50):
        one.advance(3)
        other.advance(2)
    alone = swarmgrn.Episode(NETWORK, "tunnel", conditions="realistic", seed=1).advance(150)
    assert np.array_equal(one.frame().robots, alone.robots)


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (None, r"must return \(vx, vy\)"),
        ((np.zeros(3), 0), r"\(20, 1\)"),
        ((math.nan, 0), "step 0: .*not finite"),
    ],
)
def test_a_faulty_numpy_controller_is_explained(result, message):
    with pytest.raises(InputError, match=message):
        swarmgrn.simulate(lambda seen: result, "tunnel")


@kernel
def _functions(x, out):
    for row in range(len(x)):
        value = lanes.load(x, row)
        cos, sin = lane_math.direction(value)
        lanes.store(out, (0, row), lane_math.sigmoid(value))
        lanes.store(out, (1, row), cos)
        lanes.store(out, (2, row), sin)
        lanes.store(out, (3, row), lane_math.bearing(cos, sin))


def test_the_vector_functions_match_numpy_and_compile_to_vectors():
    x, out = lanes.zeros(200), lanes.zeros(4, 200)
    x[:] = np.random.default_rng(0).uniform(-12, 12, x.shape)
    _functions(x, out)
    exact = x.astype(float)
    expected = [1 / (1 + np.exp(-exact)), np.cos(exact), np.sin(exact), exact % math.tau]
    assert out == pytest.approx(np.array(expected), abs=3e-6)
    assert re.search(r"mulps|fmul.*\.4s|fmul\.4s", _functions.inspect_asm(_functions.signatures[0]))
