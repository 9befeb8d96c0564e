"""These need Stable-Baselines3, which `make learning` installs."""

import numpy as np
import pytest

import swarmgrn

sb3 = pytest.importorskip("stable_baselines3")


def test_each_robot_is_a_row_and_each_batch_begins_again_when_it_ends(yard):
    longer = yard(task=swarmgrn.Task(settle=1, duration=4))
    env = swarmgrn.sb3_env(swarmgrn.batch_env(yard(), 2), swarmgrn.batch_env(longer, 1))
    env.seed(7)
    alone = swarmgrn.batch_env(yard(), 2)
    assert np.array_equal(env.reset()[:12], alone.reset(seed=7)[0].reshape(12, -1))
    for _ in range(30):
        seen, _, ended, infos = env.step(np.full((18, 2), 0.2))
        last = alone.step(np.full((2, 6, 2), 0.2))[0]
    assert ended.tolist() == [True] * 12 + [False] * 6
    assert np.array_equal(infos[7]["terminal_observation"], last[1, 1])
    assert infos[7]["episode"]["r"] == pytest.approx(-20 * infos[7]["fitness"], rel=1e-5)
    assert np.array_equal(seen[:12], alone.reset()[0].reshape(12, -1))


def test_a_trained_model_is_saved_with_its_normalisation(yard, tmp_path):
    from stable_baselines3.common.vec_env import VecNormalize

    batch = swarmgrn.batch_env(yard(), 2, conditions="realistic")
    env = VecNormalize(swarmgrn.sb3_env(batch))
    model = sb3.PPO("MlpPolicy", env, n_steps=32, n_epochs=2, seed=0).learn(384)
    swarmgrn.Policy(model, env).save(tmp_path / "ppo.json")
    seen = batch.reset(seed=0)[0][0]
    wanted = model.predict(env.normalize_obs(seen), deterministic=True)[0]
    assert swarmgrn.load_controller(tmp_path / "ppo.json")(seen) == pytest.approx(wanted, abs=1e-5)


def test_another_kind_of_model_acts_but_is_not_saved(yard, tmp_path):
    batch = swarmgrn.batch_env(yard(), 1)
    model = sb3.SAC("MlpPolicy", swarmgrn.sb3_env(batch), buffer_size=100, seed=0)
    policy, seen = swarmgrn.Policy(model, batch), batch.reset(seed=0)[0][0]
    assert np.array_equal(policy(seen), model.predict(seen, deterministic=True)[0])
    with pytest.raises(swarmgrn.InputError, match="only a perceptron"):
        policy.save(tmp_path / "sac.json")
    with pytest.raises(swarmgrn.InputError, match=r"Policy\(model, env\)"):
        swarmgrn.simulate(model, yard())


def test_a_reloaded_model_takes_the_scaling_of_the_environment_given(yard, tmp_path):
    from stable_baselines3.common.vec_env import VecMonitor, VecNormalize

    batch = swarmgrn.batch_env(yard(), 2)
    env = VecMonitor(VecNormalize(swarmgrn.sb3_env(batch)))
    model = sb3.PPO("MlpPolicy", env, n_steps=32, n_epochs=1, seed=0).learn(384)
    model.save(tmp_path / "model.zip")
    seen = batch.reset(seed=0)[0][0]
    wanted = model.predict(env.normalize_obs(seen), deterministic=True)[0]
    policy = swarmgrn.Policy(sb3.PPO.load(tmp_path / "model.zip"), env)
    assert policy(seen) == pytest.approx(wanted, abs=1e-5)


def test_evaluation_and_pictures_cover_each_episode_once(yard):
    from stable_baselines3.common.evaluation import evaluate_policy

    env = swarmgrn.sb3_env(swarmgrn.batch_env(yard(), 2, render_mode="rgb_array"))
    model = sb3.PPO("MlpPolicy", env, seed=0)
    returns = evaluate_policy(model, env, env.num_envs, return_episode_rewards=True, warn=False)[0]
    assert sorted(np.unique(returns, return_counts=True)[1]) == [6, 6]
    assert env.render().shape == (2 * 512, 768, 3)
