"""Writing a controller in the format that a file's suffix names."""

from pathlib import Path

from arenas.catalog import ArenaLike
from arenas.inputs.errors import InputError, either
from arenas.inputs.files import PathLike, write_text
from arenas.inputs.guard import guarding_inputs
from sim.robots.conditions import ConditionsLike
from swarmgrn.control.catalog import ControllerLike, describe, load_controller
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.drawing.outputs import PICTURES
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.destination import exportable, scenario_for
from swarmgrn.exports.graph_formats import dot, graphml, latex
from swarmgrn.exports.targets.catalog import target_named
from swarmgrn.networks.network import Network

LANGUAGES = {".c": "c", ".py": "python"}  # The target that each suffix stands for.
GRAPHS = {".graphml": graphml, ".dot": dot, ".gv": dot}


@guarding_inputs()
def export(
    controller: ControllerLike,
    out: PathLike,
    *,
    arena: ArenaLike | None = None,
    conditions: ConditionsLike = None,
    target: str | None = None,
) -> None:
    """Write a robot's whole controller as C or Python, or its network for a paper.

    Args:
        controller: A network, a circuit or a rival. A run's folder, or its `best.json`, brings the
            run's own robot and task.
        out: The file. Its name ends in `.c` or `.py`; or for the network in `.graphml`, `.dot`,
            `.tex`, `.png`, `.svg` or `.pdf`.
        arena: The arena whose task goes into the code. By default the run's first arena, or else
            `tunnel`'s task, scaled to suit a preset.
        conditions: The robot to write code for. By default the run's, or else `realistic`.
        target: The platform to write for. `out` is then a file or a folder, as the target needs.
    """
    loaded, suffix = load_controller(controller), Path(out).suffix.lower()
    if target is not None or suffix in LANGUAGES:
        platform = target_named(LANGUAGES[suffix] if target is None else target)
        storable = exportable(loaded)
        scenario = scenario_for(controller, arena, conditions, default_robot=platform.robot)
        platform.write(Program.of(storable, scenario), Path(out))
    elif suffix not in (known := [*LANGUAGES, *GRAPHS, ".tex", *PICTURES]):
        raise InputError(f"{out}: the name must end in {either(known)}")
    elif not isinstance(loaded, Network | Circuit):
        raise InputError(f"{describe(loaded)} is no gene network, so it is exported only as code")
    elif suffix in GRAPHS:
        write_text(out, GRAPHS[suffix](loaded))
    elif suffix == ".tex":
        if isinstance(loaded, Circuit):
            formats = either([*GRAPHS, *PICTURES])
            raise InputError(f"{out}: a circuit's wiring is written as {formats}")
        write_text(out, latex(loaded))
    else:
        from swarmgrn.drawing.network_chart import draw_network

        draw_network(loaded, out, style="wiring")
