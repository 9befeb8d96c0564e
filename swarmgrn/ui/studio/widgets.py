"""Widgets that read and write the studio's state, so that they never disagree with it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pygame
from pygame_gui import UIManager
from pygame_gui.elements import UIButton, UICheckBox, UITextEntryLine

from arenas.inputs.errors import InputError, quote

Box = tuple[int, int, int, int]
RIGHT: Any = {"left": "right", "right": "right"}


@dataclass
class NumberField:
    """A number field, committed on Enter or on leaving it. An empty field stands for None."""

    entry: UITextEntryLine
    name: str
    read: Callable[[], float | None]
    write: Callable[[Any], None]
    shown: str | None = None
    was_focused: bool = False

    def commit(self) -> None:
        text = self.entry.get_text().strip()
        if self.shown is None or text == self.shown:
            return
        self.shown = None
        is_integer = isinstance(self.read(), int)  # In an integer, a comma separates thousands.
        try:
            value = _number(text.replace(",", "" if is_integer else ".")) if text else None
        except ValueError:
            raise InputError(f"{self.name} must be a number, not {quote(text)}") from None
        self.write(value)

    def select_on_focus(self) -> None:
        """On entering a field, select its text, so that typing replaces it."""
        entry, length = self.entry, len(self.entry.get_text())
        if entry.is_focused and not self.was_focused:
            entry.select_range, entry.edit_position = [0, length], length
            entry.cursor_has_moved_recently = True
        self.was_focused = entry.is_focused

    def sync(self) -> None:
        value = self.read()
        text = "" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:g}"
        if text != self.shown:
            self.shown = text
            self.entry.set_text(text)


def _number(text: str) -> float:
    return int(text) if text.isdecimal() else float(text)


class Widgets:
    """The studio's widgets. A negative x is measured from the window's right edge."""

    def __init__(self, manager: UIManager) -> None:
        self.manager = manager
        self.named: dict[str, Any] = {}
        self._fields: list[NumberField] = []
        self._syncs: list[Callable[[], None]] = []
        self._toggles: dict[UICheckBox, Callable[[bool], None]] = {}

    def button(
        self,
        name: str,
        box: Box,
        action: Callable[[], object],
        *,
        tip: str | None = None,
        label: Callable[[], str] | None = None,
        selected: Callable[[], bool] = lambda: False,
        enabled: Callable[[], bool] = lambda: True,
        style: str | None = None,
    ) -> None:
        place = self._place(box)
        button = UIButton(
            text=name, tool_tip_text=tip, command=lambda: action(), object_id=style, **place
        )

        def sync() -> None:
            if label and label() != button.text:
                button.set_text(label())
            if enabled() != button.is_enabled:
                (button.enable if enabled() else button.disable)()
            if selected() != button.is_selected and button.is_enabled:
                (button.select if selected() else button.unselect)()

        self.named[name] = button
        self._syncs.append(sync)

    def check(
        self, name: str, x: int, y: int, state: bool, write: Callable[[bool], None], tip: str
    ) -> None:
        place = self._place((x, y, 18, 18))
        box = UICheckBox(text=name, initial_state=state, tool_tip_text=tip, **place)
        self.named[name], self._toggles[box] = box, write

    def field(
        self, name: str, box: Box, read: Callable[[], float | None], write: Callable[[Any], None]
    ) -> None:
        self.named[name] = entry = UITextEntryLine(**self._place(box))
        entry.set_text_length_limit(26)
        self._fields.append(NumberField(entry, name, read, write))

    @property
    def typing(self) -> bool:
        return any(field.entry.is_focused for field in self._fields)

    def handle(self, event: pygame.Event) -> None:
        """Handle an event before the manager does, so that a button acts on what was typed."""
        if (element := getattr(event, "ui_element", None)) in self._toggles:
            self._toggles[element](element.is_checked)
            self.manager.set_focus_set(None)  # Otherwise Space and Enter would tick it again.
        elif event.type == pygame.MOUSEBUTTONDOWN:
            for box in self._toggles:
                if event.button == pygame.BUTTON_LEFT and box.text_label.rect.collidepoint(
                    event.pos
                ):
                    box.set_state(not box.is_checked)
            self._commit()

    def after(self, event: pygame.Event) -> None:
        """Handle an event after it has moved the focus."""
        if event.type in (pygame.MOUSEBUTTONUP, pygame.KEYDOWN):
            for field in self._fields:
                field.select_on_focus()

    def resize(self, size: tuple[int, int]) -> None:
        self.manager.set_window_resolution(size)
        for box in self._toggles:
            box.set_relative_position(box.relative_rect.topleft)  # brings its label along

    def press_key(self, event: pygame.Event) -> None:
        """Handle a key while a field has the focus."""
        at = next(i for i, field in enumerate(self._fields) if field.entry.is_focused)
        if event.key == pygame.K_ESCAPE:
            self._fields[at].shown = None
        if event.key == pygame.K_TAB:
            after = at + (-1 if event.mod & pygame.KMOD_SHIFT else 1)
            self.manager.set_focus_set(self._fields[after % len(self._fields)].entry)
            self._commit()
        elif event.key in (pygame.K_RETURN, pygame.K_KP_ENTER, pygame.K_ESCAPE):
            self.manager.set_focus_set(None)
            self._commit()

    def sync(self) -> None:
        for sync in (*self._syncs, *(field.sync for field in self._fields)):
            sync()

    def _commit(self) -> None:
        for field in self._fields:
            field.commit()

    def _place(self, box: Box) -> dict[str, Any]:
        anchors = RIGHT if box[0] < 0 else None
        return {"relative_rect": pygame.Rect(box), "manager": self.manager, "anchors": anchors}
