import json
from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from sim.backend.stages import StagePlan
from sim.backend.workers import Workers
from sim.block import Block
from sim.scenario import Scenario
from sim.simulation import run_totals
from swarmgrn import Conditions, InputError, Policy
from swarmgrn.control.catalog import runnable
from swarmgrn.control.policies.bridge import Bridge, PolicyLayout
from swarmgrn.control.policies.perceptron import PerceptronController

LAGGING = Conditions(delay=0.15, max_acceleration=2, target_field_of_view=120)


def timeless(runs):
    return [replace(run, seconds=0) for run in runs]


def random_policy(env, activation="tanh", seed=0):
    rng, widths = np.random.default_rng(seed), (len(env.observation_names), 7, 4, 2)
    shapes = zip(widths[1:], widths, strict=False)
    layers = [(rng.normal(0, 0.3, shape), rng.normal(0, 0.3, shape[0])) for shape in shapes]
    return Policy(layers, env, activation=activation)


@pytest.mark.parametrize(
    ("mission", "conditions"),
    [
        *((m, c) for m in ("encircle", "herd", "shape") for c in ("ideal", "realistic")),
        ("encircle", LAGGING),
    ],
)
def test_a_policy_does_as_a_controller_what_it_did_in_training(
    yard, follower, play, mission, conditions
):
    arena = yard(mission)
    env = swarmgrn.batch_env(arena, 2, conditions=conditions, neighbours=2, talk=True)
    policy = follower(env)
    play(env, policy, seed=5)
    trained = env.batch.ground_truth()["robots"][1]
    for each in (policy, Policy(lambda rows: policy(rows), env)):
        episode = swarmgrn.Episode(each, arena, conditions=conditions, seed=6)
        assert np.array_equal(episode.advance(30).robots, trained)


def test_cutting_the_mind_in_two_changes_nothing(yard):
    """A lagging robot's pilot uses scratch space on both sides of the cut."""
    scenario = Scenario(yard(), LAGGING)

    def places(cut):
        block = Block(scenario, [scenario.start(0)], range(1))
        bridge = Bridge(block, PolicyLayout(1, ("vx", "vy"), ()))
        bridge.actions[:] = 0.3
        block.plan().run(0)
        if not cut:  # robot stages that follow one another run together, robot by robot
            block.plan([*bridge.observing, *bridge.acting]).run(1, 30)
        for step in range(1, 31) if cut else ():
            StagePlan(bridge.observing, 6).run(step)
            block.plan(bridge.acting).run(step)
        return block.state.bodies.x

    assert np.array_equal(places(cut=True), places(cut=False))


@pytest.mark.parametrize("activation", ["tanh", "relu"])
def test_the_compiled_perceptron_is_the_one_in_numpy(yard, activation):
    env = swarmgrn.batch_env(yard(), 1)
    policy, seen = random_policy(env, activation), env.reset(seed=2)[0]
    for _ in range(5):
        seen = env.step(policy(seen))[0]
    episode = swarmgrn.Episode(policy, yard(), seed=2)
    assert abs(episode.frame().robots - episode.advance(5).robots).max() > 0.05
    assert episode.frame().robots == pytest.approx(env.batch.ground_truth()["robots"][0], abs=1e-4)


def test_a_policy_takes_its_observations_by_name(yard, follower):
    """So one that was trained on ideal robots runs on wheels, but not the reverse."""
    ideal, wheeled = (swarmgrn.batch_env(yard(), 1, conditions=c) for c in ("ideal", "realistic"))
    runs = [
        swarmgrn.simulate(follower(e), yard(), conditions="realistic") for e in (ideal, wheeled)
    ]
    assert timeless(runs[:1]) == timeless(runs[1:])
    with pytest.raises(InputError, match=r"observes 'heading_x', .* these ideal robots do not"):
        swarmgrn.simulate(follower(wheeled), yard())
    with pytest.raises(InputError, match=r"'ray_22\.5'"):
        swarmgrn.simulate(follower(wheeled), yard(), conditions=Conditions(rays=8))


def test_a_saved_policy_runs_from_the_command_line(yard, cli):
    env = swarmgrn.batch_env(yard(), 1)
    policy, seen = random_policy(env), env.reset(seed=0)[0]
    policy.save("mine.json", notes={"expression": "none"})
    swarmgrn.save_arena(yard(), "yard.toml")
    assert np.array_equal(swarmgrn.load_controller("mine.json")(seen), policy(seen))

    compared = cli("compare", "mine.json", "--arena", "yard.toml", "--episodes", 2, "--workers", 1)
    assert (compared.status, "mine.json" in compared.out) == (0, True)
    assert cli("record", "mine.json", "yard.toml", "--at", 2, "--out", "still.png").status == 0


