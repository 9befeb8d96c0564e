import copy
import sys
from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Conditions, Disc, InputError, Robots, Zone

MISSIONS = ["encircle", "herd", "shape"]
NOISES = "wheel", "target_range", "target_bearing", "ray", "neighbour_range", "neighbour_bearing"
EXACT = Conditions(**{f"{name}_noise": 0 for name in NOISES}, message_loss=0, failures=0)


def by_name(env, seen):
    return dict(zip(env.observation_names, np.moveaxis(seen, -1, 0), strict=True))


@pytest.mark.filterwarnings("error::UserWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("conditions", ["ideal", "realistic"])
@pytest.mark.parametrize("mission", MISSIONS)
def test_pettingzoos_own_tests_pass(yard, mission, conditions):
    from pettingzoo.test.parallel_test import parallel_api_test
    from pettingzoo.test.seed_test import parallel_seed_test

    def make():
        return swarmgrn.parallel_env(yard(mission), conditions=conditions)

    parallel_api_test(make(), num_cycles=40)
    parallel_seed_test(make)


@pytest.mark.parametrize("conditions", ["ideal", EXACT])
def test_observations_are_the_truth_as_seen_facing_the_target(yard, conditions):
    arena = yard(robots=Robots(5, ((2, 2), (4, 4))), obstacles=())
    env = swarmgrn.parallel_env(arena, conditions=conditions, neighbours=5)
    seen = by_name(env, np.array(list(env.reset(seed=4)[0].values())))
    *robots, target = env.state().view(np.complex64)
    for k, robot in enumerate(robots):
        ahead = (target - robot) / abs(target - robot)
        others = sorted(((other - robot) / ahead / 1.5 for other in robots), key=abs)[1:]
        found = [seen[f"neighbour{n}_x"][k] + 1j * seen[f"neighbour{n}_y"][k] for n in range(1, 6)]
        assert found == pytest.approx([*others, 0], abs=1e-4)
        assert (seen["neighbour4_seen"][k], seen["neighbour5_seen"][k]) == (1, 0)
        assert seen["distance"][k] == pytest.approx(abs(target - robot) / 1.5, abs=1e-4)


def test_an_action_is_a_velocity_towards_the_target_and_to_its_left(yard):
    env = swarmgrn.parallel_env(yard(robots=Robots(1, ((3, 1), (3, 1)), poses=((3, 1),))))
    env.reset(seed=0)
    env.step({"robot_0": [5, 0]})
    assert env.state()[:2] == pytest.approx([3, 1.1], abs=1e-3)
    env.step({"robot_0": [0, 0.5]})
    assert env.state()[:2] == pytest.approx([2.95, 1.1], abs=1e-3)


def test_what_is_out_of_range_leaves_no_trace(yard):
    def first_seen(place):
        target = replace(yard().targets[0], path=((place, 5), (place, 1)))
        robots = Robots(2, ((1, 1), (1, 2)), poses=((1, 1, 0), (1, 2, 90)))
        arena = yard(robots=robots, targets=(target,), zones=(Zone("mud", Disc((place, 1), 0.5)),))
        env = swarmgrn.batch_env(arena, 1, conditions="realistic")
        assert "near_mud_distance" in env.observation_names
        return env.reset(seed=1)[0]

    assert np.array_equal(first_seen(6), first_seen(7))
    assert not np.array_equal(first_seen(6), first_seen(3))


def test_a_herder_is_told_the_way_and_a_former_has_a_compass(yard):
    robots = Robots(1, ((3, 1), (3, 1)), poses=((3, 1, 30),))
    for mission, name in (("herd", "homeward"), ("shape", "east")):
        for conditions in ("ideal", replace(EXACT, compass_noise=0)):
            env = swarmgrn.batch_env(yard(mission, robots=robots), 1, conditions=conditions)
            seen = by_name(env, env.reset(seed=0)[0][0, 0])
            # It faces north, so east is to its right.
            assert (seen[f"{name}_x"], seen[f"{name}_y"]) == pytest.approx((0, -1), abs=0.15)


@pytest.mark.parametrize("conditions", ["ideal", EXACT])
def test_neighbours_hear_what_is_said(yard, conditions):
    robots = Robots(2, ((1, 1), (1, 2)), poses=((1, 1), (1, 2)))
    env = swarmgrn.batch_env(yard(robots=robots), 1, conditions=conditions, talk=True)
    env.reset(seed=0)
    seen = by_name(env, env.step([[[0, 0, 0.25], [0, 0, -3]]])[0][0])
    assert seen["neighbour1_said"].tolist() == [-1, 0.25]


@pytest.mark.parametrize("mission", MISSIONS)
def test_rewards_add_up_to_the_fitness(yard, follower, play, mission):
    env = swarmgrn.batch_env(yard(mission), 3, conditions="realistic")
    earned, infos = play(env, follower(env), seed=0)
    assert earned == pytest.approx(-20 * infos["fitness"])
    assert (infos["fitness"] > 0).all()


def test_an_episode_is_the_same_alone_in_a_batch_and_after_a_reset(yard, follower, play):
    batch = swarmgrn.batch_env(yard(), 19, conditions="realistic")
    alone, policy = swarmgrn.parallel_env(yard(), conditions="realistic"), follower(batch)
    play(batch, policy, seed=50)
    earned, infos = play(batch, policy, seed=3)
    seen, total = alone.reset(seed=3 + 17)[0], 0
    while alone.agents:
        seen, rewards, _, _, last = alone.step({name: policy(seen[name]) for name in seen})
        total += rewards["robot_2"]
    assert (total, last["robot_0"]["travel"]) == (earned[17], infos["travel"][17])
    assert sum(each["failed"] for each in last.values()) == 1
    with pytest.raises(RuntimeError, match="reset"):
        alone.step({})


def test_a_batch_goes_on_to_new_episodes_under_gymnasiums_wrappers(yard):
    from gymnasium.wrappers.vector import RecordEpisodeStatistics

    env = RecordEpisodeStatistics(swarmgrn.batch_env(yard(), 2))
    first, still = env.reset(seed=1)[0], np.zeros(env.action_space.shape)
    *_, (seen, _, terminated, truncated, infos) = [env.step(still) for _ in range(30)]
    assert env.observation_space.contains(seen)
    assert (terminated.any(), truncated.all()) == (False, True)
    assert infos["episode"]["r"] == pytest.approx(-20 * infos["fitness"])
    second, rewards, _, truncated, infos = env.step(still)
    assert not (rewards.any() or truncated.any() or np.array_equal(first, second))
    env.reset(seed=1)
    assert np.array_equal(env.reset()[0], second)


def test_a_copy_begins_afresh_and_leaves_the_original_alone(yard, follower, play):
    env = swarmgrn.batch_env(yard("herd"), 2, conditions="realistic")
    policy = follower(env)
    earned = play(env, policy, seed=0)[0]
    twin, before = copy.deepcopy(env), env.batch.ground_truth()["robots"]
    with pytest.raises(RuntimeError, match="reset"):
        twin.step(np.zeros((2, 6, 2)))
    assert np.array_equal(play(twin, policy, seed=0)[0], earned)
    play(twin, policy, seed=1)
    assert np.array_equal(env.batch.ground_truth()["robots"], before)


def test_a_reward_of_ones_own(yard):
    def nearness(step):
        assert (step.time, step.team.shape, step.failed.shape) == (0.1, (2,), (2, 6))
        return -np.linalg.norm(step.robots - step.targets, axis=-1)

    env = swarmgrn.batch_env(yard(), 2, reward=nearness)
    env.reset(seed=0)
    seen, rewards, *_ = env.step(np.zeros((2, 6, 2)))
    assert rewards == pytest.approx(-1.5 * by_name(env, seen)["distance"], abs=1e-4)

    env = swarmgrn.batch_env(yard(), 2, reward=lambda step: [0, np.nan])
    env.reset()
    with pytest.raises(InputError, match=r"step 1: rewards\[1\] is not finite"):
        env.step(np.zeros((2, 6, 2)))


@pytest.mark.parametrize(
    ("actions", "message"),
    [
        ({}, "none for robot_0"),
        ({"robot_9": [0, 0]}, "no robot is called 'robot_9'"),
        ({"robot_0": [0, 0, 0]}, r"'robot_0'\] must be numbers of shape \(2,\), not \(3,\)"),
        ({"robot_0": [0, np.inf]}, "not finite"),
        ({"robot_0": "left"}, "not 'left'"),
        ([[0, 0]], "dictionary"),
    ],
)
def test_bad_actions_are_named(yard, actions, message):
    env = swarmgrn.parallel_env(yard(), robots=1)
    env.reset()
    with pytest.raises(InputError, match=message):
        env.step(actions)


def test_without_the_extra_the_message_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pettingzoo", None)
    with pytest.raises(ImportError, match="needs pettingzoo: install swarmgrn with its rl extra"):
        swarmgrn.parallel_env("tunnel")
