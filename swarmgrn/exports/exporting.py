"""Writing a network in the format that a file's suffix names."""

from pathlib import Path

from arenas.catalog import ArenaLike, load_arena
from arenas.inputs.errors import InputError, either
from arenas.inputs.files import PathLike, write_text
from sim.robots.conditions import ConditionsLike, load_conditions
from sim.world.tables import rules_of
from swarmgrn.control.catalog import ControllerLike, describe, load_controller, runnable
from swarmgrn.drawing.outputs import PICTURES
from swarmgrn.exports.c_source import c_source
from swarmgrn.exports.graph_formats import dot, graphml, latex
from swarmgrn.networks.network import Network

TEXTS = {".graphml": graphml, ".dot": dot, ".gv": dot, ".tex": latex}


def export(
    controller: ControllerLike,
    out: PathLike,
    *,
    arena: ArenaLike = "tunnel",
    conditions: ConditionsLike = "realistic",
) -> None:
    """Write a robot's whole controller (.c), or its network (.graphml, .dot, .tex, or a picture).

    C takes the robot's build and the task's distances from `arena`, and its rays and turn rate
    from `conditions`.
    """
    network, suffix = load_controller(controller), Path(out).suffix.lower()
    if not isinstance(network, Network):
        raise InputError(f"{describe(network)} is no gene network, and only those are exported")
    if suffix in TEXTS:
        write_text(out, TEXTS[suffix](network))
    elif suffix in PICTURES:
        from swarmgrn.drawing.network_chart import draw_network

        draw_network(network, out, style="wiring")
    elif suffix == ".c":
        devices = load_conditions(conditions)
        if devices is None:
            raise InputError("no real robot is ideal: set conditions to realistic or a file")
        runnable(network)  # refuses a network that draws no pattern
        write_text(out, c_source(network, rules_of(load_arena(arena)), devices))
    else:
        raise InputError(f"{out}: the name must end in {either(['.c', *TEXTS, *PICTURES])}")
