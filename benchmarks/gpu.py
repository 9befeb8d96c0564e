"""A GPU against one core: episodes, whole evolutions, and whether the two agree.

With no GPU, it times this process's work for each block, which limits what any GPU can gain.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import swarmgrn
from sim.backend.cuda.gpu import GpuWorkers, Launch
from sim.backend.templates import Piece
from sim.backend.workers import Workers
from sim.simulation import run_totals
from sim.workloads import workload_of
from swarmgrn.cli.output import print_table
from swarmgrn.control.catalog import runnable
from swarmgrn.design.comparison.comparison import bootstrap, columns_for
from swarmgrn.episodes.scenarios import load_scenario

NETWORK, ARENA = "XOR(NEG(p2; 0.8), p1; 0)", "tunnel"
CONDITIONS = ("ideal", "realistic")
ON_A_CORE = {"ideal": 20_000, "realistic": 4000}  # evaluations
SAMPLE = 1000  # episodes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluations", type=int, default=1_000_000, help="on the GPU")
    evaluations = parser.parse_args().evaluations
    headers = ("robots", "running on a core (ms)", "preparing for a GPU (ms)", "ratio")
    print_table(headers, list(map(_host_share, CONDITIONS)), "CPU time of a block of 16 episodes")
    try:
        with GpuWorkers(1) as gpu:
            name = gpu.driver.name
    except swarmgrn.InputError as error:
        print(f"The rest is skipped: {error}")
        return
    for conditions in CONDITIONS:
        _agreement(name, conditions)
        _speed(name, conditions, evaluations)


def _host_share(conditions: str, blocks: int = 256) -> list[str]:
    scenario = load_scenario(ARENA, None, conditions)
    controller: Any = runnable(swarmgrn.load_controller(NETWORK))
    starts = [scenario.start(seed) for seed in range(16)] * blocks

    def prepare() -> None:
        workload = workload_of(scenario, controller, starts)
        piece = Piece(workload, list(workload.blocks))
        list(Launch([piece], {}).contents(0))
        workload.finish(piece)

    run = partial(run_totals, scenario, controller, starts[:16], Workers(1))
    running, preparing = (
        min(_timed(work, time.process_time)[0] for _ in range(3)) for work in (run, prepare)
    )
    preparing /= blocks
    return [
        conditions,
        *(f"{x:.2f}" for x in (1e3 * running, 1e3 * preparing, running / preparing)),
    ]


def _agreement(gpu: str, conditions: str) -> None:
    columns = [each.name for each in columns_for(swarmgrn.load_arena(ARENA))]

    def figures(device: str) -> np.ndarray:
        episodes = swarmgrn.simulate_many(
            NETWORK, ARENA, range(SAMPLE), conditions=conditions, device=device
        )
        return np.array([[getattr(each, name) for each in episodes] for name in columns], float)

    on_gpu, rows = figures("cuda"), []
    for name, theirs, ours in zip(columns, figures("cpu"), on_gpu, strict=True):
        if estimate := bootstrap(theirs[np.isfinite(theirs)]):
            shown = (estimate.low, estimate.high, mean := np.nanmean(ours))
            rows.append([name, *(f"{x:.5g}" for x in shown), str(shown[0] <= mean <= shown[1])])
    headers = ("measure", "the CPU's mean, from", "to", gpu, "within")
    print_table(headers, rows, f"{SAMPLE:,} {conditions} episodes")
    print("The seeds repeat exactly:", np.array_equal(figures("cuda"), on_gpu, equal_nan=True))


def _speed(gpu: str, conditions: str, evaluations: int) -> None:
    rates = []
    for device, budget in (("cpu", ON_A_CORE[conditions]), ("cuda", evaluations)):
        evolve = partial(swarmgrn.evolve, ARENA, conditions=conditions, device=device, workers=1)
        evolve(evaluations=500)  # compiles
        seconds, evolution = _timed(partial(evolve, evaluations=budget), time.perf_counter)
        rates.append(evolution.robot_steps / seconds / 1e6)
    row = [f"{x:.1f}" for x in (*rates, rates[1] / rates[0])]
    title = f"Million robot-steps a second in an evolution, search included: {conditions}"
    print_table(("one core", gpu, "ratio"), [row], title)


def _timed(work: Callable[[], Any], clock: Callable[[], float]) -> tuple[float, Any]:
    began = clock()
    result = work()
    return clock() - began, result


if __name__ == "__main__":
    main()
