"""Remakes every video in this folder, from networks that it evolves with fixed seeds."""

from pathlib import Path
from typing import Any

import swarmgrn

FOLDER = Path(__file__).parent
SEED = 0
MAX_BYTES = 1_000_000

THESIS_ARENAS = ("tunnel", "winding", "scattered")
HARDER_SCENES = ("fleeing", "patrolled", "parting")


def main() -> None:
    print("Evolving on tunnel")
    network = swarmgrn.evolve("tunnel", seed=SEED).best
    for arena in THESIS_ARENAS:
        film(network, arena, f"{arena}.mp4", speed=6)
    film(network, "tunnel", "tunnel.gif", speed=8, size=(800, 300), fps=20, hide="map")

    print("Evolving herders")
    training = [f"herd_{kind}:1-8" for kind in ("doors", "corridor", "clutter")]
    herders = swarmgrn.evolve(training, evaluations=10_000, seed=SEED).best
    film(herders, "herd_doors:100", "herding.mp4", speed=4, until=58)

    print("Evolving on the harder scenes, under realistic conditions")
    hardy = swarmgrn.evolve(HARDER_SCENES, conditions="realistic", evaluations=4000, seed=SEED).best
    for arena in HARDER_SCENES:
        film(hardy, arena, f"{arena}.mp4", conditions="realistic", speed=6, size=(960, 540))


def film(network: swarmgrn.Network, arena: str, name: str, **options: Any) -> None:
    """An MP4 is made at the best quality that fits the limit."""
    path = FOLDER / name
    for crf in range(22, 44, 3):
        measures = swarmgrn.record(network, arena, out=path, seed=SEED, crf=crf, **options)
        if (size := path.stat().st_size) < MAX_BYTES or path.suffix == ".gif":
            print(f"{name:14} {size / 1000:5.0f} kB  entrapped {measures.entrapped:.3f}  {network}")
            return
    raise SystemExit(f"{name} is over the limit of {MAX_BYTES:,} bytes")


if __name__ == "__main__":
    main()
