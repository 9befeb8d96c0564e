"""Pictures of the episodes that a learner steps."""

import numpy as np

from sim.frames import Frame
from sim.scenario import Scenario
from swarmgrn.drawing.episode_view import EpisodeView
from swarmgrn.drawing.history import FrameHistory
from swarmgrn.drawing.overlays import choose_overlays
from swarmgrn.episodes.recording import setting_of

SIZE = (768, 512)


class Renderer:
    """Follows one episode. Trails pass through the steps that were drawn."""

    def __init__(self, scenario: Scenario, seed: int, first: Frame) -> None:
        setting = setting_of(scenario, "a policy", None, seed)
        self._view = EpisodeView(setting, SIZE, choose_overlays(), "follow")
        trail = scenario.mission.look.trail_seconds
        self._history = FrameHistory(first, scenario.arena.task.time_step, trail)

    def draw(self, frame: Frame) -> np.ndarray:
        """Draw a frame, as bytes (row, column, [red, green, blue])."""
        if frame.step > self._history.latest.step:
            self._history.add(frame)
        return self._view.draw(self._history.moment(frame.time)).pixels[..., 2::-1].copy()
