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
from swarmgrn.drawing.episode_view import EpisodeView
from swarmgrn.drawing.history import FrameHistory
from swarmgrn.drawing.overlays import choose_overlays
from swarmgrn.episodes.episode import Episode
from swarmgrn.networks.network import Network
from swarmgrn.ui.studio.document import Design
from swarmgrn.ui.studio.jobs import Jobs, Latest
from swarmgrn.ui.studio.scene import Scene

SPEEDS = (1, 2, 4, 8)
FREE_PLAY_SECONDS = 1800
REACH = 26  # A click grabs a target within this many pixels.
WIDEST_WHOLE_VIEW = 14  # In an arena wider than this many standoffs, the camera follows the swarm.
MAX_STEPS_PER_TICK = 8
STANDING_STILL = "speed = 0"


def can_run(network: Design, scene: Scene) -> bool:
    return isinstance(network, Circuit) or bool(scene.targets)


class RunSettings(NamedTuple):
    """The settings of a run. A change to any of them needs a new episode."""

    scene: Scene
    conditions: Conditions | None
    seed: int
    restarts: int
    free_from: int | None
    """The step at which the user grabbed a target. The episode then runs past its usual end."""


@dataclass
class Run:
    settings: RunSettings
    episode: Episode
    view: EpisodeView
    network: Design | None = None
    """The controller that was last given to the episode."""
    history: FrameHistory = field(init=False)
    time: float = field(init=False)

    def __post_init__(self) -> None:
        frame = self.episode.frame()
        trail = self.view.mission.look.trail_seconds
        self.history = FrameHistory(frame, self.settings.scene.task.time_step, trail)
        self.time = frame.time


class Player:
    def __init__(self, jobs: Jobs) -> None:
        self.playing, self.speed = True, 2
        self.run: Run | None = None
        self.last_measures: Measures | None = None
        """The measures of the last run that reached its end."""
        self._builder = Latest(jobs, self._build)
        self._network: Design = swarmgrn.parse_network("p1")
        """A new run begins with this, which compiles the stages off the window's thread."""
        self._restarts = 0
        self._free_from: int | None = None
        self._held: int | None = None
        self._goals: dict[int, Point] = {}

    def restart(self) -> None:
        self._restarts += 1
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
        if self.run and self.run.settings[:3] != (scene, conditions, seed):
            self.run = self.last_measures = None
            self.restart()
        if isinstance(network, Circuit):
            self._network = network
        settings = RunSettings(scene, conditions, seed, self._restarts, self._free_from)
        if (built := self._builder.poll(settings)) and built[0] == settings:
            self.run = built[1]
        if run := self.run:
            self._apply_edits(run, network)
            simulated = seconds * self.speed if self.playing else 0.0
            self._advance(run, simulated, run.settings == settings)

    def draw(self, size: Size) -> Canvas | None:
        if not self.run:
            return None
        if self.run.view.canvas.size != size:
            self.run.view.resize(size)
        return self.run.view.draw(self.run.history.moment(self.run.time))

    def press(self, pixel: Point) -> bool:
        """Handle a click, and return whether it grabbed a target."""
        if not self.run:
            return False
        frame = self.run.history.latest
        gaps = np.hypot(*(self.run.view.camera.to_pixels(frame.targets) - pixel).T)
        if gaps.min(initial=np.inf) > REACH:
            return False
        self._held, self.playing = int(gaps.argmin()), True
        self._free_from = frame.step if self._free_from is None else self._free_from
        self.move(pixel)
        return True

    def move(self, pixel: Point) -> None:
        if self.run and self._held is not None:
            x, y = self.run.view.camera.to_metres(pixel).clip(0, self.run.settings.scene.size)
            self._goals[self._held] = x, y

    def release(self, pixel: Point) -> None:
        self.move(pixel)
        self._held = None

    def _apply_edits(self, run: Run, network: Design) -> None:
        for target, goal in self._goals.items():
            run.episode.lead_target(target, goal)
        if run.network != network:
            run.network = network
            pattern = network if isinstance(network, Network) else None
            run.view.setting = replace(
                run.view.setting, network=pattern, controller=describe(network)
            )
            run.episode.switch_controller(network)
            self._network = network
            if run.view.layer not in run.episode.frame().layers:
                run.view.layer = None

    def _advance(self, run: Run, seconds: float, is_current: bool) -> None:
        run.time += seconds
        for _ in range(MAX_STEPS_PER_TICK):
            if run.history.latest.time >= run.time or run.episode.finished:
                break
            run.history.add(run.episode.advance())
        run.time = min(run.time, run.history.latest.time)
        if run.episode.finished and is_current:
            self.last_measures = run.history.latest.measures
            self.restart()

    def _build(self, settings: RunSettings) -> Run:
        arena, before = settings.scene.to_arena(), self.run
        task = arena.task
        if settings.free_from is not None:
            longest = min(FREE_PLAY_SECONDS, (MAX_STEPS - 1) * task.time_step)
            arena = replace(arena, task=replace(task, duration=max(longest, arena.duration)))
        start = partial(Episode, arena=arena, conditions=settings.conditions, seed=settings.seed)
        try:
            episode = start(self._network)
        except InputError:  # `_apply_edits` tries it again, and shows the user why it failed.
            episode = start(STANDING_STILL)
        episode.advance(settings.free_from or 0)
        if before and before.settings[:3] == settings[:3]:
            return Run(settings, episode, before.view)
        is_wide = max(arena.size) > WIDEST_WHOLE_VIEW * task.standoff
        camera = "follow" if is_wide or not arena.targets else "arena"
        return Run(
            settings, episode, EpisodeView(episode.setting, (640, 480), choose_overlays(), camera)
        )
