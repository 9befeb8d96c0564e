"""The CUDA back end. All but the last tests need no GPU.

Compiling is slow, so only the first case is tried, unless `make kernels` asks for every one.
"""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import emulated_gpu
import numpy as np
import pytest

import swarmgrn
from sim.backend.cuda import gpu, kernels
from sim.backend.cuda.gpu import GpuWorkers
from sim.backend.workers import Workers
from sim.missions.score.catalog import GAUGES
from sim.simulation import run_totals
from sim.workloads import workload_of
from swarmgrn import InputError
from swarmgrn.control.catalog import runnable
from swarmgrn.design import batches
from swarmgrn.episodes.scenarios import load_scenario

NETWORK = "XOR(NEG(p2; 0.8), p1; 0)"
EVERY_SOURCE = "OR(ANDN(lead, mover; 0.3), NEG(neighbour; 0.9); 1.5)"
CIRCUIT = """
    ahead = 1 - 0.5 black + 0.2 chance + 0.3 p2
    avoid = 1
    light = 0.5 AND(fed, crowd; 0.3)
    gather = 0.3 heard(fed)
    glow = fed
    gene fed (1 s) = OR(black, near; 0.5)
"""
MACHINE = "--nstates 2 --s0 0 --rwm0 9 --n0 1 --n0x0 0 --c0x0 5 --p0x0 0.1 --s1 4 --att1 2"
pytestmark = pytest.mark.filterwarnings("ignore:.*since these robots pass no messages")
needs_cc = pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("cc"), reason="needs Linux and a C compiler"
)
KERNELS = os.environ.get("SWARMGRN_KERNELS", "")  # compiling one takes up to half a minute
in_ci = pytest.mark.skipif(not KERNELS, reason="make kernels runs it")
on_request = pytest.mark.skipif(KERNELS != "all", reason="make kernels KERNELS=all runs it")


def case(arena, conditions, *controllers, marks=on_request):
    return pytest.param(arena, conditions, controllers, marks=marks, id=f"{arena}-{conditions}")


every_case = pytest.mark.parametrize(
    ("arena", "conditions", "controllers"),
    [
        case("tunnel", "ideal", NETWORK, marks=in_ci),
        case("doors", "realistic", NETWORK, marks=in_ci),
        case("pen", "ideal", "OR(lead, p2; 0.3)", "arc"),
        case("pen", "realistic", "OR(lead, p2; 0.3)", "arc", marks=in_ci),
        case("filled", "ideal", NETWORK, "outline", "mean-shift"),
        case("filled", "realistic", NETWORK, "outline", "mean-shift", marks=in_ci),
        case("corridor", "e-puck2", NETWORK),
        case("patrolled", "ideal", EVERY_SOURCE, "ring", "voronoi", "neural"),
        case("patrolled", "realistic", EVERY_SOURCE, "ring", "voronoi", "neural"),
        case("fleeing", "ideal", NETWORK),
        case("parting", "ideal", NETWORK),
        case("parting", "realistic", NETWORK),
        case("foraging", "argos", CIRCUIT, MACHINE, marks=in_ci),
        case("every-term", "ideal", CIRCUIT, marks=in_ci),
        case("band", "argos", CIRCUIT, "neural-raw"),
        case("revolving", "realistic", CIRCUIT),
    ],
)


def with_every_term():
    """`foraging`, with a target and each measure that a score can name."""
    term, arena = swarmgrn.Term, swarmgrn.load_arena("foraging")
    terms = (
        *arena.score,
        term("inside", zone="nest", when="end"),
        term("crossed", line=[[0.3, 1.2], [2.3, 1.2]]),
        term("distance", zone="source"),
        term("visited", reach=0.2),
        term("linked", reach=0.4),
        term("linked", name="covered", reach=0.4, covers=0.3),
        term("aligned"),
        term("circling"),
        term("showing", zone="nest"),
        term("entrapped", when="end"),
    )
    assert {each.measure for each in terms} > set(GAUGES)
    return replace(arena, score=terms, targets=(swarmgrn.Target(((1.33, 1.5),), 0),))


def brief(name, conditions="ideal", seconds=6):
    arena = swarmgrn.load_arena(
        with_every_term() if name == "every-term" else name, conditions=conditions
    )
    return replace(arena, task=replace(arena.task, settle=1, duration=seconds))


def preparations(arena, conditions, controllers, episodes):
    """A function that makes a workload for each controller."""
    # By 6 s, the crowd in a shape has magnified a change in the last bit of its start beyond 1e-3.
    seconds = 3 if arena in ("filled", "foraging", "every-term", "band") else 6
    scenario = load_scenario(brief(arena, conditions, seconds), None, conditions)
    starts = [scenario.start(seed) for seed in range(episodes)]
    loaded = [runnable(swarmgrn.load_controller(each)) for each in controllers]
    return lambda: [workload_of(scenario, each, starts) for each in loaded]


