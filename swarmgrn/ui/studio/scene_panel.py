"""The left panel: the drawing tools and the task's numbers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.parts import MAX_SIDE, Mover, Target
from sim.robots.conditions import name_of
from swarmgrn.drawing import palette
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.ui.studio.editor import Editor
from swarmgrn.ui.studio.forms import Forms
from swarmgrn.ui.studio.layout import LEFT, PAD, TOP, draw_heading
from swarmgrn.ui.studio.scene import PartRef
from swarmgrn.ui.studio.search import BackgroundSearch
from swarmgrn.ui.studio.tools import SELECT, SELECT_HINT, TOOLS, target_speed
from swarmgrn.ui.studio.widgets import Widgets

TOOLS_TOP, TASK_TOP, TOOL_ROW, ROW = TOP + 42, TOP + 294, 26, 26
COLUMN = (LEFT - 2 * PAD + 6) // 2


class ScenePanel:
    def __init__(
        self,
        widgets: Widgets,
        editor: Editor,
        search: BackgroundSearch,
        choose: Callable[[str], None],
        choose_robot: Callable[[], None],
        forms: Forms,
    ) -> None:
        self._editor, self._document = editor, editor.document
        self._add_tools(widgets, choose)
        widgets.button(
            "Edit",
            (LEFT - PAD - 50, TOP + 10, 50, 24),
            lambda: forms.edit_part(editor.selected),
            tip="Change the selected zone's name and paint, or the selected lamp's range.",
            enabled=lambda: bool(editor.selected and editor.selected.kind in ("zones", "lamps")),
        )
        widgets.button(
            "Score",
            (LEFT - PAD - 72, TASK_TOP - 12, 72, 24),
            forms.edit_score,
            tip="State the mission as a weighted sum of measures. It then needs no target.",
            label=lambda: "Score\u2026",
            selected=lambda: bool(self._document.scene.score),
        )
        self._rows: dict[str, tuple[Callable[[], Any], Callable[[Any], None]]] = {
            "robots": self._key("robots", "count"),
            "width, m": self._side(0),
            "height, m": self._side(1),
            "standoff, m": self._key("task", "standoff"),
            "min distance, m": self._key("task", "min_distance"),
            "max distance, m": self._key("task", "max_distance"),
            "clearance, m": self._key("task", "clearance"),
            "speed, m/s": (self._speed, self._set_speed),
            "settle, s": self._key("task", "settle"),
            "duration, s": self._key("task", "duration"),
        }
        for row, (label, (read, write)) in enumerate(self._rows.items()):
            box = LEFT - PAD - 72, TASK_TOP + 17 + ROW * row, 72, 25
            widgets.field(label.partition(",")[0], box, read, write)
        widgets.button(
            "Robot",
            (PAD, TASK_TOP + 20 + ROW * len(self._rows), LEFT - 2 * PAD, 26),
            choose_robot,
            tip="Ideal, realistic, a real robot, or a conditions file. Ideal ones evolve fastest.",
            label=lambda: f"Robot: {name_of(search.conditions)}\u2026",
        )

    def draw(self, canvas: Canvas) -> None:
        draw_heading(canvas, 1, "Draw the scene", PAD, TOP + 22)
        draw_heading(canvas, 2, "Set the task", PAD, TASK_TOP)
        whose = "its" if self._selected_traveller() else "target"
        for row, label in enumerate(self._rows):
            text = f"{whose} {label}" if label.startswith("speed") else label
            canvas.text(text, 13, palette.MUTED, midleft=(PAD, TASK_TOP + 29 + ROW * row))

    def _add_tools(self, widgets: Widgets, choose: Callable[[str], None]) -> None:
        editor = self._editor
        tips = {SELECT: f"{SELECT_HINT} (V)"}
        tips |= {name: f"{tool.hint} ({tool.key.upper()})" for name, tool in TOOLS.items()}
        for index, (name, tip) in enumerate(tips.items()):
            box = PAD + COLUMN * (index % 2), TOOLS_TOP + TOOL_ROW * (index // 2), COLUMN - 6, 23
            selected = partial(lambda name: editor.tool == name, name)
            widgets.button(name, box, partial(choose, name), tip=tip, selected=selected)
        y, snap = TOOLS_TOP + TOOL_ROW * 8, partial(setattr, editor, "snapping")
        widgets.check("Snap", PAD, y + 2, True, snap, "Keep to the grid. Zoom in for a finer one.")
        widgets.button(
            "Fill",
            (PAD + 76, y, 56, 23),
            self._switch_fill,
            tip="Fill the selected shape, or every shape, rather than stand on its outline.",
            selected=lambda: any(shape.fill for shape in self._shapes().values()),
            enabled=lambda: bool(self._shapes()),
        )
        box = PAD + 138, y, 66, 23
        widgets.button("Delete", box, editor.delete, enabled=lambda: editor.selected is not None)

    def _shapes(self) -> dict[int, Target]:
        """Return the selected shape, or else all shapes, keyed by target index."""
        targets, chosen = self._document.scene.targets, self._selected_traveller()
        shapes = {index: target for index, target in enumerate(targets) if target.shape}
        return {index: shape for index, shape in shapes.items() if shape is chosen} or shapes

    def _switch_fill(self) -> None:
        scene, shapes = self._document.scene, self._shapes()
        fill = not any(shape.fill for shape in shapes.values())
        for index, shape in shapes.items():
            scene = scene.put(PartRef("targets", index), replace(shape, fill=fill))
        self._document.edit(scene)

    def _key(self, part: str, key: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        def write(value: Any) -> None:
            scene = self._document.scene
            changed = replace(getattr(scene, part), **{key: value})
            self._document.edit(replace(scene, **{part: changed}))

        return lambda: getattr(getattr(self._document.scene, part), key), write

    def _side(self, axis: int) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        def write(value: Any) -> None:
            size = list(self._document.scene.size)
            size[axis] = values.number(("width", "height")[axis], value, 0.1, MAX_SIDE)
            self._document.edit(replace(self._document.scene, size=(size[0], size[1])))

        return lambda: self._document.scene.size[axis], write

    def _selected_traveller(self) -> Target | Mover | None:
        part = self._document.scene.part(ref) if (ref := self._editor.selected) else None
        return part if isinstance(part, Target | Mover) else None

    def _speed(self) -> float:
        traveller = self._selected_traveller()
        return traveller.speed if traveller else target_speed(self._document.scene)

    def _set_speed(self, speed: Any) -> None:
        """Set the speed of the selected target or patrol, or else of every target."""
        scene, traveller, ref = (
            self._document.scene,
            self._selected_traveller(),
            self._editor.selected,
        )
        if traveller and ref:
            self._document.edit(scene.put(ref, replace(traveller, speed=speed)))
        elif scene.targets:
            targets = tuple(replace(target, speed=speed) for target in scene.targets)
            self._document.edit(replace(scene, targets=targets))
        else:
            raise InputError("draw a target first, then set its speed")
