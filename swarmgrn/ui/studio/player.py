"""The swarm, running live under the network that the user is trying."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

import swarmgrn
from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.parts import MAX_STEPS
from sim.measures import Measures
from sim.robots.conditions import Conditions
from swarmgrn.control.catalog import describe
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.drawing.canvas import Canvas, Size
from swarmgrn.drawing.history import FrameHistory
from swarmgrn.drawing.overlays import choose_overlays
from swarmgrn.drawing.stage import EpisodeView
from swarmgrn.episodes.episode import Episode
from swarmgrn.networks.network import Network
from swarmgrn.ui.studio.document import Design
from swarmgrn.ui.studio.jobs import Jobs, Latest
from swarmgrn.ui.studio.scene import Scene

SPEEDS = (1, 2, 4, 8)
FREE_PLAY_SECONDS = 1800
REACH = 26  # A click grabs a target within this many pixels.
WIDEST_WHOLE_VIEW = 14  # standoffs; in a larger arena the camera follows the swarm
MAX_STEPS_A_TICK = 8
STANDING_STILL = "speed = 0"


def can_run(network: Design, scene: Scene) -> bool:
    return isinstance(network, Circuit) or bool(scene.targets)


class Cast(NamedTuple):
    """The settings of a run. A change to any of them needs a new episode."""

    scene: Scene
    conditions: Conditions | None
    seed: int
    take: int
    free_from: int | None
    """The step at which the user took hold of a target, after which the episode runs on."""


@dataclass
class Run:
    cast: Cast
    episode: Episode
    stage: EpisodeView
    network: Design | None = None
    """The last that it was asked to run."""
    history: FrameHistory = field(init=False)
    time: float = field(init=False)

    def __post_init__(self) -> None:
        frame = self.episode.frame()
        trail = self.stage.mission.look.trail_seconds
        self.history, self.time = (
            FrameHistory(frame, self.cast.scene.task.time_step, trail),
            frame.time,
        )


class Player:
    def __init__(self, jobs: Jobs) -> None:
        self.playing, self.speed = True, 2
        self.run: Run | None = None
        self.last_measures: Measures | None = None
        """The measures of the last run that reached its end."""
        self._builder = Latest(jobs, self._build)
        self._network: Design = swarmgrn.parse_network("p1")
        """A new run begins with this, which compiles the stages off the window's thread."""
        self._take = 0
        self._free_from: int | None = None
        self._held: int | None = None
        self._goals: dict[int, Point] = {}

    def restart(self) -> None:
        self._take += 1
        self._free_from, self._held, self._goals = None, None, {}

    def toggle(self) -> None:
        self.playing = not self.playing

    def next_speed(self) -> None:
        self.speed = SPEEDS[(SPEEDS.index(self.speed) + 1) % len(SPEEDS)]

    def update(
        self,
        scene: Scene,
        network: Design,
        conditions: Conditions | None,
        seed: int,
        seconds: float,
    ) -> None:
        if self.run and self.run.cast[:3] != (scene, conditions, seed):
            self.run = self.last_measures = None
            self.restart()
        if isinstance(network, Circuit):
            self._network = network
        cast = Cast(scene, conditions, seed, self._take, self._free_from)
        if (built := self._builder.poll(cast)) and built[0] == cast:
            self.run = built[1]
        if run := self.run:
            self._steer(run, network)
            self._advance(run, seconds * self.speed * self.playing, run.cast == cast)

    def draw(self, size: Size) -> Canvas | None:
        if not self.run:
            return None
        if self.run.stage.canvas.size != size:
            self.run.stage.resize(size)
        return self.run.stage.draw(self.run.history.moment(self.run.time))

    def press(self, pixel: Point) -> bool:
        """Handle a click, and return whether it grabbed a target."""
        if not self.run:
            return False
        frame = self.run.history.latest
        gaps = np.hypot(*(self.run.stage.camera.to_pixels(frame.targets) - pixel).T)
        if gaps.min(initial=np.inf) > REACH:
            return False
        self._held, self.playing = int(gaps.argmin()), True
        self._free_from = frame.step if self._free_from is None else self._free_from
        self.move(pixel)
        return True

    def move(self, pixel: Point) -> None:
        if self.run and self._held is not None:
            x, y = self.run.stage.camera.to_metres(pixel).clip(0, self.run.cast.scene.size)
            self._goals[self._held] = x, y

    def release(self, pixel: Point) -> None:
        self.move(pixel)
        self._held = None

    def _steer(self, run: Run, network: Design) -> None:
        for target, goal in self._goals.items():
            run.episode.lead_target(target, goal)
        if run.network != network:
            run.network = network
            pattern = network if isinstance(network, Network) else None
            run.stage.setting = replace(
                run.stage.setting, network=pattern, controller=describe(network)
            )
            run.episode.switch_controller(network)
            self._network = network
            if run.stage.layer not in run.episode.frame().layers:
                run.stage.layer = None

    def _advance(self, run: Run, seconds: float, is_current: bool) -> None:
        run.time += seconds
        for _ in range(MAX_STEPS_A_TICK):
            if run.history.latest.time >= run.time or run.episode.finished:
                break
            run.history.add(run.episode.advance())
        run.time = min(run.time, run.history.latest.time)
        if run.episode.finished and is_current:
            self.last_measures = run.history.latest.measures
            self.restart()

    def _build(self, cast: Cast) -> Run:
        arena, before = cast.scene.to_arena(), self.run
        task = arena.task
        if cast.free_from is not None:
            longest = min(FREE_PLAY_SECONDS, (MAX_STEPS - 1) * task.time_step)
            arena = replace(arena, task=replace(task, duration=max(longest, arena.duration)))
        start = partial(Episode, arena=arena, conditions=cast.conditions, seed=cast.seed)
        try:
            episode = start(self._network)
        except InputError:  # `_steer` will try it again, and the user then sees why it failed
            episode = start(STANDING_STILL)
        episode.advance(cast.free_from or 0)
        if before and before.cast[:3] == cast[:3]:
            return Run(cast, episode, before.stage)
        is_wide = max(arena.size) > WIDEST_WHOLE_VIEW * task.standoff
        camera = "follow" if is_wide or not arena.targets else "arena"
        return Run(
            cast, episode, EpisodeView(episode.setting, (640, 480), choose_overlays(), camera)
        )
