"""Opening, saving and filming, and the questions that keep work from being lost."""

import re
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import pygame_gui

import swarmgrn
from arenas.catalog import BUILTIN
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, read_text
from arenas.inputs.syntax import parse_toml
from sim.robots.conditions import NAMED, PRESETS, Conditions, load_conditions
from sim.robots.scaling import scale_for
from swarmgrn.drawing.outputs import VIDEOS, check_output
from swarmgrn.networks.published import PUBLISHED
from swarmgrn.ui.studio.dialogs import Action, CheckboxDialog, Dialog, FileDialog
from swarmgrn.ui.studio.document import Design, Document
from swarmgrn.ui.studio.jobs import Jobs, Stopped
from swarmgrn.ui.studio.scaling import scaled_for_robot
from swarmgrn.ui.studio.scene import UNTITLED, Scene
from swarmgrn.ui.studio.search import BackgroundSearch

NOUNS = {"scene": "arena", "network": "network"}
MAX_CONDITIONS_BYTES = 100_000


def load_network(source: PathLike | Design) -> Design:
    network = swarmgrn.load_controller(source)
    if not isinstance(network, Design):
        raise InputError(f"{source} is no gene network or circuit, and the studio opens only those")
    return network


def _holds_conditions(path: Path) -> bool:
    """Test whether a file has any key of a conditions file, even if it also has mistakes."""
    with suppress(InputError, OSError):
        keys = set(map(str.lower, parse_toml(read_text(path, MAX_CONDITIONS_BYTES))))
        return any(each.name in keys for each in fields(Conditions))
    return False


