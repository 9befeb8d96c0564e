"""The line at the foot of the window: what just happened, what is wrong, or what to do next."""

import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import pygame

from arenas.inputs.errors import InputError
from evolve.settings import SettingError
from sim.missions.reports import captioned
from swarmgrn.drawing import palette
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.palette import Colour
from swarmgrn.ui.studio.file_actions import FileActions
from swarmgrn.ui.studio.layout import BOTTOM, PAD
from swarmgrn.ui.studio.search import BackgroundSearch
from swarmgrn.ui.studio.tools import SELECT, SELECT_HINT, TOOLS
from swarmgrn.ui.studio.workspace import Workspace

SECONDS_SHOWN = 6
WATCH_HINT = "Drag a target and the swarm follows. Drag a theta or a gain to tune it."
CIRCUIT_HINT = "Drag a weight to tune it. L colours the robots by each gene in turn."


class Status:
    def __init__(self) -> None:
        self.message, self._colour, self._until = "", palette.TEXT, 0.0

    def tell(
        self, message: str, colour: Colour = palette.GREEN, seconds: float = SECONDS_SHOWN
    ) -> None:
        self.message, self._colour, self._until = message, colour, time.monotonic() + seconds

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Show any error in the status line, so that the window and unsaved work survive it."""
        try:
            yield
        except (InputError, SettingError, OSError) as error:
            self.tell(str(error), palette.VERMILION)
        except Exception as error:
            if (message := f"unexpected error: {error!r}") != self.message:
                traceback.print_exc()
            self.tell(message, palette.VERMILION)

    def draw(
        self, canvas: Canvas, workspace: Workspace, search: BackgroundSearch, files: FileActions
    ) -> None:
        bar = pygame.Rect(0, canvas.size[1] - BOTTOM, canvas.size[0], BOTTOM)
        canvas.surface.fill(palette.PANEL, bar)
        note = _right_text(workspace, search, files)
        right = canvas.text(note, 13, palette.MUTED, midright=(bar.right - PAD, bar.centery))
        fresh = time.monotonic() < self._until
        text, colour = (self.message, self._colour) if fresh else _advice(workspace)
        text = canvas.shortened(text, 13, right.left - 2 * PAD)
        canvas.text(text, 13, colour, midleft=(PAD, bar.centery))


def _advice(workspace: Workspace) -> tuple[str, Colour]:
    editor, problems = workspace.editor, workspace.problems
    if workspace.watching:
        return WATCH_HINT if workspace.editor.document.scene.targets else CIRCUIT_HINT, palette.TEXT
    hint = SELECT_HINT if editor.tool == SELECT else f"{editor.tool}: {TOOLS[editor.tool].hint}"
    if not problems or editor.draft or (editor.tool != SELECT and not problems[0].position):
        return hint, palette.TEXT
    return problems[0].text, palette.VERMILION if problems[0].fatal else palette.YELLOW


def _right_text(workspace: Workspace, search: BackgroundSearch, files: FileActions) -> str:
    measures, cursor = workspace.player.last_measures, workspace.editor.cursor
    if files.filming:
        return f"Filming: {files.film_progress:.0%}"
    if search.running and (evolution := search.evolution):
        return f"Evolving: {evolution.evaluations:,} of {evolution.budget:,}"
    if workspace.watching and measures and (run := workspace.player.run):
        shown = run.view.mission.captioned()[:2]
        metrics = (f"{each.name} {captioned(each, getattr(measures, each.name))}" for each in shown)
        return f"Last run: {', '.join(metrics)}"
    if not workspace.watching and cursor:
        return f"x {cursor[0]:.2f}   y {cursor[1]:.2f}   grid {workspace.editor.spacing:g} m"
    return ""
