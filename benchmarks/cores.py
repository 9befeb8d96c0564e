"""How an evolution uses cores: two workers beside two processes, and a bound for sixteen.

It needs two idle cores, and takes about five minutes once the code is compiled.
"""

import heapq
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, NamedTuple
from unittest import mock

import swarmgrn
from benchmarks.tables import median_and_range, report
from sim.backend import stages, workers

BUDGETS, ROUNDS = {"ideal": 20_000, "realistic": 4000}, 5
CORES = 16
SEARCHES = (  # the arena, the robots, the search and its budget
    ("tunnel", "ideal", "whole", 20_000),
    ("tunnel", "ideal", "wide", 20_000),
    ("tunnel", "ideal", "wide", 80_000),
    ("tunnel", "realistic", "whole", 20_000),
    ("tunnel", "realistic", "wide", 20_000),
    ("foraging", "argos", "whole", 20_000),
    ("foraging", "argos", "wide", 20_000),
)


class Trace(NamedTuple):
    """A whole evolution on one core, with loading the arena and the last assessment."""

    seconds: float  # of CPU time
    blocks: list[int]  # in each batch
    # The CPU seconds of each call to the kernels. A list ends where all threads would wait for one
    # another: at the end of a batch, or at a pause for the cutoff.
    kernels: list[list[float]]

    @property
    def outside(self) -> float:
        """The share of the time that is outside the kernels, and so runs in one thread."""
        return 1 - sum(map(sum, self.kernels)) / self.seconds

    def speed_up(self, cores: int) -> float:
        """The bound if each free core takes the next block, and sharing them out costs nothing."""
        seconds = self.outside * self.seconds
        for calls in self.kernels:
            ends = [0.0] * cores
            for call in calls:
                heapq.heapreplace(ends, ends[0] + call)
            seconds += max(ends)
        return self.seconds / seconds


def main() -> None:
    two_cores()
    many_cores()


def two_cores() -> None:
    rows = []
    with ProcessPoolExecutor(2, get_context("spawn")) as processes:
        for conditions in BUDGETS:
            list(processes.map(_rate, [conditions] * 2, [1, 1], [500, 500]))  # loads the code
            rounds = [
                (_rate(conditions, 2), sum(processes.map(_rate, [conditions] * 2, [1, 1])))
                for _ in range(ROUNDS)
            ]
            ratios = [together / apart for together, apart in rounds]
            rows.append((conditions, *median_and_range(ratios)))
    title = "Robot-steps a second on tunnel: two workers over two separate processes"
    report("two_cores", ("robots", "median ratio", "range"), rows, title)


def many_cores() -> None:
    rows = []
    for arena, conditions, search, budget in SEARCHES:
        own = trace(arena, conditions, search, budget)
        work = f"`{arena}`, {conditions}", f"`{search}`", f"{budget:,}"
        counts = len(own.blocks), f"{statistics.fmean(own.blocks):.1f}"
        rows.append((*work, *counts, f"{own.outside:.1%}", f"{own.speed_up(CORES):.1f}"))
    header = ("evolution", "search", "evaluations", "batches", "blocks a batch", "serial")
    title = "Batches on one core, and the speed-up that follows: worked out, not measured"
    report("many_cores", (*header, f"bound on {CORES} cores"), rows, title)


def trace(arena: str, conditions: str, search: str, evaluations: int) -> Trace:
    blocks: list[int] = []
    kernels: list[list[float]] = []
    run_pieces, share_out = workers.Workers._run_pieces, workers.Workers._share_out

    def counted(pool: Any, pieces: Any) -> None:
        blocks.append(sum(len(piece.blocks) for piece in pieces))
        run_pieces(pool, pieces)

    def shared(pool: Any, stretches: Any) -> None:
        kernels.append([])
        share_out(pool, stretches)

    def timed(*arguments: Any) -> None:
        began = time.process_time()
        stages.run_table(*arguments)
        kernels[-1].append(time.process_time() - began)

    options: dict[str, Any] = {"conditions": conditions, "search": search, "workers": 1}
    swarmgrn.evolve(arena, evaluations=500, **options)  # loads the code
    with (
        mock.patch.multiple(workers.Workers, _run_pieces=counted, _share_out=shared),
        mock.patch.object(workers, "run_table", timed),
    ):
        began = time.process_time()
        swarmgrn.evolve(arena, evaluations=evaluations, **options)
        return Trace(time.process_time() - began, blocks, kernels)


def _rate(conditions: str, count: int, evaluations: int | None = None) -> float:
    began, budget = time.perf_counter(), evaluations or BUDGETS[conditions]
    evolution = swarmgrn.evolve("tunnel", conditions=conditions, evaluations=budget, workers=count)
    return evolution.robot_steps / (time.perf_counter() - began)


if __name__ == "__main__":
    main()
