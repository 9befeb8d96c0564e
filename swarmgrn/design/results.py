"""The files that an evolution leaves in its folder."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from arenas.arena import Arena
from arenas.inputs.files import PathLike, write_csv, write_text
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.control.controller_file import save_network
from swarmgrn.design.outcome import Evolution

RESULTS = (
    "best.json",
    "circuit.txt",
    "front.csv",
    "progress.csv",
    "front.png",
    "progress.png",
    "tree.png",
    "wiring.png",
)


def write_results(evolution: Evolution, out: PathLike, arenas: Sequence[Arena], seed: int) -> None:
    from swarmgrn.design.plots import plot_front, plot_progress
    from swarmgrn.drawing.network_chart import draw_network

    folder, chosen = Path(out), evolution.chosen
    write_csv(folder / "front.csv", *evolution.table())
    write_csv(folder / "progress.csv", ("evaluations", "fitness"), evolution.history)
    notes: dict[str, Any] = {"nodes": chosen.nodes, "fitness": chosen.fitness, **chosen.objectives}
    notes |= {"seed": seed, "arenas": [arena.name for arena in arenas]}
    if evolution.assessment:
        unseen = evolution.assessment.measures.items()
        notes["unseen"] = {name: each and round(each.mean, 4) for name, each in unseen}
        if evolution.assessment.rivals:
            notes["better_rivals"] = evolution.assessment.better_rivals
    save_network(chosen.network, folder / "best.json", notes=notes)
    plot_front(evolution, folder / "front.png")
    plot_progress(evolution, folder / "progress.png")
    if is_circuit := isinstance(chosen.network, Circuit):
        write_text(folder / "circuit.txt", f"{chosen.network}\n")
    for style in ("wiring",) if is_circuit else ("tree", "wiring"):
        draw_network(chosen.network, folder / f"{style}.png", style=style)
