from dataclasses import replace

import pytest

import swarmgrn
from swarmgrn import Arena, Disc, Robots, Target, Task

TARGETS = {
    "encircle": Target(((3, 3), (6, 3)), 0.4),
    "herd": Target(((3, 3),), 0.5, goal=(6.5, 3)),
    "shape": Target(((3, 3), (6, 3)), 0.2, shape=((-1, -1), (1, -1), (1, 1), (-1, 1))),
}


@pytest.fixture(autouse=True)
def _the_extra():
    pytest.importorskip("gymnasium")
    pytest.importorskip("pettingzoo")


@pytest.fixture(scope="session")
def yard():
    """Makes a small arena of 30 steps, of which 20 are scored."""

    def make(mission="encircle", **changes):
        robots, pillar = Robots(6, ((1, 1), (5, 5))), Disc((4.5, 4.5), 0.3)
        task = Task(settle=1, duration=3)
        return replace(
            Arena("yard", (8, 6), robots, (TARGETS[mission],), (pillar,), task), **changes
        )

    return make


@pytest.fixture(scope="session")
def play():
    """Runs a policy through a batch, and gives the summed rewards and the last infos."""

    def run(env, policy, seed):
        seen, earned = env.reset(seed=seed)[0], 0
        for _ in range(env.max_steps):
            seen, rewards, _, _, infos = env.step(policy(seen))
            earned = earned + rewards
        return earned, infos

    return run


@pytest.fixture(scope="session")
def follower():
    """Makes a policy of one layer whose arithmetic is exact, and so the same however it is run."""

    def make(env):
        names = env.observation_names
        weights = [[0.0] * len(names) for _ in env.action_names]
        for action, name in zip(weights, ("distance", "neighbour1_y", "distance"), strict=False):
            action[names.index(name)] = 0.5
        return swarmgrn.Policy([(weights, [-0.25] * len(weights))], env)

    return make
