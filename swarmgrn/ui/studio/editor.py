"""Drawing and changing a scene with the mouse and keys. Pixels are relative to the picture."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pygame

from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.obstacles import Disc
from arenas.parts import Mover
from arenas.zones import Zone
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.shapes import round_length
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.problems import SceneProblem, located_problem
from swarmgrn.ui.studio.scene import (
    OPEN_ENDED_SECONDS,
    Part,
    PartRef,
    Scene,
    points_of,
    rim_of,
    with_points,
)
from swarmgrn.ui.studio.tools import CLICK, CLICKS, DRAG, SELECT, TOOLS

REACH = 8  # A click within this many pixels grabs a part.
GRID_PIXELS = 25  # The widest spacing of the grid on the screen.
HERDING_SECONDS = 140


@dataclass(frozen=True)
class Drag:
    """A part that is being dragged. `reshape` gives the part for a position of the pointer."""

    ref: PartRef
    reshape: Callable[[Point], Part]


class Editor:
    def __init__(self, document: Document, camera: Camera) -> None:
        self.document, self.camera = document, camera
        self.tool, self.snapping = SELECT, True
        self.selected: PartRef | None = None
        self.draft: tuple[Point, ...] = ()
        self.cursor: Point | None = None
        self.draft_problem: SceneProblem | None = None
        """Why the part under the pointer cannot be as it is drawn."""
        self._drag: Drag | None = None

    @property
    def spacing(self) -> float:
        return round_length(GRID_PIXELS / self.camera.scale)

    def choose(self, tool: str) -> None:
        """Switch to a tool, keeping whatever can be kept of the draft."""
        self.finish()
        self.cancel()
        self.tool = tool

    def cancel(self) -> None:
        self.draft, self.draft_problem, self._drag, self.selected = (), None, None, None

    def preview(self) -> Scene:
        """Return the scene as it would be if the draft ended under the pointer."""
        scene = self.document.scene
        if not self.draft or self.cursor is None:
            return scene
        points = self.draft if self.cursor == self.draft[-1] else (*self.draft, self.cursor)
        return self._with_draft(points) or scene

    def press(self, pixel: Point) -> bool:
        """Handle a click, and return whether it was used. If not, the drag that follows may pan."""
        self.move(pixel)
        if self.tool == SELECT:
            self._drag = self._start_drag(pixel)
            self.selected = self._drag.ref if self._drag else None
            return self._drag is not None
        point = self._snapped(pixel)
        if self.draft and self._is_at(self.draft[-1], pixel):
            self.finish()
        elif len(self.draft) > 2 and self._is_at(self.draft[0], pixel):
            self.draft += self.draft[:1]
            self.finish()
        else:
            self.draft += (point,)
            if TOOLS[self.tool].gesture == CLICK:
                self.finish()
        return True

    def move(self, pixel: Point) -> None:
        self.cursor = self._snapped(pixel)
        if drag := self._drag:
            try:
                self.document.edit(self.document.scene.put(drag.ref, drag.reshape(pixel)), drag)
                self.draft_problem = None
            except InputError as error:
                self._show_problem(error)

    def release(self, pixel: Point) -> None:
        self.move(pixel)
        if self._drag:
            self._drag = self.draft_problem = None
        elif self.draft:
            moved = not self._is_at(self.draft[-1], pixel)
            self.draft += (self._snapped(pixel),) if moved else ()
            if TOOLS[self.tool].gesture == DRAG:
                self.finish()
                self.draft, self.draft_problem = (), None

    def finish(self) -> None:
        if self.draft and (scene := self._with_draft(self.draft)):
            self.document.edit(scene)
            self.draft = ()

    def delete(self) -> None:
        """Delete the draft's last point, or else the selected part."""
        if self.draft:
            self.draft, self.draft_problem = self.draft[:-1], None
        elif self.selected:
            self.document.edit(self.document.scene.put(self.selected, None))
            self.cancel()

    def press_key(self, key: int) -> None:
        if key in (pygame.K_RETURN, pygame.K_KP_ENTER):
            self.finish()
        elif key in (pygame.K_DELETE, pygame.K_BACKSPACE):
            self.delete()
        elif key == pygame.K_ESCAPE:
            self.tool = self.tool if self.draft else SELECT
            self.cancel()

    def _with_draft(self, points: tuple[Point, ...]) -> Scene | None:
        scene, tool = self.document.scene, TOOLS[self.tool]
        self.draft_problem = None
        if len(points) < 2 and tool.gesture != CLICK and tool.kind != "targets":
            return None
        try:
            scene = tool.apply(scene, points)
        except InputError as error:
            if tool.gesture != CLICKS or len(points) > 2:
                self._show_problem(error)
            return None
        never_ends = any(t.flees for t in scene.targets) or not any(t.length for t in scene.targets)
        if tool.kind == "targets" and never_ends and scene.task.duration is None:
            seconds = HERDING_SECONDS if scene.targets[-1].goal else OPEN_ENDED_SECONDS
            duration = scene.task.settle + seconds
            scene = replace(scene, task=replace(scene.task, duration=duration))
        return scene

    def _show_problem(self, error: InputError) -> None:
        problem = located_problem(str(error), self.document.scene)
        self.draft_problem = replace(problem, position=problem.position or self.cursor)

    def _start_drag(self, pixel: Point) -> Drag | None:
        scene = self.document.scene
        if self.selected and (drag := self._handle_at(self.selected, pixel)):
            return drag
        ref = scene.part_at(tuple(self.camera.to_metres(pixel)), REACH / self.camera.scale)
        if ref is None:
            return None
        part, start = scene.part(ref), self.camera.to_metres(pixel)

        def moved(to: Point) -> Part:
            dx, dy = self._on_grid(self.camera.to_metres(to) - start)
            if dx == dy == 0:
                return part
            return with_points(part, lambda p: (round(p[0] + dx, 6), round(p[1] + dy, 6)))

        return Drag(ref, moved)

    def _handle_at(self, ref: PartRef, pixel: Point) -> Drag | None:
        part = self.document.scene.part(ref)
        points, rim = points_of(part), rim_of(part)
        gaps = np.hypot(*(self.camera.to_pixels(points) - pixel).T)
        held = points[gaps.argmin()]

        def resized(to: Point) -> Part:
            radius = round(math.dist(points[0], self._snapped(to)), 3)
            if isinstance(part, Zone):
                return replace(part, region=Disc(points[0], radius))
            assert isinstance(part, Disc | Mover)
            return replace(part, radius=radius)

        def point_moved(to: Point) -> Part:
            return with_points(part, lambda point: self._snapped(to) if point == held else point)

        if rim and math.dist(self.camera.to_pixels(rim), pixel) <= min(REACH, gaps.min()):
            reshape = resized
        elif gaps.min() <= REACH:
            reshape = point_moved
        else:
            return None
        # A click without a drag must not pull the handle onto the grid.
        return Drag(ref, lambda to: part if math.dist(to, pixel) < 2 else reshape(to))

    def _is_at(self, point: Point, pixel: Point) -> bool:
        near = math.dist(self.camera.to_pixels(point), pixel) <= REACH / 2
        return near or point == self._snapped(pixel)

    def _snapped(self, pixel: Point) -> Point:
        x, y = np.clip(self._on_grid(self.camera.to_metres(pixel)), 0, self.document.scene.size)
        return float(x), float(y)

    def _on_grid(self, metres: np.ndarray) -> list[float]:
        step = self.spacing if self.snapping else round_length(1 / self.camera.scale)
        return ((metres / step).round() * step).round(6).tolist()
