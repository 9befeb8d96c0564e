"""The public ways to make an environment. Each loads its optional library only when called."""

from importlib.util import find_spec
from typing import TYPE_CHECKING

from arenas.catalog import ArenaLike
from arenas.inputs.errors import InputError, quote
from sim.robots.conditions import ConditionsLike
from swarmgrn.episodes.scenarios import load_scenario
from swarmgrn.learning.episode_batch import EpisodeBatch, Reward

if TYPE_CHECKING:
    from swarmgrn.learning.batch import BatchEnv
    from swarmgrn.learning.parallel import SwarmEnv
    from swarmgrn.learning.shared_policy import SharedPolicyEnv


def parallel_env(
    arena: ArenaLike,
    *,
    conditions: ConditionsLike = "ideal",
    robots: int | None = None,
    neighbours: int = 4,
    talk: bool = False,
    reward: Reward | None = None,
    render_mode: str | None = None,
) -> "SwarmEnv":
    """A PettingZoo parallel environment for the arena's mission. It needs the extra `rl`.

    Each robot observes the numbers in `env.observation_names`, and its action is a velocity. All
    share one reward, which adds up to the arena's score. In an arena with no score, it adds up to
    minus the fitness, times the number of steps after `settle`. All robots are truncated together.
    The infos hold the measures.

    Args:
        arena: As for `simulate`.
        conditions: "ideal", "realistic", a `Conditions` or a TOML file.
        robots: How many robots, in place of the arena's count.
        neighbours: How many of the nearest robots each one observes.
        talk: Add a third action: a number that a robot broadcasts, and its neighbours observe.
        reward: Your own reward function. It is given a `Transition`, and returns a number for each
            episode, or an array (episode, robot).
        render_mode: "rgb_array" makes `render` give a picture.
    """
    _need_extra("parallel_env", "gymnasium", "pettingzoo")
    from swarmgrn.learning.parallel import SwarmEnv

    scenario = load_scenario(arena, robots, conditions)
    return SwarmEnv(EpisodeBatch(scenario, 1, neighbours, bool(talk), reward, render_mode))


def batch_env(
    arena: ArenaLike,
    episodes: int = 256,
    *,
    conditions: ConditionsLike = "ideal",
    robots: int | None = None,
    neighbours: int = 4,
    talk: bool = False,
    reward: Reward | None = None,
    render_mode: str | None = None,
) -> "BatchEnv":
    """Many episodes of `parallel_env` as a Gymnasium vector environment. It needs the extra `rl`.

    Observations and actions are arrays (episode, robot, number), and the reward has a number for
    each episode. All episodes end together, and the step after that begins new ones.

    Args:
        arena: As for `simulate`.
        episodes: How many step together. A multiple of 16 is quickest.
        conditions: "ideal", "realistic", a `Conditions` or a TOML file.
        robots: How many robots, in place of the arena's count.
        neighbours: As for `parallel_env`.
        talk: As for `parallel_env`.
        reward: As for `parallel_env`.
        render_mode: "rgb_array" makes `render` give a picture of each episode.
    """
    _need_extra("batch_env", "gymnasium")
    from swarmgrn.learning.batch import BatchEnv

    scenario = load_scenario(arena, robots, conditions)
    return BatchEnv(EpisodeBatch(scenario, episodes, neighbours, bool(talk), reward, render_mode))


def sb3_env(*envs: "BatchEnv") -> "SharedPolicyEnv":
    """A Stable-Baselines3 `VecEnv` with a row for each robot, so that all learn one policy.

    Args:
        *envs: One or more from `batch_env`, perhaps of different arenas. It takes them over.
    """
    batches = [getattr(env, "batch", None) for env in envs]
    if not batches or not all(isinstance(each, EpisodeBatch) for each in batches):
        raise InputError(f"sb3_env takes one or more results of batch_env, not {quote(envs)}")
    if len(set(batches)) < len(batches):
        raise InputError("sb3_env was given the same environment twice")
    if not find_spec("stable_baselines3"):
        raise ImportError("sb3_env needs Stable-Baselines3: run `pip install stable-baselines3`")
    from swarmgrn.learning.shared_policy import SharedPolicyEnv

    return SharedPolicyEnv([env.batch for env in envs])


def _need_extra(function: str, *modules: str) -> None:
    if missing := [name for name in modules if not find_spec(name)]:
        raise ImportError(
            f"{function} needs {' and '.join(missing)}: install swarmgrn with its rl extra, or run "
            f"`pip install {' '.join(missing)}`"
        )
