"""What a user's own reward is given."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Transition:
    """The step that has just been taken. It includes ground truth that no robot observes.

    Attributes:
        time: Seconds since the start.
        team: The usual reward, for each episode.
        observed: The new observations by name, each as (episode, robot).
        actions: What the robots did, as (episode, robot, action).
        robots: Where they are, in metres, as (episode, robot, xy).
        targets: The same for the targets.
        breach: Whether a robot is too near to something, as (episode, robot).
        contact: Whether a wall or another robot stopped it in this step.
        failed: Whether it has stopped for good.
        layers: Each robot's `load` and `glow`, where the score has a use for them.
    """

    time: float
    team: np.ndarray
    observed: dict[str, np.ndarray]
    actions: np.ndarray
    robots: np.ndarray
    targets: np.ndarray
    breach: np.ndarray
    contact: np.ndarray
    failed: np.ndarray
    layers: dict[str, np.ndarray] = field(default_factory=dict)
