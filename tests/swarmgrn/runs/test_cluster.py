"""A real scheduler and real worker processes, on loopback."""

import os
import socket
import sys
import time
from collections import Counter
from functools import partial
from types import SimpleNamespace

import dask.config
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarmgrn
from benchmarks.loopback import LoopbackCluster
from swarmgrn.runs import remote
from swarmgrn.runs.connecting import connected
from swarmgrn.runs.jobs import Job
from swarmgrn.runs.pools import deal
from swarmgrn.runs.tasks import run_tasks


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with LoopbackCluster(tmp_path_factory.mktemp("dask")) as cluster:
        # Dask's default of 3 would only cost more workers.
        cluster.client.run_on_scheduler(
            lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", 1)
        )
        yield cluster, []


@pytest.fixture
def cluster_of(running, wait_until):
    """Gives the scheduler exactly this many workers, keeping those that it can."""
    cluster, workers = running

    def resize(count):
        workers[:] = [worker for worker in workers if worker.poll() is None]
        while len(workers) > count:
            workers.pop().kill()
        wait_until(lambda: len(cluster.client.nthreads()) == len(workers))
        if len(workers) < count:
            workers.extend(cluster.add_workers(count - len(workers)))
        return cluster, workers

    return resize


@pytest.fixture
def impatient():
    with dask.config.set({"swarmgrn.patience": 0.5}):
        yield


