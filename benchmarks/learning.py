"""PPO's shared policy beside the evolved network, on unseen arenas of two realistic scenes.

    pip install stable-baselines3  # the CPU build of PyTorch is enough
    python -m benchmarks.learning [FOLDER]

A folder keeps the controllers and what they cost, so that an interrupted run goes on from there.
PPO's settings and reward were chosen on arenas 3 to 6 of `doors`, never on the test arenas.
"""

import json
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import swarmgrn
from swarmgrn.cli.output import print_table

SCENES = {"doors": 1.6, "clutter": None}  # a kind, and its tightness
ROBOTS, SPEED, CONDITIONS = 8, 0.7, "realistic"
TRAINING, TESTING, TEST_EPISODES = (1, 2), range(100, 104), 32

ROBOT_STEPS = 10_000_000
EASY_SPEED = 0.4  # of half of PPO's episodes, in which a poor policy still keeps up and learns
EPISODES_AT_ONCE = 4  # for each arena and speed
LEARNING_RATE = 2e-3  # at first; it falls evenly to nothing
PPO_SETTINGS = {
    "n_steps": 64,
    "batch_size": 1024,
    "n_epochs": 3,
    "gamma": 0.92,
    "gae_lambda": 0.85,
    "ent_coef": 0.005,
    "policy_kwargs": {"log_std_init": -1.0},
}
RING = 1.3  # metres; a ring of the full standoff was learnt less well


def main() -> None:
    if not find_spec("stable_baselines3"):
        print("skipped: it needs stable-baselines3")
        return
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for kind in SCENES:
            for name, train in (("PPO", _train_ppo), ("evolve", _evolve)):
                path = folder / f"{kind}-{name.lower()}.json"
                if not path.exists():
                    train(kind, path)
                cost = json.loads(path.read_text())["notes"]
                spent = f"{cost['episodes']:,.0f}", f"{cost['cpu_seconds']:,.0f}"
                rows.append((kind, name, *_test(kind, path), *spent))
    headers = ("scene", "method", "entrapped", "breaches", "wall contacts", "episodes", "CPU s")
    print_table(headers, rows, f"{len(TESTING) * TEST_EPISODES} test episodes; ± is 95%")


def _arena(kind: str, seed: int, speed: float = SPEED) -> swarmgrn.Arena:
    return swarmgrn.generate_arena(kind, SCENES[kind], seed, speed=speed).with_robots(ROBOTS)


def own_part(step: swarmgrn.Transition) -> np.ndarray:
    """A reward for each robot: keep up, stand midway between the next guards, and do no harm."""
    offsets = (step.robots - step.targets[:, :1]) @ [1, 1j]
    distances, angles = np.abs(offsets), np.angle(offsets)
    astray = (distances > swarmgrn.Task.max_distance) | (step.observed["blocked"] > 0)
    guards = (~step.failed & ~astray)[:, None, :] & ~np.eye(ROBOTS, dtype=bool)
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


def _train_ppo(kind: str, path: Path) -> None:
    import torch
    from stable_baselines3 import PPO
    from stable_baselines3.common.vec_env import VecNormalize

    torch.set_num_threads(1)
    arenas = [_arena(kind, seed, speed) for seed in TRAINING for speed in (EASY_SPEED, SPEED)]
    batches = [
        swarmgrn.batch_env(arena, EPISODES_AT_ONCE, conditions=CONDITIONS, reward=own_part)
        for arena in arenas
    ]
    env = VecNormalize(swarmgrn.sb3_env(*batches), norm_obs=False, gamma=PPO_SETTINGS["gamma"])
    env.reset()  # loads the compiled code before the clock starts
    began = time.process_time()
    model = PPO("MlpPolicy", env, lambda left: LEARNING_RATE * left, seed=0, **PPO_SETTINGS)
    steps = model.learn(ROBOT_STEPS).num_timesteps / env.num_envs
    episodes = sum(EPISODES_AT_ONCE * steps / arena.steps for arena in arenas)
    notes = {"episodes": episodes, "cpu_seconds": time.process_time() - began}
    swarmgrn.Policy(model, env).save(path, notes=notes)


def _evolve(kind: str, path: Path) -> None:
    arenas = [_arena(kind, seed) for seed in TRAINING]
    options: dict[str, Any] = {"conditions": CONDITIONS, "workers": 1}
    swarmgrn.evolve(arenas, evaluations=200, **options)  # loads the compiled code
    began = time.process_time()
    evolution = swarmgrn.evolve(arenas, **options)
    episodes = evolution.robot_steps / (ROBOTS * np.mean([arena.steps for arena in arenas]))
    notes = {"episodes": episodes, "cpu_seconds": time.process_time() - began}
    swarmgrn.save_network(evolution.best, path, notes=notes)


def _test(kind: str, path: Path) -> list[str]:
    """Each arena has starts of its own, and both methods meet the same."""
    runs = []
    for number in TESTING:
        seeds = range(number * TEST_EPISODES, (number + 1) * TEST_EPISODES)
        runs += swarmgrn.simulate_many(path, _arena(kind, number), seeds, conditions=CONDITIONS)
    cells = []
    for name, digits in (("entrapped", 3), ("breaches", 3), ("wall_contacts", 1)):
        values = np.array([getattr(run, name) for run in runs])
        margin = 1.96 * values.std(ddof=1) / np.sqrt(len(values))
        cells.append(f"{values.mean():.{digits}f} ± {margin:.{digits}f}")
    return cells


if __name__ == "__main__":
    main()
