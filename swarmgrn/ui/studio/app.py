"""The studio's window."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pygame
import pygame_gui

from arenas.inputs.errors import InputError
from sim.robots.conditions import Conditions
from swarmgrn.drawing import palette
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.ui.studio import layout
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.file_actions import FileActions
from swarmgrn.ui.studio.forms import Forms
from swarmgrn.ui.studio.jobs import Jobs
from swarmgrn.ui.studio.network_panel import NetworkPanel
from swarmgrn.ui.studio.player import can_run
from swarmgrn.ui.studio.problems import find_problems
from swarmgrn.ui.studio.scene_panel import ScenePanel
from swarmgrn.ui.studio.search import BackgroundSearch
from swarmgrn.ui.studio.status import Status
from swarmgrn.ui.studio.theme import SIDE, theme
from swarmgrn.ui.studio.toolbar import add_toolbar
from swarmgrn.ui.studio.verdict import draw_verdict, height_of
from swarmgrn.ui.studio.widgets import Widgets
from swarmgrn.ui.studio.workspace import Workspace


class Studio:
    def __init__(
        self,
        window: pygame.Window,
        document: Document,
        jobs: Jobs,
        conditions: Conditions | None = None,
        seed: int = 0,
    ) -> None:
        self.running, self.window, self.document = True, window, document
        self._canvas = Canvas(window.get_surface().get_size())
        self.manager = pygame_gui.UIManager(self._canvas.size, theme(), False)
        self.widgets, self.status = Widgets(self.manager), Status()
        self.search = search = BackgroundSearch(document, jobs, conditions, seed)
        self.files = FileActions(self.manager, document, search, jobs, self.status.tell)
        self.workspace = Workspace(document, search, jobs, layout.picture_area(self._canvas.size))
        editor, choose = self.workspace.editor, self.workspace.choose
        forms = Forms(self.manager, document, self.files.show)
        self._scene_panel = ScenePanel(
            self.widgets, editor, search, choose, self.files.choose_robot, forms
        )
        self.network_panel = NetworkPanel(
            self.widgets, document, search, self.evolve, self.files.choose_morphogens
        )
        self._had_network = self._awaits_front = False
        add_toolbar(
            self.widgets,
            document,
            self.files,
            self.workspace,
            undo=self.undo,
            redo=self.redo,
            watch=self.watch,
        )
        self.update(0)

    def evolve(self) -> None:
        self._check_scene()
        self.search.start()
        self._awaits_front = True

    def watch(self) -> None:
        self._check_scene()
        if not can_run(self.document.require_network(), self.document.scene):
            raise InputError("a network needs a target; press Evolve for a circuit, or open one")
        self.workspace.watching = True

    def undo(self) -> None:
        editor = self.workspace.editor
        if editor.draft:
            editor.delete()
        else:
            editor.cancel()
            self.document.undo()

    def redo(self) -> None:
        self.workspace.editor.cancel()
        self.document.redo()

    def handle(self, event: pygame.Event) -> None:
        with self.status.reporting():
            self._handle(event)
        self.widgets.after(event)

    def update(self, seconds: float) -> None:
        size = self.window.get_surface().get_size()
        if size != self._canvas.size:
            self._canvas = Canvas(size)
            self.widgets.resize(size)
            if self.files.dialog:
                self.files.dialog.centre()
        for step in (self.search.update, self.files.update):
            with self.status.reporting():
                step()
        self._watch_new_network()
        area = layout.picture_area(size)
        area.height -= min(height_of(self.search.verdict, area.width), area.height // 2)
        with self.status.reporting():
            self.workspace.update(area, seconds)
        self.network_panel.arrange(size)
        self.widgets.sync()
        self.manager.update(seconds)
        star = " *" if self.document.unsaved() else ""
        title = f"{self.document.scene.name}{star} - swarmgrn studio"
        if title != self.window.title:
            self.window.title = title

    def draw(self, screen: pygame.Surface) -> None:
        canvas = self._canvas
        canvas.surface.fill(SIDE)
        canvas.surface.fill(palette.PANEL, (0, 0, canvas.size[0], layout.TOP))
        self._scene_panel.draw(canvas)
        self.network_panel.draw(canvas)
        area = self.workspace.area
        below = area.move_to(height=height_of(self.search.verdict, area.width), top=area.bottom)
        draw_verdict(canvas, below, self.search.verdict)
        self.status.draw(canvas, self.workspace, self.search, self.files)
        screen.blit(canvas.surface)
        self.workspace.draw(screen)
        if self.files.dialog:
            screen.fill((110, 110, 110), self.workspace.area, pygame.BLEND_RGB_MULT)
        self.manager.draw_ui(screen)

    def _watch_new_network(self) -> None:
        """Switch to watching when there is first a network, and at each search's first result."""
        has_network = self.document.network is not None
        first_front = self._awaits_front and self.search.evolution is not None
        if first_front:
            self._awaits_front = False
        if first_front or (has_network and not self._had_network):
            self.workspace.watching = not self.workspace.editor.draft
        self._had_network = has_network

    def _check_scene(self) -> None:
        editor = self.workspace.editor
        editor.choose(editor.tool)  # This ends any draft.
        for problem in find_problems(self.document.scene):
            if problem.fatal:
                raise InputError(problem.text)

    def _handle(self, event: pygame.Event) -> None:
        dialog, typing = self.files.dialog, self.widgets.typing
        if not dialog:
            with self.status.reporting():
                self.widgets.handle(event)
        self.manager.process_events(event)
        if dialog:
            dialog.handle(event)
        elif event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self._close()
        elif event.type == pygame.DROPFILE:
            self.files.open_file(Path(event.file))
        elif event.type == pygame.KEYDOWN:
            (self.widgets.press_key if typing else self._press_key)(event)
        elif event.type == pygame.MOUSEBUTTONDOWN and self.network_panel.press(event.pos):
            self.watch()
        else:
            self.network_panel.sliders.handle(event)
            self.workspace.handle(event)

    def _press_key(self, event: pygame.Event) -> None:
        workspace, files, shift = self.workspace, self.files, event.mod & pygame.KMOD_SHIFT
        commands: dict[int, Callable[[], None]] = {
            pygame.K_z: self.redo if shift else self.undo,
            pygame.K_y: self.redo,
            pygame.K_n: files.new,
            pygame.K_o: files.open,
            pygame.K_s: partial(files.save, "network" if shift else "scene"),
            pygame.K_r: files.record,
            pygame.K_e: self.search.stop if self.search.running else self.evolve,
            pygame.K_q: self._close,
        }
        if event.mod & (pygame.KMOD_CTRL | pygame.KMOD_META):
            if event.key in commands:
                commands[event.key]()
        elif event.key == pygame.K_TAB and not workspace.watching:
            self.watch()
        else:
            workspace.press_key(event.key)

    def _close(self) -> None:
        self.files.close(partial(setattr, self, "running", False))
