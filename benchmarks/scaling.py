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
from benchmarks.tables import report

NETWORK = "XOR(NEG(p2; 0.8), p1; 0)"
TILE, OPEN_TILE, ROBOTS_A_TILE = 14.0, 10.0, 100
ROUNDS = 5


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
    rows = [
        _growth(f"{robots}, {place}", _episode, (floor(5, 2), robots), (floor(10, 10), robots))
        for floor, place in ((tiled_arena, "among discs"), (open_floor, "on an open floor"))
        for robots in ("ideal", "realistic")
    ]
    label = "an evolution: 20,000 → 200,000 evaluations"
    rows.append(_growth(label, _evolution, (20_000,), (200_000,)))
    title = "1,000 robots and 10 targets, then ten times as many; the whole process's peak memory"
    report("scaling", ("work", "seconds", "ratio", "MB", "ratio"), rows, title)


def _growth(label: str, run: Callable[..., float], *cases: tuple) -> list[str]:
    metrics, row = [], [label]
    for arguments in cases:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            metrics.append(process.submit(_measured, run, *arguments).result())
    for digits, small, large in zip((2, 0), *metrics, strict=True):
        row += [f"{small:.{digits}f} → {large:.{digits}f}", f"{large / small:.1f}"]
    return row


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