def totals_on(workers, work):
    return np.hstack([piece for pieces in workers.run(work()) for piece in pieces])


@pytest.fixture
def emulated(monkeypatch):
    emulated_gpu.plug_in(monkeypatch.setattr)


def assert_alike(totals, expected):
    """Rounding may differ, and a swarm magnifies that in a few episodes."""
    close = np.isclose(totals, expected, rtol=1e-3, atol=1e-6)
    assert close.mean(axis=1).min() >= 0.7
    assert np.allclose(totals.mean(axis=1), expected.mean(axis=1), rtol=0.1, atol=0.5)


@every_case
def test_the_kernel_compiles_to_ptx(arena, conditions, controllers, tmp_path):
    workloads = preparations(arena, conditions, controllers, 1)()
    parts = [part for each in workloads for block in each.blocks for part in block.template.parts]
    ptx = kernels.ptx_of(list(dict.fromkeys(parts)))
    assert f".entry {kernels.ENTRY}(" in ptx
    assert "vote.sync.ballot" in ptx
    assert ".extern" not in ptx
    if shutil.which("ptxas") and KERNELS == "all":
        (tmp_path / "kernel.ptx").write_text(ptx)
        subprocess.run(["ptxas", "-arch=sm_90", "kernel.ptx"], cwd=tmp_path, check=True)


@needs_cc
@every_case
def test_emulated_threads_give_the_cpus_totals_in_either_order(
    emulated, arena, conditions, controllers
):
    work = preparations(arena, conditions, controllers, 19)
    with GpuWorkers(1) as workers:
        forwards = totals_on(workers, work)
        workers.driver.reversed = True
        assert np.array_equal(totals_on(workers, work), forwards)
    assert workers.driver.launched == [2 * len(controllers)] * 2
    assert_alike(forwards, totals_on(Workers(1), work))
    assert len(np.unique(forwards, axis=1).T) > 15


@needs_cc
@in_ci
def test_cell_lists_work_on_a_gpu_and_a_large_batch_is_split(emulated, monkeypatch):
    monkeypatch.setattr("sim.scenario.CELL_LISTS_FROM", 1)
    work = preparations("tunnel", "ideal", [NETWORK], 4)
    monkeypatch.setattr(GpuWorkers, "max_bytes", 1)
    with GpuWorkers(1) as workers:
        assert_alike(totals_on(workers, work), totals_on(Workers(1), work))
    assert workers.driver.launched == [1] * 4


@needs_cc
@on_request
def test_a_users_objective_sees_the_positions_that_the_gpu_kept(emulated):
    def spread(episodes):
        return episodes.robots.std(axis=(1, 2, 3))

    options = {"evaluations": 40, "fitness": spread, "workers": 1}
    tuned = swarmgrn.tune(NETWORK, brief("tunnel"), device="cuda", **options)
    expected = swarmgrn.tune(NETWORK, brief("tunnel"), **options)
    assert tuned.fitness == pytest.approx(expected.fitness, rel=0.05)


@needs_cc
@in_ci
def test_the_commands_run_on_the_device_and_a_run_keeps_to_its_own(emulated, cli, monkeypatch):
    launches, launch = [], gpu.Launch
    monkeypatch.setattr(gpu, "Launch", lambda *parts: launches.append(1) or launch(*parts))
    swarmgrn.save_arena(brief("tunnel", seconds=2), "short.toml")
    for command in (
        ("compare", NETWORK, "--arena", "short.toml", "--episodes", 2),
        ("tune", NETWORK, "short.toml", "--evaluations", 20, "--search", "published", "--out", "a"),
        ("tune", NETWORK, "short.toml", "--evaluations", 20, "--out", "b"),
        ("evolve", "short.toml", "--evaluations", 60, "--out", "c"),
    ):
        launches.clear()
        outcome = cli(*command, "--device", "cuda")
        assert outcome.status == 0, outcome.err
        assert launches
    assert "device was 'cuda', and is now 'cpu'" in cli(*command, "--resume").err
    with pytest.raises(InputError, match="in Python cannot run on a GPU"):
        swarmgrn.simulate_many(lambda seen: (0, 0), "tunnel", [0], device="cuda")


@pytest.mark.parametrize("seconds_a_step", [1e-5, 0.004, 0.5])
def test_launches_cover_every_step_and_are_sized_by_time(monkeypatch, seconds_a_step):
    steps = []
    monkeypatch.setattr(gpu, "perf_counter", lambda: len(steps) * seconds_a_step)
    lengths = []
    for first, last in gpu.timed_stretches(600):
        steps += range(first, last + 1)
        lengths.append(last + 1 - first)
    assert steps == list(range(601))
    fitting = max(gpu.SECONDS_A_LAUNCH / seconds_a_step, 1)
    assert max(lengths[1:]) <= fitting
    assert len(lengths) <= 601 / fitting * 1.1 + 4