def test_a_function_is_compared_as_its_weights_are(yard, follower):
    env = swarmgrn.batch_env(yard(), 1)
    policy = follower(env)
    both = {"weights": policy, "function": Policy(lambda rows: policy(rows), env)}
    trials = swarmgrn.compare(both, yard(), episodes=17, workers=1).trials
    assert [each.measures for each in trials[:17]] == [each.measures for each in trials[17:]]
    with pytest.raises(InputError, match=r"mine: actions must be .* \(6, 2\), not \(6,\)"):
        swarmgrn.simulate(Policy(lambda rows: rows[:, 0], env, name="mine"), yard())
    with pytest.raises(InputError, match="only a perceptron"):
        both["function"].save("unwritten.json")


def test_the_suite_scores_a_policy(yard, follower):
    policy = follower(swarmgrn.batch_env(yard(), 1, conditions="realistic"))
    tests = swarmgrn.suite_scenes()["doors-fast"].tests()
    runs = [swarmgrn.simulate_many(policy, *test, conditions="realistic") for test in tests]
    scored = swarmgrn.suite({"mine": policy}, scenes="doors-fast", workers=1)
    wanted = np.mean([run.breaches for some in runs for run in some])
    assert scored.median("doors-fast", "mine", "breaches") == pytest.approx(wanted)


def test_a_resumed_comparison_can_tell_two_policies_apart(yard):
    env = swarmgrn.batch_env(yard(), 1)
    first, same, other = (random_policy(env, seed=seed).parameters for seed in (0, 0, 1))
    assert first == same != other


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (["format"], 2, "upgrade swarmgrn"),
        (["policy"], "lstm", "unknown policy 'lstm'"),
        (["actions"], ["left", "right"], "actions must be vx and vy"),
        (["observations"], ["distance"], r"layer 1: weights must have the shape \(7, 1\)"),
        (["observations"], [1], "list of names"),
        (["network", "activation"], "gelu", "unknown activation"),
        (["network", "layers"], [], "from 1 to 16 layers"),
        (["network", "layers", 1, "weights", 0], [1], "layer 2: weights must be numbers, in rows"),
        (["network", "layers", 2, "biases", 0], "1", "layer 3: biases must be numbers"),
        (["network", "layers", 2, "biases", 0], 1e300, "biases must be numbers from"),
        (["network", "scaling"], {"mean": [0]}, "scaling: the key 'deviation' is missing"),
    ],
)
def test_a_bad_file_is_named_with_the_place(yard, tmp_path, place, value, message):
    path = tmp_path / "mine.json"
    random_policy(swarmgrn.batch_env(yard(), 1)).save(path)
    document = part = json.loads(path.read_text())
    for key in place[:-1]:
        part = part[key]
    part[place[-1]] = value
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=f"mine.json: .*{message}"):
        swarmgrn.load_controller(path)


def test_a_file_scales_the_observations(yard, follower, tmp_path):
    env, path = swarmgrn.batch_env(yard(), 1), tmp_path / "scaled.json"
    follower(env).save(path)
    document, size = json.loads(path.read_text()), len(env.observation_names)
    document["network"]["scaling"] = {"mean": [1] * size, "deviation": [0.5] * size, "clip": 0.75}
    path.write_text(json.dumps(document))
    seen = env.reset(seed=0)[0]
    wanted = follower(env)(((seen - 1) * 2).clip(-0.75, 0.75))
    assert swarmgrn.load_controller(path)(seen) == pytest.approx(wanted)
    env.step(wanted)
    moved = swarmgrn.Episode(path, yard()).advance().robots
    assert moved == pytest.approx(env.batch.ground_truth()["robots"][0], abs=1e-5)


@pytest.mark.parametrize("conditions", [None, Conditions()])
def test_later_batches_of_a_policy_reuse_its_template(yard, conditions, monkeypatch):
    policy = random_policy(swarmgrn.batch_env(yard(), 1, conditions=conditions or "ideal"))
    scenario, bound, steering = Scenario(yard(), conditions), [], PerceptronController.steering
    monkeypatch.setattr(
        PerceptronController, "steering", lambda *given: bound.append(1) or steering(*given)
    )
    starts = [scenario.start(seed) for seed in range(3)]
    first = run_totals(scenario, runnable(policy), starts, Workers(1))
    assert np.array_equal(
        run_totals(scenario, runnable(policy), starts[1:], Workers(1)), first[:, 1:]
    )
    assert len(bound) == 1
