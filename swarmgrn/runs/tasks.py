"""Running independent tasks on every core or on a cluster, so that they can stop and resume."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Any, TypeVar

from evolve.checkpoints import Journal
from sim.backend.workers import worker_count
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.jobs import Job
from swarmgrn.runs.processes import in_processes

Task = TypeVar("Task")
Progress = Callable[[int, int], None]
"""Called with how much is done and how much there is."""


def run_tasks(
    function: Callable[[Task], Any],
    tasks: Sequence[Task],
    journal: Journal | None = None,
    *,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Progress | None = None,
) -> list[Any]:
    """`function(task)` for each task, in order. Results must be plain JSON data.

    The journal supplies the results that an earlier process finished, and records each new one. A
    cluster's worker receives `function` only once, so bind any shared data to it.
    """
    report, count = progress or (lambda done, total: None), worker_count(workers)
    results: dict[int, Any] = {}
    while journal and len(results) < len(tasks) and (record := journal.replay()):
        results[record[0]] = record[1]
    report(len(results), len(tasks))
    left = [index for index in range(len(tasks)) if index not in results]
    with closing(finishing(function, [tasks[i] for i in left], count, scheduler)) as finished:
        for position, result in finished:
            results[left[position]] = (
                journal.append([left[position], result])[1] if journal else result
            )
            report(len(results), len(tasks))
    if journal:
        journal.sort_last(len(tasks))
    return [results[index] for index in range(len(tasks))]


def finishing(
    function: Callable[[Task], Any], tasks: Sequence[Task], count: int, scheduler: Any
) -> Generator[tuple[int, Any], None, None]:
    """Yield (index, result) for each task, as they finish."""
    with connected(scheduler) as cluster:
        if cluster:
            yield from Job(cluster, lambda: function).map([(task,) for task in tasks])
        elif tasks:
            yield from in_processes(function, tasks, count)
