import numpy as np

import swarmgrn
from swarmgrn import Conditions

NETWORK = "XOR(NEG(p2; 0.8), p1; 0)"


def entrapped(gains, arena):
    runs = swarmgrn.simulate_many(
        f"{NETWORK} {gains}", arena, range(96), conditions=Conditions(failures=0)
    )
    return np.mean([each.entrapped for each in runs])


def test_robots_that_walk_along_walls_find_a_target_two_rooms_away():
    assert entrapped("", "search") < 0.7
    assert entrapped("with ramble=12", "search") > 0.9


def test_robots_that_a_ring_does_not_need_find_the_other_targets():
    assert entrapped("", "apart") < 0.4
    assert entrapped("with ramble=12, ring_share=1", "apart") > 0.8


def test_a_lone_target_keeps_all_its_robots():
    frames = [
        swarmgrn.Episode(f"{NETWORK} {gains}", "doors", conditions="realistic").advance(150)
        for gains in ("", "with ring_share=0.5")
    ]
    assert np.array_equal(frames[0].robots, frames[1].robots)
