"""How time and memory grow with the size of a swarm, and with the length of an evolution.

Each case runs in a process of its own, with its compiled code already loaded.
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import swarmgrn
from swarmgrn.cli.output import print_table

NETWORK = "XOR(NEG(p2; 0.8), p1; 0)"
TILE, OPEN_TILE, ROBOTS_A_TILE = 14.0, 10.0, 100
ROUNDS = 3


def tiled_arena(columns: int, rows: int) -> swarmgrn.Arena:
    """In each tile, a target passes between two discs."""
    return _tiles(columns, rows, TILE, margin=3, disc_heights=(5, 9))


def open_floor(columns: int, rows: int) -> swarmgrn.Arena:
    """A target every 10 m, and no obstacle."""
    return _tiles(columns, rows, OPEN_TILE, margin=2, disc_heights=())


def _tiles(
    columns: int, rows: int, side: float, margin: float, disc_heights: tuple[float, ...]
) -> swarmgrn.Arena:
    corners = [(side * i, side * j) for i in range(columns) for j in range(rows)]
    width, height, half = side * columns, side * rows, side / 2
    paths = (((x + margin, y + half), (x + side - margin, y + half)) for x, y in corners)
    return swarmgrn.Arena(
        f"{columns} by {rows} tiles",
        (width, height),
        swarmgrn.Robots(ROBOTS_A_TILE * len(corners), ((0.5, 0.5), (width - 0.5, height - 0.5))),
        tuple(swarmgrn.Target(path, 0.3) for path in paths),
        tuple(swarmgrn.Disc((x + half, y + at), 0.6) for x, y in corners for at in disc_heights),
    )


def main() -> None:
    for floor, place in ((tiled_arena, "among discs"), (open_floor, "with a target every 10 m")):
        for conditions in ("ideal", "realistic"):
            sizes = {"1,000 and 10": (5, 2), "10,000 and 100": (10, 10)}
            cases = {name: (floor(*size), conditions) for name, size in sizes.items()}
            _report(f"One {conditions} episode {place}", "robots and targets", _episode, cases)
    budgets = {f"{count:,}": (count,) for count in (20_000, 200_000)}
    _report("An evolution on tunnel, with its folder", "evaluations", _evolution, budgets)


def _report(title: str, label: str, run: Callable[..., float], cases: dict[str, tuple]) -> None:
    metrics = []
    for arguments in cases.values():
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            metrics.append(process.submit(_measured, run, *arguments).result())
    rows = [[name, f"{s:.2f}", f"{mb:.0f}"] for name, (s, mb) in zip(cases, metrics, strict=True)]
    rows.append(["ratio", *(f"{large / small:.1f}" for small, large in zip(*metrics, strict=True))])
    print_table((label, "seconds", "peak MB of the process"), rows, title)


def _measured(run: Callable[..., float], *arguments: object) -> tuple[float, float]:
    seconds = run(*arguments)
    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _episode(arena: swarmgrn.Arena, conditions: str) -> float:
    swarmgrn.simulate(NETWORK, "tunnel", conditions=conditions)
    times = []
    for _ in range(ROUNDS):
        began = time.perf_counter()
        swarmgrn.simulate(NETWORK, arena, conditions=conditions)
        times.append(time.perf_counter() - began)
    return min(times)


def _evolution(evaluations: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        swarmgrn.evolve("tunnel", evaluations=500, out=f"{folder}/warm-up")
        began = time.perf_counter()
        swarmgrn.evolve("tunnel", evaluations=evaluations, out=folder)
        return time.perf_counter() - began


if __name__ == "__main__":
    main()
