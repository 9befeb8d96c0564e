"""Modal dialogs for questions and file names."""

import html
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import pygame
import pygame_gui
from pygame_gui.elements import (
    UIButton,
    UICheckBox,
    UILabel,
    UISelectionList,
    UITextBox,
    UITextEntryLine,
    UIWindow,
)

from arenas.inputs.errors import InputError

Action = Callable[[], object]
WIDTH, PAD = 540, 18
MAX_LISTED = 2000


class Dialog:
    """Enter gives the first answer, and Escape cancels."""

    def __init__(
        self,
        manager: pygame_gui.UIManager,
        text: str,
        answers: dict[str, Action],
        height: int = 160,
        cancel_label: str = "Cancel",
    ) -> None:
        self.window = UIWindow((0, 0, WIDTH, height), manager, draggable=False)
        self._manager, self._entering = manager, False
        self.centre()
        self.window.set_blocking(True)
        self._text = UITextBox(
            "", (PAD - 5, 12, WIDTH - 2 * PAD, 76), manager, container=self.window
        )
        self.say(text)
        self._answers, self._cancel_label = answers | {cancel_label: lambda: None}, cancel_label
        self.buttons = {}
        for index, name in enumerate(self._answers):
            place = WIDTH - PAD + 8 - 116 * (len(self._answers) - index), height - 50, 108, 32
            style, answer = None if index else "#go", partial(self.answer, name)
            self.buttons[name] = UIButton(
                place, name, manager, self.window, object_id=style, command=_without_event(answer)
            )

    @property
    def is_open(self) -> bool:
        return self.window.alive()

    def centre(self) -> None:
        screen = pygame.Rect((0, 0), self._manager.window_resolution)
        self.window.set_position(self.window.rect.move_to(center=screen.center).topleft)

    def say(self, text: str) -> None:
        self.text = text
        self._text.set_text(html.escape(_printable(text)).replace("\n", "<br>"))

    def answer(self, name: str) -> None:
        self.window.kill()
        self._answers[name]()

    def handle(self, event: pygame.Event) -> None:
        if getattr(event, "key", None) in (pygame.K_RETURN, pygame.K_KP_ENTER):
            # It acts on release, so that a held key cannot also answer the next question.
            if event.type == pygame.KEYUP and self._entering:
                self.answer(next(iter(self._answers)))
            self._entering = event.type == pygame.KEYDOWN
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_ESCAPE:
            self.answer(self._cancel_label)


class InputDialog(Dialog, ABC):
    """A dialog that submits what the user entered. If that fails, it stays open and says why."""

    def __init__(self, manager: pygame_gui.UIManager, text: str, verb: str, height: int) -> None:
        super().__init__(manager, text, {verb: lambda: None}, height)

    @abstractmethod
    def submit(self) -> None:
        """Act on the input, and close the dialog unless more is needed."""

    def answer(self, name: str) -> None:
        if name == self._cancel_label:
            self.window.kill()
            return
        try:
            self.submit()
        except (InputError, OSError, RuntimeError) as error:
            self.say(str(error))


class FileDialog(InputDialog):
    """Lists the folders, the files with these suffixes, and any built-in `names`.

    With `is_listed`, only the files that pass it are shown, and the names come first.
    """

    def __init__(
        self,
        manager: pygame_gui.UIManager,
        verb: str,
        title: str,
        path: Path,
        suffixes: Sequence[str],
        on_submit: Callable[[Path | str], None],
        names: Sequence[str] = (),
        is_listed: Callable[[Path], bool] | None = None,
    ) -> None:
        super().__init__(manager, "", verb, height=470)
        self._title, self._suffixes, self._on_submit, self._names = (
            title,
            suffixes,
            on_submit,
            names,
        )
        inner, self._is_listed = WIDTH - 2 * PAD, is_listed
        self._list = UISelectionList((PAD, 92, inner, 270), [], manager, container=self.window)
        self.entry = UITextEntryLine((PAD, 372, inner, 32), manager, self.window)
        self._enter(path if path.is_dir() else path.parent)
        self._offer("" if path.is_dir() else path.name)

    def submit(self) -> None:
        if not (typed := self.entry.get_text().strip().strip('"')):
            return
        if (path := self._folder / Path(typed).expanduser()).is_dir():
            self._enter(path)
            self._offer("")
        else:
            self._on_submit(typed if typed in self._names else path)
            self.window.kill()

    def handle(self, event: pygame.Event) -> None:
        super().handle(event)
        clicked = event.type == pygame_gui.UI_SELECTION_LIST_NEW_SELECTION
        if clicked or event.type == pygame_gui.UI_SELECTION_LIST_DOUBLE_CLICKED_SELECTION:
            item = self._items.get(event.text, "")
            if item.endswith("/"):
                if not clicked:
                    self._enter(self._folder / item)
                return
            self._offer(item)
            if not clicked:
                self.answer(next(iter(self._answers)))

    def _offer(self, name: str) -> None:
        """Suggest a name, selected so that typing replaces it."""
        self.entry.set_text(_printable(name))
        self.entry.select_range, self.entry.edit_position = [0, len(name)], len(name)
        self._manager.set_focus_set(self.entry)

    def _enter(self, folder: Path) -> None:
        self._folder, is_listed = folder.resolve(), self._is_listed
        folders, files = ["../"], []
        with suppress(OSError):
            for path in sorted(self._folder.glob("[!.]*")):
                if path.is_dir():
                    folders.append(f"{path.name}/")
                elif path.suffix.lower() in self._suffixes and (not is_listed or is_listed(path)):
                    files.append(path.name)
        names = [*files, *folders] if is_listed else [*folders, *files]
        found = {_printable(name): name for name in names[:MAX_LISTED]}
        built_in = {f"{name}  (built in)": name for name in self._names}
        self._items = built_in | found if is_listed else found | built_in
        self._list.set_item_list(list(self._items))
        self.say(f"{self._title}\n\nIn {self._folder}")


