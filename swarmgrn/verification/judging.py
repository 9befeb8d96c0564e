"""Scoring an episode in MuJoCo by the mission's own referee, so that one yardstick serves both."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from sim.backend.stages import Plan
from sim.block import Block
from sim.frames import Frame
from sim.measures import Measures
from sim.scenario import Scenario
from sim.state import ROBOT_CONTACTS, WALL_CONTACTS, Start
from sim.stepping import look_around
from swarmgrn.verification.physics.closed_loop import Moment


class Judge:
    """It is told where everything is, and moves no robot."""

    def __init__(self, scenario: Scenario, start: Start, glows: bool) -> None:
        self._block, self._step = Block(scenario, [start], range(1)), -1
        if glows:
            self._block.layers["glow"] = self._block.state.bodies.glow
        stages = [look_around(scenario.world, self._block.state), *self._block.referee.stages(1)]
        self._plan = Plan(stages, scenario.arena.robots.count)

    def see(self, moment: Moment) -> None:
        state, self._step = self._block.state, self._step + 1
        bodies, (x, y) = state.bodies, moment.places.T[..., None]
        bodies.step_x[:], bodies.step_y[:] = x - bodies.x, y - bodies.y
        bodies.x[:], bodies.y[:], bodies.failed[:] = x, y, moment.failed[:, None]
        state.movers.x[:], state.movers.y[:] = moment.movers.T[..., None]
        bodies.hit_wall[:], bodies.hit_robot[:] = moment.touching[..., None]
        state.totals[[WALL_CONTACTS, ROBOT_CONTACTS]] += moment.touching.sum(axis=1)[:, None]
        bodies.glow[:] = moment.glow[:, None]
        self._plan.run(self._step)

    def frames(self, moments: Iterable[Moment]) -> Iterator[Frame]:
        for moment in moments:
            self.see(moment)
            yield replace(
                self._block.frame(0, self._step, 0.0),
                headings=(moment.headings % math.tau).astype(np.float32),
                rays=moment.rays.astype(np.float32),
                links=np.argwhere(moment.heard.T & ~moment.failed),
            )

    def measures(self, seconds: float) -> Measures:
        return self._block.measures(0, self._step, seconds)
