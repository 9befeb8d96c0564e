"""Scoring external poses with the mission's own referee, so that all sources are measured alike."""

import numpy as np

from sim.backend.stages import StagePlan, stage
from sim.block import Block
from sim.frames import Frame
from sim.measures import Measures
from sim.scenario import Scenario
from sim.state import FOLLOWS_PATH, ROBOT_CONTACTS, WALL_CONTACTS, Start, State
from sim.stepping import look_around
from sim.world.movers import advance_movers, place_movers
from sim.world.tables import World


class PoseJudge:
    """Scores robot positions that are supplied at each step, from step 0. It moves no robot.

    `glows` says that frames show the robots' glow.
    `targets`, an array (step, target, xy), takes the place of the scenario's own paths for good.
    """

    def __init__(
        self, scenario: Scenario, start: Start, glows: bool, targets: np.ndarray | None = None
    ) -> None:
        self._block, self._step = Block(scenario, [start], range(1)), -1
        world, state = scenario.world, self._block.state
        if targets is not None:
            velocities = np.diff(targets, axis=0, append=targets[-1:]) / world.rules.time_step
            world.tracks[: len(targets)] = np.concatenate([targets, velocities], axis=-1)
            state.target_modes[:] = FOLLOWS_PATH
        if glows:
            self._block.layers["glow"] = state.bodies.glow
        robots = scenario.arena.robots.count
        self._plan = StagePlan([look_around(world, state), *self._block.judging()], robots)
        self._patrol = StagePlan([_patrol(world, state)] if scenario.arena.movers else [], robots)

    def show(
        self,
        positions: np.ndarray,
        failed: np.ndarray,
        touching: np.ndarray,
        glows: np.ndarray,
        movers: np.ndarray | None = None,
    ) -> None:
        """Score the next step. `touching` is ([wall, robot], robot). Movers patrol unless given."""
        state, self._step = self._block.state, self._step + 1
        bodies, (x, y) = state.bodies, positions.T[..., None]
        bodies.step_x[:], bodies.step_y[:] = x - bodies.x, y - bodies.y
        bodies.x[:], bodies.y[:], bodies.failed[:] = x, y, failed[:, None]
        bodies.glow[:] = glows[:, None]
        bodies.hit_wall[:], bodies.hit_robot[:] = touching[..., None]
        state.totals[[WALL_CONTACTS, ROBOT_CONTACTS]] += touching.sum(axis=1)[:, None]
        if movers is None:
            self._patrol.run(self._step)
        else:
            state.movers.x[:], state.movers.y[:] = movers.T[..., None]
        self._plan.run(self._step)

    def frame(self) -> Frame:
        return self._block.frame(0, self._step, 0.0)

    def measures(self, seconds: float) -> Measures:
        return self._block.measures(0, self._step, seconds)


@stage
def _patrol(world: World, state: State, step: int) -> None:
    if step == 0:
        place_movers(world.patrols, state.movers)
    else:
        advance_movers(world.rules, world.patrols, state.movers, state.bodies.x, state.bodies.y)
