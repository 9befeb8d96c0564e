"""One moment of one episode, as a viewer or a file needs it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from sim.measures import Measures


@dataclass(frozen=True)
class Frame:
    """True positions, in metres. `headings`, `rays` and `links` are None for ideal robots.

    Attributes:
        step: The steps taken so far.
        time: Seconds since the start.
        measures: The measures up to this step.
        robots: Rows (x, y).
        targets: Rows (x, y).
        movers: Rows (x, y): the centres of the arena's moving obstacles.
        entrapped: A flag for each target that is entrapped, or that meets another mission's aim.
        guard: A flag for each robot that guards a target, or that is in position in another
            mission.
        breach: A flag for each robot that is too near to something.
        contact: A flag for each robot that a wall or a robot stopped in this step.
        failed: A flag for each robot that has stopped for good.
        headings: For each robot, radians anticlockwise from the x axis.
        rays: The rays as read, as (robot, ray).
        links: Rows (sender, receiver), one for each message that arrived in this step.
        layers: A number for each robot, by name: its `load` where items are carried, its `glow`,
            and the level of each gene of a circuit, as `gene:NAME`.
    """

    step: int
    time: float
    measures: Measures
    robots: np.ndarray
    targets: np.ndarray
    movers: np.ndarray
    entrapped: np.ndarray
    guard: np.ndarray
    breach: np.ndarray
    contact: np.ndarray
    failed: np.ndarray
    headings: np.ndarray | None = None
    rays: np.ndarray | None = None
    links: np.ndarray | None = None
    layers: Mapping[str, np.ndarray] = field(default_factory=dict)
