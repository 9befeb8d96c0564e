"""The files that an evolution leaves in its folder."""

from collections.abc import Sequence
from pathlib import Path

from arenas.arena import Arena
from arenas.inputs.files import PathLike, write_csv
from swarmgrn.control.controller_file import save_network
from swarmgrn.design.outcome import Evolution

RESULTS = (
    "best.json",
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
    rows = [(each.nodes, each.fitness, str(each.network)) for each in evolution.front]
    write_csv(folder / "front.csv", ("nodes", "fitness", "expression"), rows)
    write_csv(folder / "progress.csv", ("evaluations", "fitness"), evolution.history)
    notes = {"nodes": chosen.nodes, "fitness": chosen.fitness, "seed": seed}
    save_network(
        chosen.network, folder / "best.json", notes=notes | {"arenas": [a.name for a in arenas]}
    )
    plot_front(evolution, folder / "front.png")
    plot_progress(evolution, folder / "progress.png")
    for style in ("tree", "wiring"):
        draw_network(chosen.network, folder / f"{style}.png", style=style)
