"""Opening the studio."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.files import PathLike
from sim.robots.conditions import ConditionsLike, load_conditions
from sim.robots.scaling import scale_for
from swarmgrn.episodes.scaled_arenas import load_arena
from swarmgrn.ui.studio import layout
from swarmgrn.ui.studio.app import Studio
from swarmgrn.ui.studio.document import Design, Document
from swarmgrn.ui.studio.file_actions import load_network
from swarmgrn.ui.studio.jobs import Jobs
from swarmgrn.ui.studio.scaling import scaled_for_robot
from swarmgrn.ui.studio.scene import Scene
from swarmgrn.ui.viewer.window import display, open_window, run


def open_studio(
    arena: ArenaLike | None = None,
    *,
    network: Design | PathLike | None = None,
    conditions: ConditionsLike = "ideal",
    seed: int = 0,
) -> None:
    """Draw a scene, evolve a controller for it and try that. Returns when the window closes.

    Args:
        arena: A scene to begin with: an `Arena`, a file or a name. By default an empty floor.
        network: A network or a circuit to begin with, or its file, name or written form.
        conditions: "ideal", "realistic", a preset, a `Conditions` or a TOML file of them.
        seed: The seed of the search and of the episode that is shown.
    """
    robot, seed = load_conditions(conditions), values.seed(seed)
    if arena is None:
        document = Document(scaled_for_robot(Scene(), scale_for(robot)))
    else:
        document = Document(Scene.of(load_arena(arena, conditions=robot)))
    document.paths["scene"] = _file_of(arena)
    if network is not None:
        document.adopt(load_network(network), _file_of(network))
    advice = "without one, use `swarmgrn evolve` and `swarmgrn record`"
    with _short_switch_interval(), Jobs() as jobs, display(advice):
        window = open_window("swarmgrn studio", layout.USUAL, layout.SMALLEST)
        run(Studio(window, document, jobs, robot, seed), window)


def _file_of(source: object) -> Path | None:
    named = isinstance(source, str | os.PathLike) and os.path.isfile(source)  # noqa: PTH113
    return Path(str(source)).resolve() if named else None


@contextmanager
def _short_switch_interval() -> Iterator[None]:
    """Shorten the GIL's switch interval, so that the window stays smooth during compilation.

    A frame releases the GIL hundreds of times, and would wait 5 ms to get it back each time.
    """
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
