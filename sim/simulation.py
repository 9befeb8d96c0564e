"""A batch of episodes of one scenario."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from sim.backend.workers import Workers
from sim.block import Block
from sim.controller import CompiledController, Controller, Link, LinkedController
from sim.frames import Frame
from sim.measures import Measures
from sim.robots.model import Batch
from sim.scenario import Scenario
from sim.state import IS_LED, Start
from sim.workloads import workload_of


class Simulation:
    """Episodes that step together, one for each start.

    With a controller, `advance` runs them. With None they are stepped from outside: `observe`, then
    `act`, and `reset` to begin again.
    """

    def __init__(
        self, scenario: Scenario, controller: Controller | None, starts: Sequence[Start]
    ) -> None:
        self.scenario, self._controller = scenario, controller
        self.reset(starts)

    def reset(self, starts: Sequence[Start]) -> None:
        scenario, self.episodes, self.step, self.seconds = self.scenario, len(starts), 0, 0.0
        spans = scenario.blocks_of(len(starts))
        self.blocks = [Block(scenario, starts, own) for own in spans]
        self._batch = Batch(scenario.arena, [block.equipment for block in self.blocks], spans)
        for block in self.blocks:
            block.plan().run(0)
        self.switch_controller(self._controller)

    def switch_controller(self, controller: Controller | None) -> None:
        """Change the controller. Its code is loaded now, so that `seconds` counts only stepping."""
        self._controller = controller
        self._memory: dict[str, Any] = {}
        self._link: Link | None = None
        for block in self.blocks:
            block.layers.clear()
        if isinstance(controller, CompiledController):
            self.plans = [block.plan(controller.steering(block)) for block in self.blocks]
        elif isinstance(controller, LinkedController):
            self._link = controller.link(self.blocks)
            self.plans = list(map(Block.plan, self.blocks, self._link.acting))
        else:
            self.plans = [block.plan(block.equipment.acting()) for block in self.blocks]

    def observe(self) -> Any:
        """What a NumPy controller is given now."""
        if self._link:
            return self._link.observe(self.step)
        sensed = self.scenario.robots.observe(self._batch, self.step, self._memory)
        referees = [block.referee for block in self.blocks]
        return self.scenario.mission.inform(sensed, referees, self._batch, self.step)

    def act(self, actions: Any) -> None:
        """Take one step with what a NumPy controller would give back."""
        if self.finished:
            raise RuntimeError("the episodes have ended; reset them first")
        if self._link:
            self._link.command(self.step, actions)
        else:
            self.scenario.robots.command(self._batch, self.step, actions)
        self._run(self.step + 1)

    def _run(self, last: int) -> None:
        for plan in self.plans:
            plan.run(self.step + 1, last)
        self.step = last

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
            self._run(last)
        else:
            assert self._controller, "a simulation with no controller is stepped by act()"
            while self.step < last:
                self.act(self._controller(self.observe()))
        self.seconds += time.perf_counter() - began

    def frame(self, episode: int) -> Frame:
        block, lane = divmod(episode, len(self.blocks[0].episodes))
        return self.blocks[block].frame(lane, self.step, self.seconds / self.episodes)

    def measures(self) -> list[Measures]:
        """Return each episode's measures so far."""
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
    """The totals (row, episode) of whole episodes. Only some blocks are in memory at a time."""
    (parts,) = workers.run([workload_of(scenario, controller, starts, score_every)])
    return np.concatenate(parts, axis=1)


def check_runs_on(workers: Workers, controller: Controller) -> None:
    if workers.on_gpu and not isinstance(controller, CompiledController):
        raise InputError("a controller in Python cannot run on a GPU: leave the device as cpu")


def run_episodes(
    scenario: Scenario, controller: Controller, seeds: Sequence[int], workers: Workers
) -> list[Measures]:
    check_runs_on(workers, controller)
    if not seeds:
        return []
    starts = [scenario.start(seed) for seed in seeds]
    if not isinstance(controller, CompiledController):
        simulation = Simulation(scenario, controller, starts)
        simulation.advance(scenario.steps)
        return simulation.measures()
    if not workers.on_gpu:
        Simulation(scenario, controller, starts[:1])  # loads the code before the clock starts
    began = time.perf_counter()
    totals = run_totals(scenario, controller, starts, workers)
    seconds = (time.perf_counter() - began) / len(seeds)
    metrics = scenario.mission.metrics(totals)
    episodes = (dict(zip(metrics, own, strict=True)) for own in zip(*metrics.values(), strict=True))
    return [scenario.mission.measures_from(own, scenario.steps, seconds) for own in episodes]
