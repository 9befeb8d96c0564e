"""PPO's shared policy beside the evolved network, on two scenes of the suite.

    pip install stable-baselines3  # the CPU build of PyTorch is enough
    python -m benchmarks.learning [FOLDER]

A folder keeps the controllers and what they cost, so that an interrupted run goes on from there.
PPO's settings and reward were chosen on arenas 3 to 6 of `doors`, never on the test arenas.
"""

import json
import sys
import tempfile
import time
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import swarmgrn
from benchmarks.tables import report

SCENES = ("doors-fast", "clutter-fast")
SEEDS, ROBOT_STEPS = (1, 2, 3), 3_000_000
# The target's speed in half of PPO's episodes, so that a poor policy keeps up and learns.
EASY_SPEED = 0.4
EPISODES_AT_ONCE = 4  # for each arena and speed
LEARNING_RATE = 2e-3  # The initial rate, which falls linearly to 0.
PPO_SETTINGS = {
    "n_steps": 64,
    "batch_size": 1024,
    "n_epochs": 3,
    "gamma": 0.92,
    "gae_lambda": 0.85,
    "ent_coef": 0.005,
    "policy_kwargs": {"log_std_init": -1.0},
}
RING = 1.3  # The ring's radius in metres. The full standoff is learnt less well.
MEASURES = ("entrapped", "breaches")


def main() -> None:
    if not find_spec("stable_baselines3"):
        print("skipped: it needs stable-baselines3")
        return
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name, train in (("PPO", _train_ppo), ("evolve", _evolve)):
            for scene in swarmgrn.suite_scenes(SCENES).values():
                metrics = []
                for seed in SEEDS:
                    path = folder / f"{scene.name}.{name.lower()}.{seed}.json"
                    if not path.exists():
                        train(scene, seed, path)
                    cost = json.loads(path.read_text())["notes"]
                    metrics.append([*_test(scene, path), cost["episodes"], cost["cpu_seconds"]])
                entrapped, breaches, episodes, seconds = np.median(metrics, axis=0)
                each_run = ", ".join(f"{own[0]:.3f}" for own in metrics)
                quality = f"{entrapped:.3f}", each_run, f"{breaches:.3f}"
                rows.append(
                    (f"`{scene.name}`", name, *quality, f"{episodes:,.0f}", f"{seconds:,.0f}")
                )
    header = (
        *("scene", "method", "`entrapped`", "in each run", "`breaches`"),
        *("episodes of training", "CPU seconds"),
    )
    report("learning", header, sorted(rows), f"Medians of {len(SEEDS)} runs")


def reward_of_each_robot(step: swarmgrn.Transition) -> np.ndarray:
    """Reward keeping up and standing midway between the next guards, and penalise harm."""
    offsets = (step.robots - step.targets[:, :1]) @ [1, 1j]
    distances, angles = np.abs(offsets), np.angle(offsets)
    astray = (distances > swarmgrn.Task.max_distance) | (step.observed["blocked"] > 0)
    guards = (~step.failed & ~astray)[:, None, :] & ~np.eye(angles.shape[1], dtype=bool)
    turns = (angles[:, None, :] - angles[:, :, None]) % (2 * np.pi)
    ahead, behind = (
        np.where(guards, each, np.pi).min(-1).clip(max=np.pi) for each in (turns, 2 * np.pi - turns)
    )
    guarding = (
        np.minimum(np.sqrt(ahead * behind), 1)
        - 0.2 * (np.maximum(ahead, behind) > np.pi / 2)
        - 0.3 * np.abs(distances - RING)
    )
    chasing = 0.5 * step.actions[..., 0] - 1
    own = np.where(astray, chasing, guarding) - step.breach - 0.2 * step.contact
    return np.where(step.failed, 0, own)


def _train_ppo(scene: swarmgrn.SuiteScene, seed: int, path: Path) -> None:
    import torch
    from stable_baselines3 import PPO
    from stable_baselines3.common.vec_env import VecNormalize

    torch.set_num_threads(1)
    arenas = [*replace(scene, speed=EASY_SPEED).training_arenas, *scene.training_arenas]
    batches = [
        swarmgrn.batch_env(
            arena, EPISODES_AT_ONCE, conditions=scene.conditions, reward=reward_of_each_robot
        )
        for arena in arenas
    ]
    env = VecNormalize(swarmgrn.sb3_env(*batches), gamma=PPO_SETTINGS["gamma"])
    env.reset()  # loads the compiled code before the clock starts
    began = time.process_time()
    model = PPO("MlpPolicy", env, lambda left: LEARNING_RATE * left, seed=seed, **PPO_SETTINGS)
    steps = model.learn(ROBOT_STEPS).num_timesteps / env.num_envs
    episodes = sum(EPISODES_AT_ONCE * steps / arena.steps for arena in arenas)
    notes = {"episodes": episodes, "cpu_seconds": time.process_time() - began}
    swarmgrn.Policy(model, env).save(path, notes=notes)


def _evolve(scene: swarmgrn.SuiteScene, seed: int, path: Path) -> None:
    arenas = scene.training_arenas
    options: dict[str, Any] = {"conditions": scene.conditions, "workers": 1}
    swarmgrn.evolve(arenas, evaluations=200, **options)  # loads the compiled code
    began = time.process_time()
    evolution = swarmgrn.evolve(arenas, seed=seed, **options)
    episodes = evolution.robot_steps / (scene.robots * np.mean([arena.steps for arena in arenas]))
    notes = {"episodes": episodes, "cpu_seconds": time.process_time() - began}
    swarmgrn.save_network(evolution.best, path, notes=notes)


def _test(scene: swarmgrn.SuiteScene, path: Path) -> list[Any]:
    result = swarmgrn.suite({"trained": path}, scenes=scene.name)
    return [result.median(scene.name, "trained", name) for name in MEASURES]


if __name__ == "__main__":
    main()
