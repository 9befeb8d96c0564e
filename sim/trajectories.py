"""Recording every body's positions, for objectives that need more than the measures."""

import math
from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.lanes import load, store
from sim.backend.stages import Call, stage
from sim.scenario import Scenario
from sim.state import State

MAX_BYTES = 64_000_000  # The limit for one block. Above it, steps are subsampled.


class _Track(NamedTuple):
    positions: np.ndarray  # (time, body, xy, lane): the robots, then the targets
    every: int  # steps


class Trajectories:
    """The positions of one block's robots and targets, through a whole episode."""

    def __init__(self, scenario: Scenario) -> None:
        arena, self._robots = scenario.arena, scenario.arena.robots.count
        bodies = self._robots + len(arena.targets)
        every = math.ceil((arena.steps + 1) * bodies * 2 * lanes.WIDTH * 4 / MAX_BYTES)
        self._times = np.arange(0, arena.steps + 1, every) * arena.task.time_step
        self.track = _Track(lanes.zeros(len(self._times), bodies, 2), every)

    def recording(self, state: State) -> Call:
        return _record(state, self.track)

    def arrays(self, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Split a block's copy of the track into times, robots' positions and targets' positions.

        Positions are (episode, time, body, xy).
        """
        positions = np.moveaxis(kept, -1, 0)
        positions.flags.writeable = False  # every objective is given the same arrays
        return self._times, positions[:, :, : self._robots], positions[:, :, self._robots :]


@stage
def _record(state: State, track: _Track, step: int) -> None:
    if step % track.every == 0:
        now, robots = track.positions[step // track.every], len(state.bodies.x)
        for robot in range(robots):
            store(now, (robot, 0), load(state.bodies.x, robot))
            store(now, (robot, 1), load(state.bodies.y, robot))
        for target in range(len(state.targets.x)):
            store(now, (robots + target, 0), load(state.targets.x, target))
            store(now, (robots + target, 1), load(state.targets.y, target))
