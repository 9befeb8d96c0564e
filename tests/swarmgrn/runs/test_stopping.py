"""Real processes, stopped in the ways that real ones are."""

import os
import signal
import time

import psutil
import pytest

from swarmgrn.runs.tasks import run_tasks

ADVICE = "The work so far is saved. To finish, run the same command"

# A limit on file sizes fails a write midway, as a full disk does.
ON_A_FULL_DISK = """
import resource, sys
from swarmgrn.cli import main
sys.dont_write_bytecode = True
resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[1]),) * 2)
main(sys.argv[2:])
"""

KILLED_AT_EVERY_FILE_OPERATION = """
import itertools, os, signal, sys
from arenas.inputs.files import write_text
from swarmgrn.runs import folder, tasks

def run(out):
    with folder.open_run(out, {"seed": 1}, ["result.txt"], resume=True) as journal:
        write_text(f"{out}/result.txt", str(tasks.run_tasks(abs, [-1, -2, -3], journal)))

def run_until(moment, out):
    operations = itertools.count()
    def watch(event, details):
        if event in ("open", "os.mkdir", "os.rename", "os.remove") and out in str(details[0]):
            if next(operations) == moment:
                os.kill(os.getpid(), signal.SIGKILL)
    sys.addaudithook(watch)
    run(out)
    os._exit(0)

tasks.in_processes = lambda f, items, _: [(i, f(item)) for i, item in enumerate(items)][::-1]
run("unbroken")
for moment in itertools.count():
    if os.fork() == 0:
        run_until(moment, f"killed-{moment}")
    if os.wait()[1] == 0:
        break
    run(f"killed-{moment}")
"""

STUCK_IN_COMPILED_CODE = """
import hashlib, sys
from arenas.inputs.files import replacing
from swarmgrn.cli.interrupts import stopping_on_ctrl_c
with stopping_on_ctrl_c(lambda: "Stopped."), replacing("trace.csv") as scratch:
    scratch.write_text("begun")
    print(flush=True)
    while True:
        hashlib.pbkdf2_hmac("sha512", b"", b"", int(sys.argv[1]))
"""


def records(folder):
    path = folder / "checkpoint.txt"
    return path.read_bytes().count(b"\n") - 1 if path.exists() else 0


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_an_evolution_survives_ctrl_c_a_kill_and_a_full_disk(
    python, cli, unbroken, files_of, wait_until, tmp_path
):
    (settings, files), folder = unbroken, tmp_path / "run"
    command = ["evolve", "tunnel", "--out", "run", *(f"--{k}={v}" for k, v in settings.items())]

    process = python("-m", "swarmgrn", *command, "--overwrite")
    wait_until(lambda: records(folder) >= 2)
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate()[1] == f"Stopped. {ADVICE} with --resume in place of --overwrite.\n"
    assert process.returncode == 130

    saved, process = records(folder), python("-m", "swarmgrn", *command, "--resume", "--workers=1")
    wait_until(lambda: records(folder) > saved)
    process.send_signal(signal.SIGSTOP)
    for flag in ("--resume", "--overwrite"):
        rival = cli(*command, flag)
        assert rival.status == 2
        assert "another process is running in this folder" in rival.err
    process.kill()
    process.communicate()

    room = len(files["checkpoint.txt"]) - 100
    process = python("-c", ON_A_FULL_DISK, room, *command, "--resume")
    assert (
        process.communicate()[1] == f"error: run/checkpoint.txt: File too large\n{ADVICE} again.\n"
    )
    assert process.returncode == 1

    assert cli(*command, "--resume", "--workers=3").status == 0
    assert files_of(folder) == files


def test_a_kill_at_any_file_operation_loses_nothing(python, files_of, tmp_path):
    process = python("-c", KILLED_AT_EVERY_FILE_OPERATION)
    assert process.wait() == 0, process.communicate()[1]
    killed = list(tmp_path.glob("killed-*"))
    assert len(killed) > 10
    assert (tmp_path / "unbroken" / "result.txt").read_text() == "[1, 2, 3]"
    for folder in killed:
        assert files_of(folder) == files_of(tmp_path / "unbroken"), folder.name


def test_a_study_survives_ctrl_c_and_a_kill_and_leaves_no_orphan(
    python, cli, files_of, wait_until, tmp_path
):
    command = ["reproduce", "nsga2", "--algorithm=nsga2", "--problem=zdt1", "--runs=12"]
    assert cli(*command, "--out=unbroken", "--workers=1").status == 0
    command, folder = [*command, "--out=run", "--resume"], tmp_path / "run"

    process = python("-m", "swarmgrn", *command, "--workers=2")
    wait_until(lambda: len(psutil.Process(process.pid).children()) >= 4)  # two are joblib's own
    family = psutil.Process(process.pid).children()
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate()[1] == f"Stopped. {ADVICE} again.\n"

    process = python("-m", "swarmgrn", *command, "--workers=2")
    wait_until(lambda: records(folder) >= 2)
    family += psutil.Process(process.pid).children()
    process.kill()
    wait_until(lambda: not any(map(is_alive, family)))

    assert cli(*command, "--workers=1").status == 0
    assert files_of(folder) == files_of(tmp_path / "unbroken")


@pytest.mark.parametrize(("stop", "rounds"), [(signal.SIGINT, 10**9), (signal.SIGTERM, 10)])
def test_a_stop_leaves_no_part_file_nor_waits_for_compiled_code(python, tmp_path, stop, rounds):
    process = python("-c", STUCK_IN_COMPILED_CODE, rounds)
    process.stdout.readline()
    busy = psutil.Process(process.pid)
    began = busy.cpu_times().user
    while busy.cpu_times().user < began + 0.02:
        assert process.poll() is None
        time.sleep(0.005)
    process.send_signal(stop)
    assert process.communicate(timeout=60)[1] == "Stopped.\n"
    assert process.returncode == 130
    assert not list(tmp_path.iterdir())


FAILING_THREAD = """
import signal, threading, time
from swarmgrn.cli.interrupts import stopping_on_ctrl_c

def fail(cause):
    thread = threading.Thread(target={}.pop, args=[cause])
    thread.start()
    thread.join()

with stopping_on_ctrl_c(lambda: "Stopped."):
    fail("before")
    try:
        signal.raise_signal(signal.SIGINT)
    finally:
        time.sleep(0.3)
        fail("after")
"""


def test_a_thread_that_fails_is_reported_unless_ctrl_c_came_first(python):
    process = python("-c", FAILING_THREAD)
    assert process.communicate(timeout=60)[1].endswith("KeyError: 'before'\nStopped.\n")
    assert process.returncode == 130


@pytest.mark.parametrize(("out", "saved"), [([], False), (["--out=run"], True)])
def test_only_a_command_with_a_folder_says_that_its_work_is_saved(cli, monkeypatch, out, saved):
    def fail(*_, **__):
        raise ConnectionError("lost")

    monkeypatch.setattr("swarmgrn.compare", fail)
    assert (ADVICE in cli("compare", "grn-1", "--arena=tunnel", *out).err) == saved


def test_a_worker_process_that_dies_is_reported_plainly():
    with pytest.raises(ChildProcessError, match="a worker process died"):
        run_tasks(os._exit, [1, 1], workers=2)
