"""Calling one function many times on a cluster, whose workers may come and go."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from typing import Any

from swarmgrn.runs import remote
from swarmgrn.runs.cluster import POLL_SECONDS, Cluster

CALLS_PER_THREAD = 4  # The number of calls kept in flight for each worker thread.


class Job:
    """A function that runs on a cluster. Each worker makes it once, by calling `build`."""

    def __init__(self, cluster: Cluster, build: Callable[[], Callable[..., Any]]) -> None:
        self.cluster, self.key, self._build = cluster, cluster.new_job_key(), _pickled(build)
        self._sent = False

    def map(self, calls: Sequence[tuple]) -> Iterator[tuple[int, Any]]:
        """Yield (index, result) for each tuple of arguments, as the calls finish."""
        waiting = deque(range(len(calls)))
        running: dict[Future, tuple[int, Any]] = {}
        rejected: list[tuple[int, Any]] = []  # These calls reached a worker that lacked the job.
        try:
            while waiting or running or rejected:
                if not self._sent:
                    self._send_to_workers()
                if rejected:
                    self.cluster.retry([task for _, task in rejected])
                    running |= self._watching(rejected)
                    rejected = []
                self.cluster.wait_for_a_worker()
                free_slots = CALLS_PER_THREAD * self.cluster.threads() - len(running)
                if more := [waiting.popleft() for _ in range(min(free_slots, len(waiting)))]:
                    sent = [(self.key, _pickled(calls[index])) for index in more]
                    tasks = self.cluster.submit(remote.perform, sent)
                    running |= self._watching(zip(more, tasks, strict=True))
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    index, task = running.pop(future)
                    try:
                        result = future.result()
                    except remote.JobMissingError:
                        self._sent = False
                        rejected.append((index, task))
                    except (Exception, CancelledError) as error:
                        # A new worker without swarmgrn fails this way.
                        self.cluster.compatible_workers()
                        raise self.cluster.explain(error) from None
                    else:
                        yield index, result
        finally:
            for future in running:
                future.cancel()

    def _watching(self, tasks: Iterable[tuple[int, Any]]) -> dict[Future, tuple[int, Any]]:
        return {self.cluster.outcome(task): (index, task) for index, task in tasks}

    def _send_to_workers(self) -> None:
        fit = self.cluster.compatible_workers()
        has_job = self.cluster.ask(remote.has_job, self.key)
        if lacking := [worker for worker in fit if not has_job.get(worker, True)]:
            self.cluster.ask(remote.keep_job, self.key, self._build, workers=lacking)
        self._sent = True


def _pickled(thing: Any) -> bytes:
    from distributed.protocol.pickle import dumps

    return dumps(thing)
