"""A batch of episodes of one scenario."""

import threading
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from arenas.inputs.values import Point
from sim.backend.workers import Workers
from sim.block import Block
from sim.controller import BEFORE_START, CompiledController, Controller
from sim.frames import Frame
from sim.measures import Measures, measure
from sim.numpy_steering import steer_ideal, steer_realistic
from sim.scenario import Scenario, Start
from sim.state import IS_LED, State
from sim.stepping import finish_step


class Simulation:
    """Episodes that step together, one for each start."""

    def __init__(self, scenario: Scenario, controller: Controller, starts: Sequence[Start]) -> None:
        self.scenario, self.episodes = scenario, len(starts)
        self.step = 0
        self.seconds = 0.0
        self.blocks = [Block(scenario, starts, own) for own in scenario.blocks_of(len(starts))]
        self.switch_controller(controller)
        # This also loads the compiled code, so that `seconds` counts stepping alone.
        for index, block in enumerate(self.blocks):
            if isinstance(controller, CompiledController):
                self._steppers[index](BEFORE_START, 0, 1)
            else:
                finish_step(scenario.world, block.state, 0, 1)

    def switch_controller(self, controller: Controller) -> None:
        self._controller = controller
        self._memory: dict[str, Any] = {}
        if isinstance(controller, CompiledController):
            self._steppers = [controller.stepper(block) for block in self.blocks]

    def lead_target(self, target: int, towards: Point) -> None:
        for block in self.blocks:
            block.state.target_modes[target] = IS_LED
            block.state.targets.goal_x[target], block.state.targets.goal_y[target] = towards

    @property
    def finished(self) -> bool:
        return self.step == self.scenario.steps

    def advance(self, steps: int = 1) -> None:
        """Take this many steps, or as many as are left."""
        last = min(self.step + max(steps, 0), self.scenario.steps)
        began = time.perf_counter()
        if isinstance(self._controller, CompiledController):
            for stepper in self._steppers:
                stepper(self.step, last, 1)
            self.step = last
        else:
            steer = steer_realistic if self.scenario.conditions else steer_ideal
            while self.step < last:
                steer(self._controller, self.blocks, self.step, self._memory)
                self.step += 1
                for block in self.blocks:
                    finish_step(self.scenario.world, block.state, self.step, 1)
        self.seconds += time.perf_counter() - began

    def frame(self, episode: int) -> Frame:
        block, lane = divmod(episode, len(self.blocks[0].episodes))
        return self.blocks[block].frame(lane, self.step, self.seconds / self.episodes)

    def measures(self) -> list[Measures]:
        """For each episode, so far."""
        return [
            block.measures(lane, self.step, self.seconds / self.episodes)
            for block in self.blocks
            for lane in range(len(block.episodes))
        ]


def run_totals(
    scenario: Scenario,
    controller: CompiledController,
    starts: Sequence[Start],
    workers: Workers,
    score_every: int = 1,
) -> np.ndarray:
    """The totals (row, episode) of whole episodes. Only the running blocks are held in memory."""
    scenario.world  # noqa: B018 - built once, here, rather than by every thread

    spare: dict[int, State] = {}

    def run(episodes: range) -> np.ndarray:
        block = Block(scenario, starts, episodes, spare.get(threading.get_ident()))
        spare[threading.get_ident()] = block.state
        controller.stepper(block)(BEFORE_START, scenario.steps, score_every)
        return block.state.totals[:, : len(episodes)].copy()

    return np.concatenate(workers.map(run, scenario.blocks_of(len(starts))), axis=1)


def run_episodes(
    scenario: Scenario, controller: Controller, seeds: Sequence[int], workers: Workers
) -> list[Measures]:
    if not seeds:
        return []
    starts = [scenario.start(seed) for seed in seeds]
    if not isinstance(controller, CompiledController):
        simulation = Simulation(scenario, controller, starts)
        simulation.advance(scenario.steps)
        return simulation.measures()
    Simulation(scenario, controller, starts[:1])  # loads the compiled code before the clock starts
    began = time.perf_counter()
    totals = run_totals(scenario, controller, starts, workers)
    seconds = (time.perf_counter() - began) / len(seeds)
    return [measure(scenario.arena, own, scenario.steps, seconds) for own in totals.T]
