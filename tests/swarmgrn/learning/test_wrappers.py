"""These need SuperSuit and TorchRL, which `make learning` installs."""

import pytest

import swarmgrn


def test_supersuits_copies_play_different_episodes(yard):
    supersuit = pytest.importorskip("supersuit")
    env = supersuit.pettingzoo_env_to_vec_env_v1(swarmgrn.parallel_env(yard()))
    copies = supersuit.concat_vec_envs_v1(env, 4)
    for _ in range(2):
        assert len({each.tobytes() for each in copies.reset()[0].reshape(4, -1)}) == 4


def test_torchrl_rolls_out_a_whole_episode_and_reads_its_measures(yard):
    envs = pytest.importorskip("torchrl.envs")
    env = envs.PettingZooWrapper(swarmgrn.parallel_env(yard(), conditions="realistic"))
    rollout = env.rollout(40)["next", "robot"]
    assert len(rollout) == 30
    fitness = rollout["info", "fitness"][-1, 0].item()
    assert rollout["reward"][:, 0].sum().item() == pytest.approx(-20 * fitness, rel=1e-3)
