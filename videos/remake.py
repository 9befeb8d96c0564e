"""Remakes every video in this folder, and the guide's picture, with fixed seeds."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PIL import Image
from pygame.surfarray import array3d

import swarmgrn
from sim.missions.reports import own_metrics
from swarmgrn.drawing.episode_view import EpisodeView
from swarmgrn.drawing.stills import moments_at

FOLDER = Path(__file__).parent
SEED = 0
MAX_BYTES = 1_000_000

THESIS_ARENAS = ("tunnel", "winding", "scattered")
HARDER_SCENES = ("fleeing", "patrolled", "parting")
CIRCUIT_FILMS: dict[str, dict[str, Any]] = {
    "foraging": {"speed": 8, "until": 96},
    "flocking": {"speed": 4, "until": 40},
    "band": {"speed": 6},
}
ONE_GENE = swarmgrn.parse_network("ANDN(p1, p2; 0.4)")  # in the open, any network will do


def main() -> None:
    film_circuits()
    print("Evolving escorts")
    network = swarmgrn.evolve(["tunnel", "clutter:1-8"], seed=SEED).best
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

    print("Evolving for e-pucks")
    e_pucks: dict[str, Any] = {"conditions": "e-puck2"}
    fitted = swarmgrn.evolve(["doors:1-8", "corridor:1-8"], evaluations=4000, seed=SEED, **e_pucks)
    film(
        fitted.best, "doors:100", "e-pucks.mp4", speed=4, size=(960, 720), camera="arena", **e_pucks
    )

    film_word()
    print("Evolving for outlines")
    training = ["outline:1-10", "outline_tunnel:1-10"]
    formers = swarmgrn.evolve(training, evaluations=4000, seed=SEED).best
    film(formers, "outline_tunnel:0", "squeeze.mp4", speed=5, first_crf=25)
    draw_missions(network, formers, herders)


def film_circuits() -> None:
    """Each scene's design has the seed of the suite's first run."""
    for name in CIRCUIT_FILMS:
        print(f"Evolving for {name}")
        scene = swarmgrn.suite_scenes(name)[name]
        film_circuit(swarmgrn.evolve(name, conditions=scene.conditions, seed=1).best, name)


def film_circuit(circuit: Any, name: str) -> None:
    robots = swarmgrn.suite_scenes(name)[name].conditions
    shown = {"size": (720, 720), "fps": 24, "hide": "rays,links,map", **CIRCUIT_FILMS[name]}
    film(circuit, name, f"{name}.mp4", 26, conditions=robots, **shown)


def film_word() -> None:
    """The robots start in a band under the word."""
    word = swarmgrn.shape_arena("SWARM", robots=1000)
    robots = replace(word.robots, start=((2, 0.6), (word.size[0] - 2, 2.8)))
    word = replace(word, robots=robots, task=replace(word.task, settle=55, duration=65))
    shown = {"size": (1280, 540), "camera": "arena", "overlays": "measures"}
    film(ONE_GENE, word, "word.mp4", speed=6, fps=25, first_crf=28, **shown)


def draw_missions(
    escorts: swarmgrn.Network, formers: swarmgrn.Network, herders: swarmgrn.Network
) -> None:
    """The guide's picture: a moment of each mission."""
    scenes = (
        ("Encircle", escorts, "scattered", 40),
        ("Form a shape", formers, "outline_tunnel:0", 46),
        ("Herd", herders, "herd_doors:7", 28),
    )
    width, height, gap = 396, 280, 6
    picture = Image.new("RGB", (3 * width + 2 * gap, height), "white")
    for column, (title, controller, arena, time) in enumerate(scenes):
        episode = swarmgrn.Episode(controller, arena, seed=SEED)
        stage = EpisodeView(
            episode.setting, (width, height), {"trails", "field", "contour"}, "close"
        )
        canvas = stage.draw(moments_at(episode, [time])[0])
        canvas.text(title, 18, bold=True, topleft=(12, 8))
        panel = Image.fromarray(array3d(canvas.surface).swapaxes(0, 1))
        picture.paste(panel, (column * (width + gap), 0))
    picture.save(FOLDER.parent / "docs/pictures/missions.png", optimize=True)


def film(
    network: swarmgrn.Network,
    arena: swarmgrn.Arena | str,
    name: str,
    first_crf: int = 22,
    **options: Any,
) -> None:
    """An MP4 is made at the best quality that fits the limit."""
    path = FOLDER / name
    for crf in range(first_crf, 44, 3):
        measures = swarmgrn.record(network, arena, out=path, seed=SEED, crf=crf, **options)
        if (size := path.stat().st_size) < MAX_BYTES or path.suffix == ".gif":
            success, value = next(iter(own_metrics(measures).items()))
            print(f"{name:14} {size / 1000:5.0f} kB  {success} {value:.3f}  {network.expression}")
            return
    raise SystemExit(f"{name} is over the limit of {MAX_BYTES:,} bytes")


if __name__ == "__main__":
    main()