def test_generations_grow_with_the_budget_on_a_gpu_alone(emulated):
    sizes = {
        (type(pool), budget): batches.sizes_for(budget, pool)[:2]
        for pool in (Workers(1), GpuWorkers(1))
        for budget in (500, 200_000, 10**8)
    }
    assert sizes.pop((GpuWorkers, 200_000)) == (400, 1280)
    assert sizes.pop((GpuWorkers, 10**8)) == (1000, 10_000)
    assert sizes.pop((GpuWorkers, 500)) == sizes.pop((Workers, 500)) == (40, 32)
    assert set(sizes.values()) == {(40, 128)}


@pytest.mark.parametrize(
    "command",
    [
        ("evolve", "tunnel"),
        ("evolve", "tunnel", "--runs", 2),
        ("tune", "ring", "tunnel"),
        ("compare", "ring", "--arena", "tunnel"),
        ("suite", "--quick"),
    ],
    ids=lambda command: command[0],
)
def test_a_device_that_cannot_be_used_is_refused_before_any_work(cli, monkeypatch, command):
    monkeypatch.setitem(sys.modules, "cuda.bindings", None)
    for options, words in (
        (("--device", "cuda"), "needs the gpu extra"),
        (("--device", "gpu"), "unknown device 'gpu'"),
        (("--device", "cuda", "--scheduler", "unused"), "workers use their CPUs"),
    ):
        outcome = cli(*command, "--out", "run", *options)
        assert outcome.status == 2
        assert words in outcome.err
        assert not Path("run").exists()


DRIVING = """
import os, numpy
from sim.backend.cuda.driver import Driver
for capability in ("0", "61", "90"):
    os.environ["CARD"] = capability
    try:
        driver = Driver()
    except ValueError as error:
        print(error)
with driver.session(), driver.memory(24) as address:
    driver.load("old"), driver.load("new")
    driver.write(address, numpy.array([1, 2, 3]))
    driver.launch(7, address, 50, 2**40)
    driver.read(address, back := numpy.zeros(3, int))
    print(driver.name, back.tolist())
    for attempt in (driver.memory(2**30).__enter__, lambda: driver.load("bad")):
        try:
            attempt()
        except OSError as error:
            print(error)
driver.close()
"""


@needs_cc
def test_the_calls_reach_a_mock_of_the_driver_through_nvidias_bindings(tmp_path):
    pytest.importorskip("cuda.bindings")
    source, library = Path(__file__).with_name("mock_libcuda.c"), tmp_path / "libcuda.so.1"
    options = ["-shared", "-fPIC", "-Wl,-soname,libcuda.so.1"]
    subprocess.run(["cc", *options, source, "-o", library, "-ldl"], check=True)
    settings = {"LD_PRELOAD": str(library), "PYTHONPATH": str(source.parents[2])}
    said = subprocess.run(
        [sys.executable, "-c", DRIVING],
        env=os.environ | settings | {"PYTHONUNBUFFERED": ""},
        capture_output=True,
        text=True,
    )
    for words in (
        "none was found (the GPU's driver failed in cuInit with CUDA_ERROR_NO_DEVICE)",
        "needs compute capability 7.0 or more, and the Mock has 6.1",
        "unloaded old\nrun_steps of new on 7 by 16\nfreed\nunloaded new",
        f"Mock [50, {2**40}, 3]",
        "failed in cuMemAlloc with CUDA_ERROR_OUT_OF_MEMORY",
        "CUDA_ERROR_INVALID_PTX. It must be a driver for CUDA 1",
        "this one is for 13.0. Its log says: line 1: no such instruction",
    ):
        assert words in said.stdout, said.stderr


@pytest.fixture
def real_gpu():
    try:
        workers = GpuWorkers(1)
    except InputError as error:
        pytest.skip(str(error))
    with workers:
        yield workers


@every_case
def test_a_gpu_gives_the_cpus_totals_and_repeats_itself(real_gpu, arena, conditions, controllers):
    scenario = load_scenario(brief(arena, conditions, seconds=2), None, conditions)
    starts = [scenario.start(seed) for seed in range(200)]
    for controller in map(runnable, map(swarmgrn.load_controller, controllers)):
        totals = run_totals(scenario, controller, starts, real_gpu)
        assert np.array_equal(run_totals(scenario, controller, starts, real_gpu), totals)
        assert_alike(totals, run_totals(scenario, controller, starts, Workers(1)))