class FileActions:
    def __init__(
        self,
        manager: pygame_gui.UIManager,
        document: Document,
        search: BackgroundSearch,
        jobs: Jobs,
        tell: Callable[[str], None],
    ) -> None:
        self._manager, self._document, self._search = manager, document, search
        self._jobs, self._tell = jobs, tell
        self._dialog: Dialog | None = None
        self._folder = Path.cwd()
        self._film: tuple[Path, Future] | None = None
        self._stop_film = jobs.new_stop()
        self.film_progress = 0.0
        """The fraction of the video that is done."""

    @property
    def dialog(self) -> Dialog | None:
        return self._dialog if self._dialog and self._dialog.is_open else None

    def show(self, dialog: Dialog) -> None:
        self._dialog = dialog

    @property
    def filming(self) -> bool:
        return self._film is not None

    def new(self) -> None:
        self._after_saving(["scene"], partial(self._document.adopt, Scene(), None))

    def open(self) -> None:
        title = "Open an arena (.toml), or a network or a circuit (.json, .txt)."
        suffixes, names = (".toml", ".json", ".txt"), [*BUILTIN, *PUBLISHED]
        self._dialog = FileDialog(
            self._manager, "Open", title, self._folder, suffixes, self.open_file, names
        )

    def open_file(self, source: Path | str) -> None:
        """Open a scene or a network. A string is a built-in name."""
        path = source if isinstance(source, Path) else None
        is_network = path.suffix.lower() in (".json", ".txt") if path else source in PUBLISHED
        opened = load_network(source) if is_network else Scene.of(swarmgrn.load_arena(source))
        self._folder = path.parent if path else self._folder
        kind = "network" if is_network else "scene"
        self._after_saving([kind], partial(self._document.adopt, opened, path))

    def choose_robot(self) -> None:
        title, names = "Choose a robot, or a file of conditions (.toml).", [*NAMED, *PRESETS]
        self._dialog = FileDialog(
            self._manager,
            "Choose",
            title,
            self._folder,
            (".toml",),
            self._use_robot,
            names,
            _holds_conditions,
        )

    def choose_morphogens(self) -> None:
        search = self._search
        title = "What may the next search's networks sense?"
        self._dialog = CheckboxDialog(
            self._manager,
            title,
            search.available_morphogens,
            search.morphogens,
            search.choose_morphogens,
        )

    def _use_robot(self, source: Path | str) -> None:
        conditions, scene = load_conditions(source), self._document.scene
        suited, self._search.conditions = scaled_for_robot(scene, scale_for(conditions)), conditions
        if suited != scene:
            text = (
                f"Scale the scene to this robot? That is {suited.robots.count} robots, a standoff "
                f"of {suited.task.standoff:g} m, a floor of {suited.size[0]:g} by "
                f"{suited.size[1]:g} m, and speeds to match."
            )
            self._ask(text, {"Scale": partial(self._document.edit, suited), "Keep": lambda: None})

    def save(self, kind: str, then: Action = lambda: None) -> None:
        document = self._document
        # What cannot be saved is refused now, rather than after a name is chosen.
        if kind == "scene":
            document.scene.to_arena()
        else:
            document.require_network()

        def write(path: Path) -> None:
            scene = document.scene
            if kind == "network" and document.network:
                swarmgrn.save_network(document.network, path)
                document.mark_saved(document.network, path)
            else:
                scene = replace(scene, name=path.stem) if scene.name == UNTITLED else scene
                swarmgrn.save_arena(scene.to_arena(), path)
                document.mark_saved(scene, path)
            self._tell(f"Saved the {NOUNS[kind]} in {path}")
            then()

        suffix = ".toml" if kind == "scene" else ".json"
        current = document.paths[kind]
        current = (
            current if current and current.suffix.lower() == suffix else None
        )  # Never replace a .txt.
        self._ask_where(f"Save the {NOUNS[kind]}.", (suffix,), current, write)

    def export(self) -> None:
        """Export C for the chosen robot, or for `realistic` if that is ideal."""
        network, arena = self._document.require_network(), self._document.scene.to_arena()
        robot = load_conditions(self._search.conditions)

        def write(path: Path) -> None:
            swarmgrn.export(network, path, arena=arena, conditions=robot)
            self._tell(f"Wrote the C in {path}. No physical robot has run it.")

        self._ask_where("Export one robot's whole controller as C.", (".c",), None, write)

    def record(self) -> None:
        """Start recording a video, or stop the one in progress."""
        if self.filming:
            self._stop_film.set()
            return
        film = partial(swarmgrn.record, conditions=self._search.conditions, seed=self._search.seed)
        network, arena = self._document.require_network(), self._document.scene.to_arena()

        def report(done: int, total: int) -> None:
            self.film_progress = done / total
            if self._stop_film.is_set():
                raise Stopped

        def start(path: Path) -> None:
            self.film_progress, self._stop_film = 0.0, self._jobs.new_stop()
            job = self._jobs.start(film, network, arena, out=path, progress=report)
            self._film = path, job

        self._ask_where("Film the whole episode, as an .mp4 or a .gif.", VIDEOS, None, start)

    def close(self, leave: Action) -> None:
        leave_safely = partial(self._after_saving, list(NOUNS), leave)
        if self.filming and self.film_progress < 1:
            self._ask("The video is not finished. Close without it?", {"Close": leave_safely})
        else:
            leave_safely()

    def update(self) -> None:
        if self._film and self._film[1].done():
            (path, job), self._film = self._film, None
            try:
                job.result()
                self._tell(f"Saved the video in {path}")
            except Stopped:
                self._tell("Stopped filming. No file was written.")

    def _after_saving(self, kinds: list[str], action: Action) -> None:
        """Run an action once the user has saved or discarded each of these kinds of work."""
        unsaved = [kind for kind in self._document.unsaved() if kind in kinds]
        if not unsaved:
            action()
            return
        save = partial(self.save, unsaved[0], partial(self._after_saving, unsaved[1:], action))
        subject = " and the ".join(NOUNS[kind] for kind in unsaved)
        text = f"The {subject} {'have' if unsaved[1:] else 'has'} changes that are not saved."
        self._ask(text, {"Save\u2026": save, "Discard": action})

    def _ask(self, text: str, answers: dict[str, Action]) -> None:
        self._dialog = Dialog(self._manager, text, answers)

    def _ask_where(
        self,
        title: str,
        suffixes: tuple[str, ...],
        current: Path | None,
        write: Callable[[Path], None],
    ) -> None:
        """Ask for a file name. The `current` file is replaced without asking."""

        def take(chosen: Path | str) -> None:
            path = Path(chosen) if Path(chosen).suffix else Path(f"{chosen}{suffixes[0]}")
            check_output(path, suffixes)
            self._folder = path.parent
            if path.exists() and not (current and current.resolve() == path.resolve()):
                self._ask(f"{path} is already there.", {"Replace": partial(write, path)})
            else:
                write(path)

        stem = re.sub(r"[^\w -]", "_", self._document.scene.name)[:80] or UNTITLED
        offered = current or self._folder / f"{stem}{suffixes[0]}"
        self._dialog = FileDialog(self._manager, "Save", title, offered, suffixes, take)
