"""The buttons along the top of the window."""

from functools import partial
from typing import Any

from swarmgrn.ui.studio.dialogs import Action
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.file_actions import FileActions
from swarmgrn.ui.studio.widgets import Widgets
from swarmgrn.ui.studio.workspace import Workspace


def add_toolbar(
    widgets: Widgets,
    document: Document,
    files: FileActions,
    workspace: Workspace,
    *,
    undo: Action,
    redo: Action,
    watch: Action,
) -> None:
    player = workspace.player
    x = 14

    def add(name: str, width: int, action: Action, tip: str, **state: Any) -> None:
        nonlocal x
        widgets.button(name, (x, 8, width, 30), action, tip=tip, **state)
        x += width + 6

    def has_network() -> bool:
        return document.network is not None

    def watching() -> bool:
        return workspace.watching

    add("New", 48, files.new, "An empty scene. (Ctrl+N)")
    add("Open", 52, files.open, "An arena or a network. (Ctrl+O)")
    add("Save arena", 90, partial(files.save, "scene"), "The scene and its task. (Ctrl+S)")
    save = partial(files.save, "network")
    add("Save network", 104, save, "For the other commands. (Ctrl+Shift+S)", enabled=has_network)
    add("Export C", 72, files.export, "The controller, for a real robot.", enabled=has_network)
    add(
        "Record video",
        102,
        files.record,
        "Film the whole episode. (Ctrl+R)",
        enabled=has_network,
        label=lambda: "Stop filming" if files.filming else "Record video",
    )
    x += 8
    add("Undo", 50, undo, "Ctrl+Z")
    add("Redo", 50, redo, "Ctrl+Y")

    x = -450  # The rest are placed from the right edge.
    draw = partial(setattr, workspace, "watching", False)
    add("Draw", 64, draw, "Change the scene. (Tab)", selected=lambda: not watching())
    add("Watch", 64, watch, "Run the swarm. (Tab)", selected=watching, enabled=has_network)
    x = -302
    pause, speed = lambda: "Pause" if player.playing else "Play", lambda: f"{player.speed}\u00d7"
    add("Pause", 66, player.toggle, "Space", label=pause, enabled=watching)
    add("Restart", 74, player.restart, "From the start.", enabled=watching)
    add("Speed", 56, player.next_speed, "Change the speed.", label=speed, enabled=watching)
    add("Camera", 74, workspace.reframe, "Show the whole arena, or follow the swarm. (F)")