class CheckboxDialog(InputDialog):
    """A check box for each name, beside its meaning."""

    def __init__(
        self,
        manager: pygame_gui.UIManager,
        title: str,
        meanings: dict[str, str],
        ticked: Sequence[str],
        on_submit: Callable[[list[str]], None],
    ) -> None:
        super().__init__(manager, title, "Use", height=156 + 28 * len(meanings))
        self._on_submit, self.boxes = on_submit, {}
        for row, (name, meaning) in enumerate(meanings.items()):
            self.boxes[name] = UICheckBox(
                pygame.Rect(PAD, 92 + 28 * row, 18, 18),
                f"{name}: {meaning}",
                manager,
                self.window,
                initial_state=name in ticked,
            )

    def submit(self) -> None:
        self._on_submit([name for name, box in self.boxes.items() if box.is_checked])
        self.window.kill()

    def handle(self, event: pygame.Event) -> None:
        super().handle(event)
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            for box in self.boxes.values():
                if box.text_label.rect.collidepoint(event.pos):
                    box.set_state(not box.is_checked)
        elif getattr(event, "ui_element", None) in self.boxes.values():
            self._manager.set_focus_set(None)  # Otherwise Enter would tick it again.


class ListDialog(Dialog):
    """A list of rows. Each of `answers` receives the selected row's index; `others` need no row."""

    def __init__(
        self,
        manager: pygame_gui.UIManager,
        text: str,
        rows: Sequence[str],
        answers: Mapping[str, Callable[[int], None]],
        others: Mapping[str, Action] | None = None,
        cancel_label: str = "Cancel",
    ) -> None:
        every = {**(others or {}), **dict.fromkeys(answers, lambda: None)}
        super().__init__(manager, text, every, height=470, cancel_label=cancel_label)
        self._row_answers = answers
        self._rows = [textwrap.shorten(row, 74, placeholder="\u2026") for row in rows]
        self.list = UISelectionList(
            (PAD, 72, WIDTH - 2 * PAD, 336), [*self._rows], manager, container=self.window
        )

    def answer(self, name: str) -> None:
        if name not in self._row_answers:
            super().answer(name)
        elif row := self.list.get_single_selection():
            self.window.kill()
            self._row_answers[name](self._rows.index(str(row)))
        else:
            self.say("Click a row first.")

    def handle(self, event: pygame.Event) -> None:
        super().handle(event)
        if (
            event.type == pygame_gui.UI_SELECTION_LIST_DOUBLE_CLICKED_SELECTION
            and event.text in self._rows
        ):
            self.window.kill()
            next(iter(self._row_answers.values()))(self._rows.index(event.text))


class FormDialog(InputDialog):
    """A text field for each name. `fields` gives each one's first text and a hint."""

    def __init__(
        self,
        manager: pygame_gui.UIManager,
        title: str,
        fields: Mapping[str, tuple[str, str]],
        on_submit: Callable[[dict[str, str]], None],
    ) -> None:
        super().__init__(manager, title, "Use", height=156 + 32 * len(fields))
        self._on_submit, self.entries = on_submit, {}
        for row, (name, (text, hint)) in enumerate(fields.items()):
            y = 92 + 32 * row
            UILabel((PAD, y, 64, 28), name, manager, self.window)
            self.entries[name] = UITextEntryLine(
                (PAD + 64, y, 180, 28), manager, self.window, initial_text=text
            )
            note = textwrap.shorten(hint, 42, placeholder="\u2026")
            UILabel((PAD + 252, y, 262, 28), note, manager, self.window, object_id="#note")

    def submit(self) -> None:
        self._on_submit({key: line.get_text().strip() for key, line in self.entries.items()})
        self.window.kill()


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text[:600])


def _without_event(action: Action) -> Action:
    """Wrap an action, since pygame_gui passes its event to any callable that could take one."""
    return lambda: action()
