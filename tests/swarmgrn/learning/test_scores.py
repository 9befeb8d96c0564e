"""Environments for arenas with a score, and what Gymnasium's vector interface asks."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, Disc, InputError, Lamp, Robots, Task, Term, Zone
from swarmgrn.drawing import palette

FIELD = Arena(
    "field",
    (4, 3),
    Robots(2, ((0, 0), (4, 3)), poses=((1, 1, 0), (3, 1, 90))),
    task=Task(settle=0, duration=2),
    zones=(
        Zone("source", Disc((1, 1), 0.35), colour="black"),
        Zone("nest", Disc((2.5, 1), 0.65), colour="white"),
    ),
    lamps=(Lamp((1, 2.5)),),
    score=(Term("carried", from_="source", to="nest", weight=2), Term("showing", zone="nest")),
)


def by_name(env, seen):
    return dict(zip(env.observation_names, np.moveaxis(seen, -1, 0), strict=True))


def test_paint_and_light_are_observed_in_the_robots_frame_and_the_reward_is_the_score():
    env = swarmgrn.batch_env(FIELD, 1)
    assert env.action_names == ("ahead", "left", "glow")
    seen = by_name(env, env.reset(seed=0)[0][0])
    assert not {"distance", "target_x", "p1"} & set(seen)
    assert (seen["black"].tolist(), seen["white"].tolist()) == ([1, 0], [0, 1])
    assert seen["light_x"] + 1j * seen["light_y"] == pytest.approx([1j, 0.6 + 0.8j], abs=1e-3)
    steps = [env.step([[[1, 0, -1], [0, 0, 1]]]) for _ in range(20)]
    rewards, infos = np.array([step[1][0] for step in steps]), steps[-1][-1]
    # The first robot brings its item into the nest, 0.85 m off, in the ninth step.
    assert rewards[:9] == pytest.approx([1 / 20] * 8 + [2 + 0.25 / 20], abs=1e-5)
    assert (rewards.sum(), infos["carried"][0]) == pytest.approx((infos["score"][0], 1))


def test_a_saved_policy_does_in_simulate_what_it_did_in_the_environment(play, tmp_path):
    env = swarmgrn.batch_env(FIELD, 1)
    weights = np.zeros((3, len(env.observation_names)))
    weights[2, env.observation_names.index("white")] = 2
    swarmgrn.Policy([(weights, [1, 0, -1])], env).save(tmp_path / "policy.json")
    earned = play(env, swarmgrn.load_controller(tmp_path / "policy.json"), seed=3)[0]
    measures = swarmgrn.simulate(tmp_path / "policy.json", FIELD, seed=3)
    assert (measures.score, measures.carried) == pytest.approx((earned[0], 1))


def test_neighbours_align_and_talk_with_no_target():
    robots = Robots(2, ((0, 0), (4, 3)), poses=((1, 1, 0), (1.5, 1, 90)))
    env = swarmgrn.batch_env(replace(FIELD, robots=robots), 1, talk=True)
    env.reset(seed=0)
    for _ in range(2):
        seen = by_name(env, env.step([[[0, 0, 0.25, 0], [0, 0, 1, 0]]])[0][0])
    assert seen["neighbour1_said"].tolist() == [1, 0.25]
    assert np.angle(seen["align_x"] + 1j * seen["align_y"], True) == pytest.approx([90, -90], abs=1)


def test_an_arena_with_targets_gains_the_senses_only_if_it_has_paint_a_lamp_or_a_score(yard):
    plain = swarmgrn.batch_env(yard(), 1)
    lit = swarmgrn.batch_env(yard(lamps=(Lamp((3, 3)),)), 1)
    count, seen = len(plain.observation_names), lit.reset(seed=0)[0]
    assert "crowd" not in plain.observation_names
    assert np.array_equal(seen[..., :count], plain.reset(seed=0)[0])
    free = by_name(lit, seen)["blocked"] == 0  # the lamp hangs over the target, which they face
    assert by_name(lit, seen)["light_x"][free].max() == pytest.approx(1, abs=1e-3)


def test_infos_keep_their_keys_and_types_and_a_picture_shows_the_robots():
    env = swarmgrn.parallel_env(FIELD, render_mode="rgb_array")
    infos = [env.reset(seed=1)[1]["robot_0"]]
    picture = env.render()
    while env.agents:
        infos.append(env.step({name: [0, 0, 1] for name in env.agents})[-1]["robot_0"])
    assert len({tuple((key, type(value)) for key, value in info.items()) for info in infos}) == 1
    assert (picture.shape, picture.dtype) == ((512, 768, 3), np.uint8)
    glowing = [(each == palette.YELLOW).all(axis=-1).sum() for each in (picture, env.render())]
    assert glowing[1] > glowing[0] + 200


def test_copies_play_their_own_episodes_and_a_seed_fixes_np_random(yard):
    env = swarmgrn.batch_env(yard(), 1)
    env.reset()
    copies = [pickle.loads(pickle.dumps(env)) for _ in range(3)]  # noqa: S301 - our own bytes
    assert len({each.reset()[1]["seed"][0] for each in copies}) == 3
    draws = {(each.reset(seed=5), each.np_random.random())[1] for each in copies}
    assert (len(draws), copies[0].np_random_seed) == (1, 5)


def test_a_mask_resets_some_episodes_and_the_rest_go_on(yard):
    env, whole, late = (swarmgrn.batch_env(yard(), 3) for _ in range(3))
    actions, mask = np.full((3, 6, 2), 0.3), np.array([False, True, False])
    for each in (env, whole):
        each.reset(seed=0)
        for _ in range(10):
            before = each.step(actions)[0]
    seen, infos = env.reset(seed=20, options={"reset_mask": mask})
    assert np.array_equal(seen, np.where(mask[:, None, None], late.reset(seed=20)[0], before))
    assert infos["_seed"].tolist() == mask.tolist()
    for _ in range(20):
        ours, old, new = (each.step(actions) for each in (env, whole, late))
        for got, early, later in zip(ours[:4], old[:4], new[:4], strict=True):
            assert np.array_equal(got[~mask], early[~mask])
            assert np.array_equal(got[mask], later[mask])
    assert ours[4]["_fitness"].tolist() == (~mask).tolist()
    ours, new = env.step(actions), late.step(actions)
    assert np.array_equal(ours[0][1], new[0][1])
    assert (ours[4]["_seed"].tolist(), ours[1][0]) == ((~mask).tolist(), 0)
    with pytest.raises(InputError, match="reset_mask must be 3 booleans"):
        env.reset(options={"reset_mask": [1, 0]})


def test_rewards_for_each_robot_are_averaged_for_gymnasiums_statistics(yard):
    from gymnasium.wrappers.vector import RecordEpisodeStatistics, TransformReward

    env = swarmgrn.batch_env(yard(), 2, reward=lambda step: np.tile(np.arange(6), (2, 1)))
    env = RecordEpisodeStatistics(TransformReward(env, lambda rewards: rewards.mean(axis=1)))
    env.reset(seed=0)
    steps = [env.step(np.zeros((2, 6, 2))) for _ in range(32)]
    assert steps[29][-1]["episode"]["r"].tolist() == [75, 75]
