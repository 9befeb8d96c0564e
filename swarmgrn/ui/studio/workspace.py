"""The middle of the window, where the user either draws the scene or watches the swarm."""

import pygame

from sim.robots.conditions import Conditions
from swarmgrn.drawing import palette
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.editor import Editor
from swarmgrn.ui.studio.jobs import Jobs, Latest
from swarmgrn.ui.studio.player import Player, can_run
from swarmgrn.ui.studio.problems import SceneProblem, find_problems
from swarmgrn.ui.studio.scene import Scene
from swarmgrn.ui.studio.search import BackgroundSearch
from swarmgrn.ui.studio.sketch import Sketch
from swarmgrn.ui.studio.tools import SELECT, TOOLS
from swarmgrn.ui.viewer.window import Pointer

SHORTCUTS = {ord(tool.key): name for name, tool in TOOLS.items()} | {pygame.K_v: SELECT}
COMPILING = "The first run compiles the simulator, which can take a minute, once."


def _check(asked: tuple[Scene, Conditions | None]) -> list[SceneProblem]:
    return find_problems(*asked)


class Workspace:
    def __init__(
        self, document: Document, search: BackgroundSearch, jobs: Jobs, area: pygame.Rect
    ) -> None:
        self._document, self._search, self.area = document, search, area
        self.editor = Editor(document, Camera(area.size, document.scene.size))
        self.player, self.watching = Player(jobs), False
        self._sketch, self._canvas = Sketch(self.editor), Canvas(area.size)
        self._pointer = Pointer()
        self._checker = Latest(jobs, _check)
        self._problems: list[SceneProblem] = []
        self._shown = document.scene
        self._checked: Scene | None = None
        self._dragging = False

    @property
    def problems(self) -> list[SceneProblem]:
        """The scene's problems, which may be a few frames out of date."""
        return [self.editor.draft_problem] if self.editor.draft_problem else self._problems

    @property
    def camera(self) -> Camera:
        run = self.player.run
        return run.view.camera if self.watching and run else self.editor.camera

    def choose(self, tool: str) -> None:
        self.watching = False
        self.editor.choose(tool)

    def reframe(self) -> None:
        """Show the whole arena. If it is already shown and the swarm is running, follow that."""
        follow = self.camera.mode == "arena" and self.camera is not self.editor.camera
        self.camera.set_mode("follow" if follow else "arena")

    def press_key(self, key: int) -> None:
        if key in SHORTCUTS:
            self.choose(SHORTCUTS[key])
        elif key == pygame.K_f:
            self.reframe()
        elif not self.watching:
            self.editor.press_key(key)
        elif key == pygame.K_l and (run := self.player.run):
            run.view.next_layer(run.history.latest)
        elif key == pygame.K_SPACE:
            self.player.toggle()
        elif key in (pygame.K_TAB, pygame.K_ESCAPE):
            self.watching = False

    def handle(self, event: pygame.Event) -> None:
        """Handle the mouse. The left button uses the tool, or else pans; the others always pan."""
        handler = self.player if self.watching else self.editor
        if hasattr(event, "pos"):
            pixel = event.pos[0] - self.area.x, event.pos[1] - self.area.y
            pressed = event.type == pygame.MOUSEBUTTONDOWN and self.area.collidepoint(event.pos)
            if event.type == pygame.MOUSEMOTION:
                handler.move(pixel)
                if not (self._dragging or self.area.collidepoint(event.pos)):
                    self.editor.cursor = None
            elif pressed and event.button == pygame.BUTTON_LEFT:
                self._dragging = handler.press(pixel)
                if self._dragging:
                    return
            elif event.type == pygame.MOUSEBUTTONUP and event.button == pygame.BUTTON_LEFT:
                if self._dragging:
                    handler.release(pixel)
                self._dragging = False
        self._pointer.handle(event, self.camera, self.area)

    def update(self, area: pygame.Rect, seconds: float) -> None:
        scene, network, search = self._document.scene, self._document.network, self._search
        if area != self.area or tuple(self.editor.camera.extent) != scene.size:
            self.area, self._canvas = area, Canvas(area.size)
            self.editor.camera = Camera(area.size, scene.size)
        if self.editor.selected and (self.watching or self.editor.selected not in scene.refs()):
            self.editor.cancel()
        self._shown = self.editor.preview()
        if checked := self._checker.poll((self._shown, search.conditions)):
            (self._checked, _), self._problems = checked
        broken = self._checked == scene and any(problem.fatal for problem in self._problems)
        self.watching &= network is not None and can_run(network, scene) and not broken
        if self.watching and network and self._checked == scene:
            self.player.update(scene, network, search.conditions, search.seed, seconds)

    def draw(self, screen: pygame.Surface) -> None:
        canvas = self.player.draw(self.area.size) if self.watching else None
        if canvas is None:
            canvas = self._canvas
            self._sketch.draw(canvas, self._shown, self.problems)
            if self.watching or (self._search.running and not self._search.evolution):
                _draw_wait(canvas)
        screen.blit(canvas.surface, self.area)


def _draw_wait(canvas: Canvas) -> None:
    box = pygame.Rect(0, 0, 520, 66).move_to(midtop=(canvas.size[0] / 2, 18))
    canvas.rounded_box(box, palette.PANEL, 0.92, 10)
    dots = "." * (1 + pygame.time.get_ticks() // 400 % 3)
    canvas.text(f"Getting ready{dots}", 16, bold=True, midleft=(box.centerx - 68, box.top + 22))
    canvas.text(COMPILING, 12, palette.MUTED, center=(box.centerx, box.top + 46))
