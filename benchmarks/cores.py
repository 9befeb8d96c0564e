"""An evolution with two workers, beside two separate processes; and its time outside the kernels.

It needs two idle cores, and takes under a minute once the code is compiled.
"""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any
from unittest import mock

import swarmgrn
from sim.backend import stages, workers
from swarmgrn.cli.output import print_table

BUDGETS, ROUNDS = {"ideal": 10_000, "realistic": 3000}, 2


def main() -> None:
    rows = []
    with ProcessPoolExecutor(2, get_context("spawn")) as processes:
        for conditions in BUDGETS:
            share = share_outside_kernels(conditions)
            list(processes.map(_rate, [conditions] * 2, [1, 1], [500, 500]))  # loads the code
            rounds = [
                (_rate(conditions, 2), sum(processes.map(_rate, [conditions] * 2, [1, 1])))
                for _ in range(ROUNDS)
            ]
            threads, apart = map(max, zip(*rounds, strict=True))
            rates = f"{threads / 1e6:.1f}", f"{apart / 1e6:.1f}", f"{threads / apart:.2f}"
            rows.append((conditions, *rates, f"{share:.1%}"))
    headers = ("robots", "two workers", "two processes", "ratio", "outside the kernels, one core")
    print_table(headers, rows, "Million robot-steps a second in an evolution on tunnel")


def share_outside_kernels(conditions: str) -> float:
    """Of the CPU time of a whole evolution, with loading the arena and the last assessment."""
    inside = 0.0

    def timed(*arguments: Any) -> None:
        nonlocal inside
        began = time.process_time()
        stages.run_table(*arguments)
        inside += time.process_time() - began

    _rate(conditions, 1, 500)
    with mock.patch.object(workers, "run_table", timed):
        began = time.process_time()
        _rate(conditions, 1, 2 * BUDGETS[conditions] if conditions == "ideal" else None)
    return 1 - inside / (time.process_time() - began)


def _rate(conditions: str, count: int, evaluations: int | None = None) -> float:
    began, budget = time.perf_counter(), evaluations or BUDGETS[conditions]
    evolution = swarmgrn.evolve("tunnel", conditions=conditions, evaluations=budget, workers=count)
    return evolution.robot_steps / (time.perf_counter() - began)


if __name__ == "__main__":
    main()
