"""Two Dask workers against one, and the cost of a task."""

import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import swarmgrn
from benchmarks.tables import report
from sim.backend.lanes import WIDTH
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.jobs import Job

LOADS: dict[str, dict[str, Any]] = {
    "tunnel, ideal": {"arenas": "tunnel"},
    "tunnel, realistic": {"arenas": "tunnel", "conditions": "realistic"},
}
ROUNDS = 2


class BatchCost(NamedTuple):
    """The mean cost of a batch in one run."""

    seconds: float
    own_seconds: float  # The CPU time of this process alone.
    blocks: float


def main() -> None:
    if find_spec("distributed"):
        _compare_workers()
    else:
        print("Dask skipped: install the cluster extra")


def _compare_workers() -> None:
    from benchmarks.loopback import LoopbackCluster

    with tempfile.TemporaryDirectory() as folder, LoopbackCluster(Path(folder)) as cluster:
        cluster.add_workers(1)
        round_trip, one = _round_trip(cluster.client), _batches(cluster.client)
        cluster.add_workers(1)
        two = _batches(cluster.client)
    rows = [_row(load, one[load], two[load], round_trip) for load in LOADS]
    headers = (
        *("load", "a batch on one (ms)", "on two (ms)", "speed-up"),
        *("blocks", "a block (ms)", "serial (ms)", "workers kept busy"),
    )
    report("cluster", headers, rows, "Dask workers of one thread")
    print(f"An empty task's round trip takes {1e3 * round_trip:.1f} ms.")


def _row(load: str, one: BatchCost, two: BatchCost, round_trip: float) -> tuple[object, ...]:
    serial = round_trip + one.own_seconds
    work = one.seconds - serial
    times = (f"{1e3 * seconds:.1f}" for seconds in (one.seconds, two.seconds))
    costs = (f"{1e3 * seconds:.1f}" for seconds in (work / one.blocks, serial))
    busy = max(1, int(min(work / serial, one.blocks)))
    return load, *times, f"{one.seconds / two.seconds:.2f}", f"{one.blocks:.0f}", *costs, busy


def _round_trip(client: Any) -> float:
    with connected(client) as cluster:
        assert cluster
        job, seconds = Job(cluster, lambda: int), []
        for _ in range(30):
            time.sleep(0.02)  # Pause as between batches, since Dask delays closely spaced messages.
            began = time.perf_counter()
            list(job.map([()]))
            seconds.append(time.perf_counter() - began)
    return float(np.median(seconds))


def _batches(client: Any) -> dict[str, BatchCost]:
    return {
        load: min(_mean_batch(client, settings) for _ in range(ROUNDS))
        for load, settings in LOADS.items()
    }


def _mean_batch(client: Any, settings: dict[str, Any]) -> BatchCost:
    """Time a run's batches, except the first, in which workers load code and prepare the arena."""
    arena = swarmgrn.load_arena(settings["arenas"])
    marks = []

    def mark(so_far: swarmgrn.Evolution) -> None:
        episodes = so_far.robot_steps / (arena.steps * arena.robots.count)
        marks.append((time.perf_counter(), time.process_time(), episodes))

    swarmgrn.evolve(**settings, scheduler=client, progress=mark)
    seconds, own, episodes = np.diff(marks, axis=0).T
    return BatchCost(seconds.mean(), own.mean(), np.ceil(episodes / WIDTH).mean())


if __name__ == "__main__":
    main()
