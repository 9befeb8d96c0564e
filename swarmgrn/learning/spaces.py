"""Gymnasium's description of observations and actions."""

import numpy as np
from gymnasium.spaces import Box

from swarmgrn.control.policies.noting import LIMIT
from swarmgrn.learning.swarms import Swarms


def observation_box(swarms: Swarms, *leading: int) -> Box:
    return Box(-LIMIT, LIMIT, (*leading, len(swarms.observation_names)), np.float32)


def action_box(swarms: Swarms, *leading: int) -> Box:
    return Box(-1.0, 1.0, (*leading, len(swarms.action_names)), np.float32)
