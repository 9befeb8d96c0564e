"""Gymnasium's description of observations and actions."""

import numpy as np
from gymnasium.spaces import Box

from swarmgrn.control.policies.stages import LIMIT
from swarmgrn.learning.episode_batch import EpisodeBatch


def observation_box(batch: EpisodeBatch, *leading: int) -> Box:
    return Box(-LIMIT, LIMIT, (*leading, len(batch.observation_names)), np.float32)


def action_box(batch: EpisodeBatch, *leading: int) -> Box:
    return Box(-1.0, 1.0, (*leading, len(batch.action_names)), np.float32)
