"""The user's work: a scene and a network, with undo, and whether each has been saved."""

from pathlib import Path
from typing import Any

from arenas.inputs.errors import InputError
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.networks.network import Network
from swarmgrn.ui.studio.scene import Scene

MAX_UNDO = 500
Design = Network | Circuit  # The studio calls either one its network.


class Document:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.network: Design | None = None
        self.paths: dict[str, Path | None] = {"scene": None, "network": None}
        self._saved: dict[str, Any] = {"scene": scene, "network": None}
        self._past: list[tuple[str, Any]] = []
        self._future: list[tuple[str, Any]] = []
        self._gesture: object = None

    def edit(self, value: Scene | Design, gesture: object = None) -> None:
        """Make a change. Successive ones with the same `gesture`, such as a drag, undo as one."""
        name = _name_of(value)
        if value == getattr(self, name):
            return
        if gesture is None or gesture is not self._gesture:
            self._past = [*self._past[-MAX_UNDO:], (name, getattr(self, name))]
        self._future, self._gesture = [], gesture
        setattr(self, name, value)

    def undo(self) -> None:
        self._shift(self._past, self._future)

    def redo(self) -> None:
        self._shift(self._future, self._past)

    def adopt(self, value: Scene | Design, path: Path | None) -> None:
        """Switch to work that was opened. Undo must not bring older work back under its path."""
        self.mark_saved(value, path)
        self._past = [entry for entry in self._past if entry[0] != _name_of(value)]
        self._future = []

    def mark_saved(self, value: Scene | Design, path: Path | None) -> None:
        self.edit(value)
        name = _name_of(value)
        self._saved[name], self.paths[name] = value, path

    def require_network(self) -> Design:
        if self.network is None:
            raise InputError("there is no network yet: press Evolve, or open one")
        return self.network

    def unsaved(self) -> list[str]:
        """List which of `scene` and `network` have unsaved changes."""
        held = {name: getattr(self, name) for name in self._saved}
        return [name for name, value in held.items() if value not in (None, self._saved[name])]

    def _shift(self, source: list[tuple[str, Any]], sink: list[tuple[str, Any]]) -> None:
        if source:
            name, value = source.pop()
            sink.append((name, getattr(self, name)))
            setattr(self, name, value)
            self._gesture = None


def _name_of(value: Scene | Design) -> str:
    return "scene" if isinstance(value, Scene) else "network"