@given(st.integers(1, 500), st.sampled_from([1, 16]), st.integers(0, 40))
def test_rows_are_dealt_evenly_in_whole_blocks(rows, block, threads):
    hands = deal(rows, block, threads)
    assert sorted(np.concatenate(hands)) == list(range(rows))
    blocks = [-(-len(hand) // block) for hand in hands]
    assert sum(blocks) == -(-rows // block)
    assert len(hands) == min(max(threads, 1), sum(blocks))
    assert max(blocks) - min(blocks) <= 1


@pytest.mark.parametrize(
    "command",
    [
        "reproduce nsga2 --algorithm=nsga2 --problem=zdt1 --runs=3",
        "tune grn-1 tunnel winding --evaluations=200",
        "compare grn-1 grn-2 --arena=tunnel --arena=doors:1-2 --episodes=4",
    ],
    ids=["reproduce", "tune", "compare"],
)
def test_half_a_local_run_ends_the_same_on_a_cluster(cluster_of, cli, files_of, tmp_path, command):
    cluster, _ = cluster_of(2)
    assert cli(*command.split(), "--out=here", "--workers=1").status == 0
    files = files_of("here")
    (tmp_path / "there").mkdir()
    (tmp_path / "there" / "settings.json").write_bytes(files["settings.json"])
    half = files["checkpoint.txt"][: len(files["checkpoint.txt"]) // 2]
    (tmp_path / "there" / "checkpoint.txt").write_bytes(half)
    outcome = cli(*command.split(), "--out=there", "--resume", "--scheduler", cluster.address)
    assert outcome.status == 0
    assert files_of("there") == files


def test_an_error_in_a_task_comes_back_as_itself(cluster_of):
    cluster, _ = cluster_of(2)
    with pytest.raises(swarmgrn.InputError, match="unknown arena"):
        run_tasks(swarmgrn.load_arena, ["nowhere"], scheduler=cluster.client)


def test_losing_a_worker_midway_changes_no_byte(cluster_of, unbroken, files_of, tmp_path):
    (cluster, workers), (settings, files) = cluster_of(2), unbroken

    def kill_one(so_far):
        if so_far.evaluations >= 1000:
            workers[0].kill()

    swarmgrn.evolve("tunnel", out=tmp_path, scheduler=cluster.client, progress=kill_one, **settings)
    assert workers[0].wait(timeout=10) != 0
    assert files_of(tmp_path) == files
    assert cluster.client.status == "running"
    assert list(cluster.client.run(lambda: len(remote._jobs)).values()) == [0]


def test_a_job_is_sent_and_built_once_a_worker_even_a_late_one(cluster_of, tmp_path, monkeypatch):
    cluster, _ = cluster_of(1)
    sent_to = Counter()

    def build():
        with (tmp_path / "built").open("a") as log:
            print(os.getpid(), file=log)
        return os.getpid

    with connected(cluster.client) as ours:

        def ask(function, *arguments, workers=None, ask=ours.ask):
            sent_to.update(workers if function is remote.keep_job else ())
            return ask(function, *arguments, workers=workers)

        monkeypatch.setattr(ours, "ask", ask)
        job = Job(ours, build)
        list(job.map([()] * 5))
        pids = {worker.pid for worker in cluster_of(2)[1]}
        assert {pid for _, pid in job.map([()] * 40)} == pids
    assert sorted(map(int, (tmp_path / "built").read_text().split())) == sorted(pids)
    assert list(sent_to.values()) == [1, 1]


def test_a_task_whose_worker_dies_is_run_again(cluster_of, tmp_path):
    def die_once(number):
        if number == 3 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return -number

    cluster, _ = cluster_of(2)
    assert run_tasks(die_once, range(6), scheduler=cluster.client) == [0, -1, -2, -3, -4, -5]
    assert (tmp_path / "died").exists()


def test_a_task_that_kills_every_restarted_worker_is_given_up(cluster_of, tmp_path):
    """Each new worker lacks the job, so the task comes back to the client between deaths."""
    cluster, workers = cluster_of(1)
    started = []

    with connected(cluster.client) as ours, pytest.raises(ConnectionError, match="2 workers died"):

        def restart():
            if workers[-1].poll() is not None:
                assert len(started) < 2, "it is being tried for ever"
                started.append(cluster_of(1))

        ours.wait_for_a_worker = restart
        run_tasks(os._exit, [1], scheduler=ours)


def test_a_run_whose_workers_are_all_paused_ends_and_says_so(cluster_of, impatient):
    def pause_above(share, dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = share

    def squeeze(done, _):
        if done == 1:
            cluster.client.run(pause_above, 1e-9)

    cluster, _ = cluster_of(1)
    with pytest.raises(ConnectionError, match=r"paused for 0\.5 s, for lack of memory"):
        run_tasks(time.sleep, [0.02] * 5000, scheduler=cluster.client, progress=squeeze)
    cluster.client.run(pause_above, 0.8)


def test_a_worker_on_another_python_is_refused(cluster_of, monkeypatch):
    cluster, _ = cluster_of(1)
    theirs = "{}.{}".format(*sys.version_info)
    with monkeypatch.context() as patch:
        patch.setattr(remote, "sys", SimpleNamespace(version_info=(3, 99)))
        remote.release.cache_clear()
        with pytest.raises(swarmgrn.InputError, match=f"on Python {theirs}; .* on Python 3.99"):
            run_tasks(abs, [1], scheduler=cluster.client)
    remote.release.cache_clear()


def test_losing_every_worker_ends_the_run(cluster_of, impatient):
    cluster, _ = cluster_of(1)
    with pytest.raises(ConnectionError, match=r"has had no worker for 0\.5 s"):
        run_tasks(os._exit, [1], scheduler=cluster.client)


def test_a_scheduler_without_workers_is_refused(cluster_of, impatient, cli, tmp_path):
    cluster, _ = cluster_of(0)
    outcome = cli("evolve", "tunnel", "--out=run", "--scheduler", cluster.address)
    assert outcome.status == 2
    assert f"start one with `dask worker {cluster.address}`" in outcome.err
    assert not (tmp_path / "run").exists()


def test_a_worker_with_other_code_is_refused(cluster_of, tmp_path):
    cluster, workers = cluster_of(0)
    (tmp_path / "swarmgrn" / "runs").mkdir(parents=True)
    (tmp_path / "swarmgrn" / "__init__.py").touch()
    workers += cluster.add_workers(1, source=tmp_path)
    evolve = partial(swarmgrn.evolve, "tunnel", scheduler=cluster.client)
    with pytest.raises(swarmgrn.InputError, match=r"has no working swarmgrn \(No module"):
        evolve()
    (tmp_path / "swarmgrn" / "runs" / "remote.py").write_text("def release(): return '0.0.1'")
    with pytest.raises(swarmgrn.InputError, match=r"has swarmgrn 0\.0\.1; every worker needs"):
        evolve()


def test_losing_the_scheduler_ends_the_run(tmp_path):
    with LoopbackCluster(tmp_path) as cluster, pytest.raises(ConnectionError, match="has gone"):
        cluster.add_workers(1)
        run_tasks(
            time.sleep,
            [0.05] * 100,
            scheduler=cluster.address,
            progress=lambda done, _: done and cluster.scheduler.kill(),
        )


def test_an_unreachable_scheduler_is_refused(impatient, cli):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
    outcome = cli("evolve", "tunnel", "--out=run", "--scheduler", address)
    assert outcome.status == 2
    assert outcome.err == f"error: no Dask scheduler answered at '{address}' within 0.5 s\n"


@pytest.mark.parametrize("scheduler", ["", "127.0.0.1", "tcp://127.0.0.1:port", "tpc://", 8786])
def test_what_is_no_address_is_refused(scheduler):
    with pytest.raises(swarmgrn.InputError, match="an address"):
        swarmgrn.evolve("tunnel", scheduler=scheduler)


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cli("evolve", "tunnel", "--out=run", "--scheduler=unused")
    assert outcome.status == 2
    assert "cluster extra" in outcome.err
